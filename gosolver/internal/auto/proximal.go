package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	extendRatio  = 0.3  // a step that gains this share of its prediction is extended,
	extendBy     = 3.0  // by this factor at a time, while that gains
	lighten      = 1.2  // and lowers the weight by at least this factor
	hopeless     = 1e4  // a trial that loses this many times its predicted gain is not worth a gradient
	pieceChange  = 0.15 // two cuts are of one smooth piece if their gradients differ by less than this share,
	pieceShare   = 0.3  // and their values are this close to a parabola's
	pieceDamping = 0.15 // the least curvature learnt on one piece
	narrowing    = 0.35 // of the metric across a kink
)

// proximal takes a bundle step: to the minimizer of the model if that gains, and in any case for a cut there.
// It reports false if the model promises nothing.
func (d *descent) proximal() bool {
	predicted := d.plan()
	if predicted == 0 {
		return false
	}
	length := dense.Norm(d.step)
	// A step that the cuts stopped short says nothing of the weight, however far it can be extended.
	held := d.weight * length * length / predicted
	t := d.extend(predicted)
	gain := d.gain(d.trial)
	if !(gain > -hopeless*predicted) {
		d.normalize(length)
		d.weight *= burden
		return true
	}
	// The aggregate of the cuts is the gradient along the kinks.
	d.along = dense.Zeros(d.along, d.n)
	d.metric.inverse.AddRows(d.along, -d.weight, d.step)
	if gain > 0 {
		d.moveTo(d.trial)
	}
	good := gain > extendRatio*predicted
	if d.normalize(length * t); good {
		d.weight /= max(lighten, min(t, 1+t*held))
	}
	if !d.gradient(&d.fresh, d.trial, d.steepness()) {
		d.weight *= burden
		return true
	}
	if piece := d.findPiece(); piece == nil {
		d.narrow(&d.secant, narrowing)
	} else {
		if !good {
			d.regainKink(predicted - gain)
		}
		d.compare(&d.secant, piece, &d.fresh)
		d.inherit(&d.fresh, piece)
		d.learn(&d.secant, pieceDamping)
	}
	d.keep(&d.fresh)
	return true
}

// extend sets the trial to the step's end or, if that is good, to the best of its multiples, and returns the multiple.
func (d *descent) extend(predicted float64) (best float64) {
	const most = 1e40
	for t := 1.0; t < most; {
		d.begin(d.at.Y)
		for k := 0; k < min(d.BatchSize(), 4); k++ {
			d.askAlong("bundle", t*math.Pow(extendBy, float64(k)))
		}
		d.evaluate()
		for i := range d.asked() {
			if d.refute(d.answer(i)); t > 1 && d.merit.fall(d.trial, d.answer(i)) <= 0 {
				return best
			}
			copyPoint(&d.trial, d.answer(i))
			if best, t = t, t*extendBy; !(d.gain(d.trial) > extendRatio*predicted) {
				return best
			}
		}
	}
	return best
}

// findPiece returns an earlier cut on the same smooth piece as the fresh one. If there is none it returns nil, and
// leaves the secant from the latest cut.
func (d *descent) findPiece() (piece *cut) {
	least, s := pieceChange, &d.secant
	for i := range d.cuts {
		d.compare(s, &d.cuts[i], &d.fresh)
		if change := s.surprise / s.slope; change < least && (s.symmetric(pieceShare) || change < 1e-4) {
			piece, least = &d.cuts[i], change
		}
	}
	d.noteSecant()
	return piece
}

// regainKink corrects a trial that ended above its prediction by excess on a known piece. The kink then is curved, and
// the step has left it along the tangent: a move across it, by the fresh gradient, leads back.
func (d *descent) regainKink(excess float64) {
	across := d.secant.move
	d.slope(across, make([]float64, len(d.multipliers)), &d.fresh, d.fresh.Y)
	d.metric.axes.MulVec(d.u, d.along)
	floats.Sub(across, d.u)
	floats.Scale(-excess/dense.Normalize(across), across)
	if !dense.Finite(across...) {
		return
	}
	d.gatherRows(d.trial.Y, dense.Norm(across))
	d.confine(d.trial.Y, across)
	d.begin(d.trial.Y)
	d.ask("correction", across)
	d.evaluate()
	d.takeBest()
}

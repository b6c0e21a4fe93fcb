package bundle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	extendRatio  = 0.3  // a step that gains this share of its prediction is extended,
	extendBy     = 3.0  // by this factor at a time, while that gains
	foreseen     = 0.35 // a step whose gain is within this share of the prediction takes no gradient,
	mostSkips    = 3    // this often in a row
	atKink       = 0.5  // a step that the weight has held by less than this share ends on a kink, and is not extended
	lighten      = 1.2  // and lowers the weight by at least this factor
	hopeless     = 1e4  // a trial that loses this many times its predicted gain is not worth a gradient
	pieceChange  = 0.15 // two cuts are of one smooth piece if their gradients differ by less than this share,
	pieceShare   = 0.3  // and their values are this close to a parabola's
	pieceDamping = 0.15 // the least curvature learnt on one piece
	narrowing    = 0.45 // of the metric across a kink
	shortest     = 1e3  // spacings: over a shorter move, the errors of the gradients would pass for curvature
)

// proximal takes a bundle step: to the minimizer of the model if that gains, and in any case for a cut there.
// It reports false if the model promises nothing.
func (s *Step) proximal() bool {
	f, b := s.parts.Frame, &s.cuts
	predicted := s.plan()
	if predicted == 0 {
		return false
	}
	length := dense.Norm(s.planner.step)
	// A step that the cuts stopped short says nothing of the weight, however far it can be extended.
	held := b.weight * length * length / predicted
	t := s.extend(predicted, held >= atKink)
	gain := s.parts.Judge.Gain(s.trial)
	if !(gain > -hopeless*predicted) {
		b.normalize(length)
		b.weight *= burden
		return true
	}
	// A cut that the bundle has foreseen would teach it little for its n evaluations.
	s.skipped++
	skip := t == 1 && math.Abs(gain/predicted-1) < foreseen && s.skipped <= mostSkips
	// Spare workers have begun the differences at the step's end, in the present metric.
	begun := !skip && t == 1 && s.parts.Group.Traffic() != nil
	measured := begun && s.differ.gradient(&s.fresh, s.trial, b.steepness())
	// The aggregate of the cuts is the gradient along the kinks.
	clear(s.along)
	f.Metric.Inverse.AddRows(s.along, -b.weight, s.planner.step)
	if gain > 0 {
		f.MoveTo(s.trial)
	}
	good := gain > extendRatio*predicted
	if b.normalize(length * t); good {
		b.weight /= max(lighten, min(t, 1+t*held))
	}
	if skip {
		return true
	}
	s.skipped = 0
	if !measured && (begun || !s.differ.gradient(&s.fresh, s.trial, b.steepness())) {
		b.weight *= burden
		return true
	}
	if piece := s.findPiece(); piece == nil {
		s.secant.narrow(&f.Metric, narrowing)
	} else {
		if !good {
			s.regainKink(predicted - gain)
		}
		s.compare(piece)
		b.inherit(&s.fresh, piece, shortest*s.differ.spacing(b.steepness()))
		s.secant.teach(&f.Metric, pieceDamping)
	}
	b.keep(&s.fresh)
	return true
}

// extend sets the trial to the step's end or, if that is good and it may go further, to the best of its multiples,
// and returns the multiple.
func (s *Step) extend(predicted float64, further bool) (best float64) {
	const most = 1e40
	p := &s.parts
	for t := 1.0; t < most; {
		together := min(p.Group.BatchSize(), 4)
		if p.Group.Traffic() != nil {
			together = 1
			s.foresee(t, further)
		}
		p.Group.Begin(p.Frame.At.Y)
		for k := range together {
			s.askAlong("bundle", t*math.Pow(extendBy, float64(k)))
		}
		p.Group.Evaluate()
		for i := range p.Group.Len() {
			end := p.Group.Answer(i)
			if s.cuts.refute(end); t > 1 && p.Merit.Fall(s.trial, end) <= 0 {
				return best
			}
			s.trial.Set(end)
			if best, t = t, t*extendBy; !further || !(p.Judge.Gain(s.trial) > extendRatio*predicted) {
				return best
			}
		}
	}
	return best
}

// foresee has spare workers start on what may follow the trial at t times the step: its multiples, and its gradient.
func (s *Step) foresee(t float64, further bool) {
	const multiples = 2
	p := &s.parts
	p.Group.Begin(p.Frame.At.Y)
	for k := 1; further && k <= multiples; k++ {
		s.askAlong("bundle", t*math.Pow(extendBy, float64(k)))
	}
	p.Group.Traffic().Foresee()
	if t == 1 {
		p.Group.Begin(p.Frame.At.Y)
		s.askAlong("bundle", t)
		s.differ.foresee(append(s.u[:0], p.Group.Asked(0)...), s.cuts.steepness())
	}
}

// findPiece returns an earlier cut on the same smooth piece as the fresh one. If there is none it returns nil, and
// leaves the secant from the latest cut.
func (s *Step) findPiece() (piece *cut) {
	least := pieceChange
	for i := range s.cuts.list {
		s.compare(&s.cuts.list[i])
		change := s.secant.surprise / s.secant.slope
		if change < least && (s.secant.symmetric(pieceShare) || change < 1e-4) {
			piece, least = &s.cuts.list[i], change
		}
	}
	s.noteSecant()
	return piece
}

// regainKink corrects a trial that ended above its prediction by excess on a known piece. The kink then is curved, and
// the step has left it along the tangent: a move across it, by the fresh gradient, leads back.
func (s *Step) regainKink(excess float64) {
	p, across := &s.parts, s.move
	s.cuts.slope(across, make([]float64, len(s.planner.multipliers)), &s.fresh, s.fresh.Y)
	p.Frame.Metric.Axes.MulVec(s.u, s.along)
	floats.Sub(across, s.u)
	floats.Scale(-excess/dense.Normalize(across), across)
	if !dense.Finite(across...) {
		return
	}
	p.Rows.Gather(s.trial.Y, dense.Norm(across))
	p.Rows.Confine(s.trial.Y, across)
	p.Group.Peek("correction", s.trial.Y, across)
	p.Judge.TakeBest(p.Group)
}

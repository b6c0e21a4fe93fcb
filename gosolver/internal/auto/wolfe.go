package auto

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

const (
	armijo      = 1e-4 // the least share of the predicted gain
	flattened   = 0.5  // the slope must have fallen to this share, or the step is too short to learn from
	lineTrials  = 100
	lineDamping = 1e-3 // the least curvature learnt from a line search
)

// wolfe takes a BFGS step with a weak Wolfe line search, which at a kink ends just beyond it, so that the update
// narrows the metric across it (Lewis and Overton, 2013). It reports false if it found no better point.
func (d *descent) wolfe() bool {
	predicted := d.plan()
	if predicted == 0 {
		return false
	}
	length := dense.Norm(d.step)
	t := d.searchLine(predicted, min(d.spacing(d.steepness())/length, mostSpacing))
	if t == 0 {
		return false
	}
	d.moveTo(d.trial)
	d.normalize(length * t)
	if !d.gradient(&d.fresh, d.trial, d.steepness()) {
		return false
	}
	last := d.latest()
	d.compare(&d.secant, last, &d.fresh)
	// The first weight is a guess. In many variables, updates would take long to correct it in every direction.
	if s := &d.secant; len(d.cuts) == 1 && s.symmetric(pieceShare) {
		if curvature := dense.Dot(s.move, s.change) / dense.Dot(s.move, s.move); curvature > 0 {
			d.weight *= curvature
			d.compare(s, last, &d.fresh)
		}
	}
	d.noteSecant()
	d.learn(&d.secant, lineDamping)
	d.keep(&d.fresh)
	return true
}

// searchLine sets the trial to a multiple of the step that gains enough and where the merit has flattened, or else to
// the last that gained, and returns the multiple: 0 if none gained. A slope is a difference over the share h of it.
func (d *descent) searchLine(predicted, h float64) (found float64) {
	low, high, t := 0.0, math.Inf(1), 1.0
	for range lineTrials {
		d.begin(d.at.Y)
		d.askAlong("line search", t)
		if d.BatchSize() > 1 {
			d.askAlong("line search", t*(1-h))
		}
		d.evaluate()
		gain := d.gain(d.answer(0))
		overshot := found > 0 && t >= extendBy*found && d.merit.fall(d.trial, d.answer(0)) <= 0
		if gain > armijo*predicted*min(t, 1) && !overshot {
			copyPoint(&d.trial, d.answer(0))
			if found, low = t, t; gain < 0.9*predicted*t && !(d.slopeAt(t, h) > flattened*predicted) {
				break
			}
		} else {
			high = t
		}
		if t = min((low+high)/2, low*extendBy); low == 0 {
			t = high / 2
		}
		if t*predicted < d.jitter || high-low < 1e-3*low {
			break
		}
	}
	return found
}

// slopeAt returns how fast the merit falls at the trial, which is t times the step.
func (d *descent) slopeAt(t, h float64) float64 {
	if d.asked() == 1 {
		d.begin(d.at.Y)
		d.askAlong("line search", t*(1-h))
		d.evaluate()
	}
	return d.merit.fall(d.answer(d.asked()-1), d.trial) / (t * h)
}

package auto

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

const (
	suspectFall   = 40.0 // a kink is suspected when the radius has fallen this many times over n,
	leastFall     = 4.0  // or this many times if that is more: with few variables a test costs as much as a model
	suspectPower  = 0.5  // The curvature must have grown by that to this power: 0 on a smooth function, 1 at a kink,
	suspectMisses = 0.7  // and this share of the steps meanwhile were not good
	falseAlarm    = 4.0  // the fall must be this many times larger after each kink that turned out smooth
	testSize      = 1e-6 // of the region for a test after convergence
	roundingSize  = 1e-9 // in a smaller region, rounding looks like kinks
)

// kinkWatch follows the curvature of the models as the radius shrinks.
type kinkWatch struct {
	radius               float64 // relative to that at the start of the smooth steps
	markRadius, markBend float64
	firstBend            float64
	steps, misses        float64 // since the mark
}

func (s *smooth) suspectsKink(v verdict) bool {
	w := &s.watch
	if v.idle || s.noise.found() || s.size() < roundingSize {
		return false
	}
	if w.steps++; !(v.ratio > goodRatio) {
		w.misses++
	}
	bend, fall := s.bend(), w.markRadius/w.radius
	due := v.poor() && fall > max(suspectFall/float64(s.n), leastFall)*math.Pow(falseAlarm, float64(s.falseAlarms))
	suspect := due && bend > w.markBend*math.Pow(fall, suspectPower) && w.misses > suspectMisses*w.steps
	if due || fall < 1 {
		w.markRadius, w.markBend, w.steps, w.misses = w.radius, bend, 0, 0
	}
	return suspect
}

// bend returns the curvature of the last models, in the metric at the start of the smooth steps.
func (s *smooth) bend() float64 {
	return dense.Norm(s.sub.lagrangian.Hessian.Data) / s.watch.radius / s.watch.radius
}

// collapsed reports whether the curvature has grown all the way to convergence, as it does at a kink that the steps have
// closed in on by themselves. It then widens the metric enough for a test.
func (s *smooth) collapsed() bool {
	if s.noise.found() || !(s.bend() > s.watch.firstBend*math.Pow(s.watch.radius, -suspectPower)) {
		return false
	}
	s.scale(max(1, testSize/s.size()))
	return true
}

// confirmsKink tests along the direction of the models' largest curvature.
func (s *smooth) confirmsKink() bool {
	s.eigen.Factor(s.curvature())
	return s.findKink(s.eigen.Vectors.Row(s.n - 1))
}

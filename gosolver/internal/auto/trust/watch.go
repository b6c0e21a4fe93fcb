package trust

import "math"

const (
	suspectFall   = 80.0 // a kink is suspected when the radius has fallen this many times over n,
	leastFall     = 4.0  // or this many times if that is more: with few variables a test costs as much as a model
	suspectPower  = 0.5  // The curvature must have grown by that to this power: 0 on a smooth function, 1 at a kink,
	suspectMisses = 0.7  // and this share of the steps meanwhile were not good
	falseAlarm    = 4.0  // the fall must be this many times larger after each kink that turned out smooth
)

// kinkWatch follows the curvature of the models as the radius shrinks. Its methods take that curvature in the present
// metric, and it keeps them in the metric at its start.
type kinkWatch struct {
	radius               float64 // relative to that at the start
	markRadius, markBend float64
	firstBend            float64
	steps, misses        float64 // since the mark
	falseAlarms          int     // kinks that turned out smooth, in the whole run
}

func (w *kinkWatch) start(bend float64) {
	*w = kinkWatch{radius: 1, firstBend: bend, falseAlarms: w.falseAlarms}
}

// miss counts a step that was not good.
func (w *kinkWatch) miss() { w.steps, w.misses = w.steps+1, w.misses+1 }

// suspects counts a step in n variables, and reports whether the steps since the mark look like those at a kink.
func (w *kinkWatch) suspects(v verdict, bend float64, n int) bool {
	if w.steps++; !(v.ratio > goodRatio) {
		w.misses++
	}
	bend, fall := bend/w.radius/w.radius, w.markRadius/w.radius
	due := v.poor() && fall > max(suspectFall/float64(n), leastFall)*math.Pow(falseAlarm, float64(w.falseAlarms))
	suspect := due && bend > w.markBend*math.Pow(fall, suspectPower) && w.misses > suspectMisses*w.steps
	if due || fall < 1 {
		w.markRadius, w.markBend, w.steps, w.misses = w.radius, bend, 0, 0
	}
	return suspect
}

// grewThroughout reports whether the curvature has grown since the start as it does at a kink.
func (w *kinkWatch) grewThroughout(bend float64) bool {
	return bend/w.radius/w.radius > w.firstBend*math.Pow(w.radius, -suspectPower)
}

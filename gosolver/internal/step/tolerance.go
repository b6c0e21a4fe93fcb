package step

import (
	"fmt"
	"math"
)

// Tolerance is the test that ends a run on a short step.
type Tolerance struct {
	walk  *Walk
	xtol  float64 // the option, or -1
	share float64
}

// Tolerance returns the test against xtol. Without that option, the limit for each variable is share, or that share
// of its unit if that is less than 1.
func (w *Walk) Tolerance(share float64) Tolerance {
	return Tolerance{w, w.Options.FloatOr("xtol", -1), share}
}

// Least returns the multiple of Step at which the move of every coordinate is within its limit or lost in rounding.
func (t Tolerance) Least() float64 {
	least, _, _ := t.binding()
	return least
}

func (t Tolerance) binding() (least float64, axis int, rounding bool) {
	const ofFirst = 1e-4 // a short initial_step must leave room to shrink
	w := t.walk
	least = math.Inf(1)
	for i, step := range w.Step {
		limit, floor := t.xtol, leastUlps*epsilon*max(w.sizes[i], epsilon*w.Unit[i])
		if limit < 0 {
			limit = min(t.share*min(1, w.Unit[i]), ofFirst*step)
		}
		if alpha := max(limit, floor) / step; alpha < least {
			least, axis, rounding = alpha, i, floor > limit
		}
	}
	return least, axis, rounding
}

// Met returns the message for a run whose step, alpha times Step, has passed the test.
func (t Tolerance) Met(alpha float64) string {
	least, axis, rounding := t.binding()
	name, step := "xtol", t.walk.Step[axis]
	if rounding {
		name = "the rounding of x"
	}
	return fmt.Sprintf("The step size fell to %.3g, at most %.3g (%s).", min(alpha, least)*step, least*step, name)
}

package trust

import (
	"math"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/eval"
)

const (
	firstDetour = 4    // times n + 1 steps come first, since the long early ones that lose have more often crossed a hill
	detourShare = 0.4  // of the recent gains: the most that a detour may climb,
	detourMiss  = 10.0 // and this many times what its step had promised
	gainMemory  = 0.7  // of a gain, from one step to the next
	detourSteps = 2    // in which it must have paid
	failKeep    = 0.2  // of the share, for each detour that has failed and not been made up for, as at kinks
)

// detour lets the centre climb for a step or two, as Chamberlain's watchdog does. A long step along a curved valley
// ends on its side, a little too high. One more from there leads down to the floor, well ahead of where the
// shorter step that a monotone rule asks for would have led.
type detour struct {
	frame *frame.Frame
	judge *judge.Judge

	home   eval.Point // the best centre, while the frame's is another
	left   int        // steps in which to beat it; 0 at home
	steps  int        // from home, in the whole run
	failed float64    // detours, less those that paid
	gained float64    // lately
}

func (d *detour) away() bool { return d.left > 0 }

// review takes in a step that has gained so much at its end, and returns the verdict by which to change the radius.
func (d *detour) review(v verdict, end eval.Point, gain float64, mayClimb bool) verdict {
	switch {
	case d.away():
		if !d.follow(v.ratio > poorRatio) {
			v.ratio, v.blocked = 0, false
		}
		if !d.away() {
			d.note(0)
		}
	case mayClimb && d.begin(end, v.predicted):
		v.ratio = goodRatio // the radius stays
	default:
		d.note(gain)
	}
	return v
}

// begin moves the centre up to the end of a step that has lost, if the loss is small, and reports whether it did.
func (d *detour) begin(end eval.Point, predicted float64) bool {
	// The merit of nonlinear constraints changes under the steps, so a detour could lead in circles.
	if d.steps < firstDetour*(d.frame.N+1) || len(d.frame.At.C) > 0 {
		return false
	}
	if most := min(detourShare*d.gained*math.Pow(failKeep, d.failed), detourMiss*predicted); !(-d.judge.Gain(end) < most) {
		return false
	}
	d.home.Set(d.frame.At)
	d.left = detourSteps
	d.frame.MoveTo(end)
	return true
}

// note counts a step that has gained so much, from a centre at home.
func (d *detour) note(gain float64) { d.steps, d.gained = d.steps+1, gainMemory*d.gained+max(gain, 0) }

// follow counts a step of the detour. If that has failed, it moves the centre home and reports false.
func (d *detour) follow(descending bool) bool {
	if d.left--; d.judge.Gain(d.home) <= 0 {
		d.left, d.failed = 0, max(0, d.failed-1)
		d.gained -= d.judge.Gain(d.home)
	} else if d.left == 0 || !descending {
		d.abandon()
		return false
	}
	return true
}

// abandon moves the centre home.
func (d *detour) abandon() {
	d.left = 0
	d.failed++
	d.frame.MoveTo(d.home)
}

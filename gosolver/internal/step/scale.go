package step

import (
	"fmt"
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

// The papers take every variable to be of order 1. So do we, unless there is evidence against it.
const (
	epsilon     = 0x1p-52
	tiny, large = 1e-3, 1e3 // a start beyond these may be in other units, or just close to zero or at an offset
	roomFactor  = 10        // the largest unit of a variable, over the room between its bounds
	offsetShare = 1e-5      // the unit of a variable at an offset, over its size, so that steps stay clear of rounding
	leastUlps   = 4         // shorter moves are mostly rounding
)

type scale struct {
	least []float64 // the unit of each coordinate when it is close to zero
	share float64   // the unit of any coordinate over its size, when it is far from zero
	most  []float64 // what the size of the region allows
	given []float64 // initial_step, or nil
	sizes []float64
}

func (w *Walk) findScale() {
	n := len(w.Y)
	w.Unit, w.Step, w.sizes = make([]float64, n), make([]float64, n), make([]float64, n)
	w.least, w.share, w.given = slices.Repeat([]float64{1}, n), offsetShare, w.InitialStep()
	diameter := min(w.Region.Diameter(), 1e300)
	w.most = w.inY(func(i int) float64 { return roomFactor * min(w.Region.Upper[i]-w.Region.Lower[i], diameter) })
	w.Region.Sizes(w.sizes, w.Y)
	for i, step := range w.given {
		w.least[i] = min(1, step/tiny)
	}
	if w.given == nil {
		w.probeUnits()
	}
	w.followScale()
}

// probeUnits changes each tiny coordinate by a share of itself, and then all large ones together. A tiny one is in
// small units if the value responds, and the large ones are in large units unless the value leaps.
func (w *Walk) probeUnits() {
	const response, leap = 1e-5, 10
	var axes []int
	w.trials.Reset(0, len(w.Y))
	for i, size := range w.sizes {
		if size < tiny && size > 1e-150 {
			axes = append(axes, i)
			w.addProbe(func(j int) bool { return j == i })
		}
	}
	if dense.MaxAbs(w.sizes) > large {
		w.addProbe(func(j int) bool { return w.sizes[j] > large })
	}
	for k, f := range w.try("scale") {
		switch effect := math.Abs(f - w.F); {
		case w.Cliff(f):
		case k < len(axes) && effect > response*math.Abs(w.F)+3*w.noise:
			w.least[axes[k]] = w.sizes[axes[k]]
		case k == len(axes) && effect < leap*math.Abs(w.F):
			w.share = 1
		}
	}
	w.Accept()
}

// addProbe appends a trial with the chosen coordinates changed, each toward the side that has more room.
func (w *Walk) addProbe(chosen func(i int) bool) {
	const change = 0.1
	clear(w.d)
	for i, y := range w.Y {
		if chosen(i) {
			w.d[i] = w.sizes[i]
		}
		if w.Region.YUpper[i]-y < y-w.Region.YLower[i] {
			w.d[i] = -w.d[i]
		}
	}
	w.add(change, w.d)
}

// refineUnits shrinks the units of the coordinates that are close to zero, and reports whether there are any. It does
// nothing if the user has set the scale.
func (w *Walk) refineUnits() (refined bool) {
	const smallest = 1e-30
	if w.given != nil || w.Options.Has("xtol") {
		return false
	}
	for i, unit := range w.Unit {
		if w.sizes[i] < tiny*min(1, unit) && unit > smallest {
			w.least[i], refined = tiny*unit, true
		}
	}
	w.followScale()
	return refined
}

// followScale adapts the units to the size of Y.
func (w *Walk) followScale() {
	w.Region.Sizes(w.sizes, w.Y)
	for i, size := range w.sizes {
		w.Unit[i] = min(max(w.least[i], min(1, size), w.share*size), w.most[i])
		if w.Step[i] = w.Unit[i]; w.given != nil {
			w.Step[i] = max(w.given[i], leastUlps*epsilon*size/tiny)
		}
	}
}

// Length returns the length of the move d in units of Step.
func (w *Walk) Length(d []float64) float64 {
	scaled := w.trials.Reset(1, len(d)).Row(0)
	for i, di := range d {
		scaled[i] = di / w.Step[i]
	}
	return dense.Norm(scaled)
}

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

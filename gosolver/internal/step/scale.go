package step

import (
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
	least   []float64 // the unit of each coordinate when it is close to zero
	share   float64   // the unit of any coordinate over its size, when it is far from zero
	extents []float64
	given   []float64 // initial_step, or nil
	settled bool      // a unit has been coarsened, so that none is refined again
	sizes   []float64
}

func (w *Walk) findScale() {
	n := len(w.Y)
	w.Unit, w.Step, w.sizes = make([]float64, n), make([]float64, n), make([]float64, n)
	w.least, w.share, w.given = slices.Repeat([]float64{1}, n), offsetShare, w.initialStep()
	w.extents = w.Region.Extents()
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
	whole := dense.Norm(w.Region.Start)
	w.trials.Reset(0, len(w.Y))
	for i, size := range w.sizes {
		if size < min(tiny, 2*whole) && size > 1e-150 { // a size beyond the whole is the rounding of equalities
			axes = append(axes, i)
			w.addProbe(w.sizes, func(j int) bool { return j == i })
		}
	}
	if dense.MaxAbs(w.sizes) > large {
		w.addProbe(w.sizes, func(j int) bool { return w.sizes[j] > large })
	}
	for k, f := range w.try("scale") {
		switch effect := math.Abs(f - w.F); {
		case w.cliff(f):
		case k < len(axes) && effect > response*math.Abs(w.F)+3*w.noise:
			w.least[axes[k]] = w.sizes[axes[k]]
		case k == len(axes) && effect < leap*math.Abs(w.F):
			w.share = 1
		}
	}
	w.Accept()
}

// addProbe appends a trial with the chosen coordinates changed by a share of sizes, toward the side with more room.
func (w *Walk) addProbe(sizes []float64, chosen func(i int) bool) {
	const change = 0.1
	clear(w.d)
	for i, y := range w.Y {
		if chosen(i) {
			w.d[i] = sizes[i]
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
	if w.given != nil || w.Options.Has("xtol") || w.settled {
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

// coarsenUnits restores the unit 1 of each variable that was taken to be in small units but no longer changes the
// value by more than rounding, and reports whether there are any. A start whose value is about 0 makes that mistake.
func (w *Walk) coarsenUnits(rounding float64) (coarsened bool) {
	for i, unit := range w.Unit {
		if w.given != nil || w.least[i] == 1 || unit > tiny {
			continue
		}
		w.trials.Reset(0, len(w.Y))
		w.addProbe(w.Unit, func(j int) bool { return j == i })
		if math.Abs(w.try("scale")[0]-w.F) <= rounding {
			w.least[i], w.settled, coarsened = 1, true, true
		}
	}
	w.Reject()
	w.followScale()
	return coarsened
}

// followScale adapts the units to the size of Y.
func (w *Walk) followScale() {
	w.Region.Sizes(w.sizes, w.Y)
	for i, size := range w.sizes {
		w.Unit[i] = min(max(w.least[i], min(1, size), w.share*size), roomFactor*w.extents[i])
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

package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// The changes are in the residuals, as shares of their length.
const (
	probeLength = 0.3  // of a width
	faint       = 3e-4 // a probe that changes less was too short, and may grow to the plain width
	fainter     = 1e-5 // and one that changes less than this beyond it, for as long as the change grows in step,
	mostGrowth  = 1e8  // up to this many times
	explosion   = 30   // one that changes more was too long
	probePasses = 12
)

// axis is the state of the probes along one coordinate.
type axis struct {
	i             int
	length        float64   // of the probe, with its sign
	change, grown float64   // at the last probe; the factor by which the width has since passed the plain one, or 0
	r             []float64 // the residuals there
	cut           float64   // for the width, if it has jumped over much of what the variable does; else 0
}

// Probe takes one point along each axis, which is enough for a first step, and corrects the widths that they show to
// be wrong. The metric must be the diagonal one of the widths. If given is set, they are the user's and none is raised.
func Probe(p Parts, given bool) {
	f := p.Frame
	u, changes, open := make([]float64, f.N), make([]float64, f.N), make([]*axis, f.N)
	for i := range open {
		open[i] = &axis{i: i, length: probeLength}
	}
	for pass := 0; pass < probePasses && len(open) > 0; pass++ {
		p.Group.Begin(f.At.Y)
		for _, a := range open {
			if ahead := p.Rows.AxisMove(u, a.i, a.length); ahead < probeLength/2 &&
				p.Rows.AxisMove(u, a.i, -a.length) > ahead {
				a.length = -a.length
			}
			p.Rows.AxisMove(u, a.i, a.length)
			p.Group.Ask("probe", u)
		}
		p.Group.Sample()
		for k, a := range open {
			changes[a.i], a.r, a.cut = p.change(p.Group.Answer(k)), p.Group.Answer(k).R, 0
		}
		if !given {
			p.findSaturated(open, changes)
		}
		open = slices.DeleteFunc(open, func(a *axis) bool {
			return pass+1 == probePasses ||
				!p.mend(a, changes[a.i], given, pass == 0)
		})
	}
}

// change returns how far the residuals at q are from the centre's: +Inf if it failed.
func (p Parts) change(q eval.Point) float64 {
	if q.Failed() {
		return math.Inf(1)
	}
	return floats.Distance(q.R, p.Frame.At.R, 2)
}

// mend corrects an axis whose probe has made the given change, and reports whether that needs another.
func (p Parts) mend(a *axis, change float64, given, first bool) bool {
	f := p.Frame
	length, room := dense.Norm(f.At.R), f.PlainWidth(a.i)/f.Widths[a.i]
	expected, grown := a.change*a.grown, a.grown
	a.change, a.grown = change, 0
	switch {
	case grown > 0 && !(change > expected/2 && change < 2*expected):
		f.Rewiden(a.i, 1/grown)
		return false
	case math.IsInf(change, 1) && first:
		a.length = -a.length
	case change > explosion*length && length > 0:
		f.Rewiden(a.i, 0.1)
	case given:
		return false
	case a.cut > 0:
		f.Rewiden(a.i, a.cut)
	case change < faint*length && room >= 3:
		f.Rewiden(a.i, min(room, 1e6, max(10, 30*faint*length/change)))
	case change < fainter*length && change > 0 && room*mostGrowth > 1:
		a.grown = min(1e3, f.Between(a.i)/4/f.Widths[a.i])
		if a.grown < 3 {
			return false
		}
		f.Rewiden(a.i, a.grown)
	default:
		return false
	}
	return true
}

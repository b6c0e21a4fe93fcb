// Package fitting holds the steps that only a fit takes: its first probes, its test for noise, its averaging, and the
// differences that confirm its minimum.
package fitting

import (
	"math/rand/v2"
	"slices"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/residual"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/loss"
)

// Parts is what the steps work with.
type Parts struct {
	Frame   *frame.Frame
	Rows    *frame.Rows
	Group   *sample.Group
	Judge   *judge.Judge
	Merit   *merit.Merit
	Level   *noise.Level // of the cost
	Loss    *loss.Loss
	Models  *residual.Models
	Planner *residual.Planner
	Rand    *rand.Rand
}

// sizes returns the scale of each coordinate.
func (p Parts) sizes() []float64 {
	sizes := make([]float64, p.Frame.N)
	for i := range sizes {
		sizes[i] = p.Frame.ScaleOf(i)
	}
	return sizes
}

// scatter returns about the rise in cost at which a parameter is off by its standard error, or 0 if there is no telling.
func (p Parts) scatter() float64 {
	at := p.Frame.At
	if len(at.R) <= 2*p.Frame.N {
		return 0
	}
	return at.F / float64(len(at.R)-p.Frame.N)
}

// reach evaluates the end of a step.
func (p Parts) reach(from eval.Point, step residual.Step) eval.Point {
	u := make([]float64, p.Frame.N)
	p.Frame.Metric.Inverse.MulVec(u, step.Move)
	return p.Group.Peek("model", from.Y, u).Clone()
}

// home evaluates a point with the idle coordinates back at their start, from which the errors of the models have
// walked them away. It reports false if there are none, or the point is no candidate.
func (p Parts) home(from eval.Point, idle []bool) (end eval.Point, moved bool) {
	f := p.Frame
	y := slices.Clone(from.Y)
	for i := range y {
		if idle[i] {
			y[i] = f.Origin[i]
		}
	}
	if !f.Region.Box() || slices.Equal(y, from.Y) {
		return end, false
	}
	end = p.Group.Peek("idle", y, make([]float64, f.N)).Clone()
	return end, !end.Failed() && p.Merit.Violation(end.C) <= p.Merit.Tolerance
}

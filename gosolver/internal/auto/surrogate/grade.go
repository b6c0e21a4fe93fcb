package surrogate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

// A rate is measured by its bend: how far it moves a point at the kernel's unit aside, in that unit. With more
// variables the points show less of each, so the priors that hold for fewVariables narrow.
const (
	fewVariables = 3.0
	mostGraded   = 20.0 // variables; beyond that the priors leave no rate worth its time
	firstGraded  = 4.0  // times n + 1 points come first, since fewer do not even settle the curvature
	bendChange   = 1.5  // the prior on a bend's change in one fit, which narrows as 1/n,
	bendSize     = 5.0  // on the bend itself, which narrows as 1/n^2,
	rateSize     = 1.0  // and on the rate times the variable's size, which narrows as 1/n; a logarithm has 1
	leastExtents = 5.0  // a variable's size is at least this many extents of the metric
	mostRate     = 0.4  // over that extent
)

// grader learns the frame's grading from the fits of f. What one fit shows takes effect at the next, so each costs
// only one factorization.
type grader struct {
	frame   *frame.Frame
	weights model.Gradings
	along   dense.Matrix

	changes []float64 // of the rates, for the next fit; empty if there are none
	bends   []float64 // of each coordinate, at the rate 1
}

// suits reports whether scales may be graded. Rows and sets would not keep their form, and nonlinear constraints are
// often quadratic as they are.
func (g *grader) suits(points int) bool {
	f, n := g.frame, float64(g.frame.N)
	enough := len(f.Grading) > 0 || float64(points) >= firstGraded*(n+1)
	return enough && n <= mostGraded && len(f.At.C) == 0 && f.Region.Box()
}

// learn takes a Gauss-Newton step on the rates, by the kernel's fit of q in the given unit.
func (g *grader) learn(kernel *model.Kernel, q *model.Quadratic, unit float64) {
	f, w := g.frame, &g.weights
	g.along.Transpose(&f.Metric.Inverse)
	g.bends = dense.Zeros(g.bends, f.N)
	for i := range g.bends {
		extent := f.Metric.Extent(i)
		g.bends[i] = unit * extent * (extent * dense.Normalize(g.along.Row(i)))
	}
	floats.Scale(unit*unit, g.along.Data) // q's curvature in the kernel's unit
	if !w.Weigh(kernel, q, &g.along) {
		return
	}
	crowd := float64(f.N) / fewVariables
	for i, bend := range g.bends {
		size := max(math.Abs(f.At.Y[i]), leastExtents*f.Metric.Extent(i))
		prior := square(crowd*crowd/bendSize) + square(crowd*size/bend/rateSize)
		if len(f.Grading) > 0 {
			w.Pull[i] -= prior * f.Grading[i] * bend
		}
		w.Precision.Row(i)[i] += prior + square(max(crowd, 1)/bendChange)
	}
	if !w.Precision.Cholesky() {
		return
	}
	w.Precision.SolveLower(w.Pull)
	w.Precision.SolveLowerTrans(w.Pull)
	if floats.Div(w.Pull, g.bends); dense.Finite(w.Pull...) {
		g.changes = append(g.changes[:0], w.Pull...)
	}
}

func square(x float64) float64 { return x * x }

// apply changes the rates as last learned, and keeps q, which must not be warped, the same to second order.
func (g *grader) apply(q *model.Quadratic) {
	f := g.frame
	if len(f.Grading) < len(g.changes) {
		f.Grading = make(frame.Grading, f.N)
	}
	for i, change := range g.changes {
		most := mostRate / f.Metric.Extent(i)
		g.setRate(q, i, min(max(f.Grading[i]+change, -most), most))
	}
	g.changes = g.changes[:0]
}

// undo makes all scales even, in the same way.
func (g *grader) undo(q *model.Quadratic) {
	for i := range g.frame.Grading {
		g.setRate(q, i, 0)
	}
	g.frame.Grading, g.changes = nil, g.changes[:0]
}

func (g *grader) setRate(q *model.Quadratic, i int, rate float64) {
	f, slope := g.frame, 0.0
	for k, along := range q.Slope {
		slope += along * f.Metric.Inverse.Row(k)[i]
	}
	column := f.Metric.Column(i)
	q.Hessian.AddOuter((rate-f.Grading[i])*slope, column, column)
	f.Grading[i] = rate
}

package extended

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/step"
)

// fullEval is the Full-Eval iteration of full-low: a line search along a BFGS direction (Algorithm 5).
type fullEval struct {
	*step.Walk
	search       step.Backtrack
	curvatureTol float64
	criticality  float64 // the factor of the criticality step, or 0 without one

	differences step.Differences
	hessian     step.BFGS
	newton      step.Newton
	learned     bool // the Hessian has had an update
	gradientAt  int  // Moves when g was measured, or -1

	g, lastY, lastG, d []float64
}

func newFullEval(w *step.Walk) *fullEval {
	const boldest = 0.1 // interpolation may shrink a step by this much
	n, backtrack := len(w.Y), w.Options.Float("backtrack")
	e := &fullEval{Walk: w, curvatureTol: w.Options.Float("curvature_tol"), gradientAt: -1,
		search: step.Backtrack{Armijo: w.Options.Float("armijo"), Least: min(boldest, backtrack), Most: backtrack},
		g:      make([]float64, n), lastY: make([]float64, n), lastG: make([]float64, n), d: make([]float64, n)}
	if w.Options.Bool("criticality") {
		e.criticality = w.Options.Float("criticality_factor")
	}
	return e
}

// iterate reports whether it moved. The search gives up below the share shortest of its first step, or below the
// length least.
func (e *fullEval) iterate(alpha, shortest, least float64) bool {
	// A step that gives nearly all of the linear prediction is far too short, and BFGS is slow to lengthen it.
	const nearlyLinear, growth = 0.9, 4
	const farthest = 10 // times the size of x; a poor Hessian must not send a simulation to absurd values
	if e.gradientAt != e.Moves {
		e.measure(alpha)
	}
	if !e.learned {
		e.guessHessian()
	}
	e.newton.Direction(e.d, e.Walk, &e.hessian, e.g)
	if length, limit := e.Length(e.d), farthest*max(1, e.Length(e.Y)); length > limit {
		floats.Scale(limit/length, e.d)
	}
	slope := dense.Dot(e.g, e.d)
	if !(slope < 0) || !dense.Finite(slope) {
		e.learned = e.learned && dense.Finite(slope)
		return false
	}
	e.Reject()
	t, f := e.search.Search(e.Walk, "line-search", e.d, slope, e.F, max(shortest, least/e.Length(e.d)))
	if t == 1 && f-e.F < nearlyLinear*slope {
		e.Extend("line-search", e.d, growth, growth, f)
	}
	return t > 0 && e.Accept()
}

// guessHessian makes the step along the gradient one of Walk.Step. The papers' -g depends on the units of the value.
func (e *fullEval) guessHessian() {
	root := math.Sqrt(dense.Norm(floats.MulTo(e.d, e.g, e.Step)))
	e.hessian.Reset(len(e.g), func(i int) float64 { return root / e.Step[i] })
}

// measure finds the gradient at the new point, and updates the Hessian by (4.3).
func (e *fullEval) measure(alpha float64) {
	e.differences.Choose(e.Walk, alpha)
	if e.differences.Gradient(e.g, e.Walk); e.criticality > 0 {
		e.refine()
	}
	if e.gradientAt >= 0 {
		e.update(floats.SubTo(e.lastY, e.Y, e.lastY), floats.SubTo(e.lastG, e.g, e.lastG))
	}
	copy(e.lastY, e.Y)
	copy(e.lastG, e.g)
	e.gradientAt = e.Moves
}

func (e *fullEval) update(s, y []float64) {
	curvature, change := dense.Dot(s, y), dense.Norm(floats.MulTo(e.d, y, e.Step))
	if !(curvature > e.curvatureTol*e.Length(s)*change) {
		return
	}
	if !e.learned {
		root := change / math.Sqrt(curvature)
		e.hessian.Reset(len(s), func(i int) float64 { return root / e.Step[i] })
		e.learned = true
	}
	e.hessian.Update(s, y)
}

// refine is the criticality step (Algorithm 4). It ends where shorter differences would be lost in rounding.
func (e *fullEval) refine() {
	const omega, leastShare = 0.5, 1e-3
	steps, first := e.differences.Steps, e.criticality*e.stationarity()
	least := leastShare * dense.MaxAbs(steps)
	for h := omega * first; h >= least && dense.MaxAbs(steps) > e.criticality*e.stationarity(); h *= omega {
		floats.Scale(h/dense.MaxAbs(steps), steps)
		e.differences.Gradient(e.g, e.Walk)
	}
}

// stationarity returns the length of the projected gradient.
func (e *fullEval) stationarity() float64 {
	e.Region.Project(e.d, floats.SubTo(e.d, e.Y, e.g))
	return floats.Distance(e.d, e.Y, 2)
}

// alone runs only Full-Eval iterations, until not even the gradient's own direction gives a decrease.
func (e *fullEval) alone(tolerance step.Tolerance) string {
	var doubt step.Doubt
	for {
		if least := tolerance.Least(); !e.iterate(1, 0, least) {
			if !e.learned && doubt.Refute(e.Walk, least) == 0 {
				return tolerance.Met(least)
			}
			e.learned = false
		}
		e.Next()
	}
}

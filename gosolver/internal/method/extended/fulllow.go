// Package extended holds the loops of the papers' methods with our additions. Package published has them without.
package extended

import (
	"math"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// FullLow is the loop of Full-Low Evaluation.
func FullLow(run *step.Run, start eval.Point) string {
	const tolerance = 1e-10
	w, options := step.NewWalk(run, start), run.Options
	low, full, iterations := newDirectSearch(w, tolerance), newFullEval(w), options.Text("iterations")
	if iterations == "full" {
		return full.alone(low.tolerance)
	}
	forcing, forcingCap := options.FloatOr("forcing", 1e-3), options.Float("forcing_cap")
	gamma := options.Float("switch_factor")
	failuresLeft := 0.0 // Low-Eval iterations that must fail before the next Full-Eval
	for {
		rho := min(forcingCap, forcing*low.alpha*low.alpha) // (4.1)
		if iterations == "both" && failuresLeft <= 0 {
			if !full.iterate(low.alpha, gamma*rho, low.tolerance.Least()) { // (2.2)
				failuresLeft = backtracks(gamma*rho, full.search.Most)
			}
		} else if !low.iterate(rho) {
			if failuresLeft--; low.converged() {
				return low.tolerance.Met(low.alpha)
			}
		}
		w.Next()
	}
}

// backtracks returns how often the papers' line search shrinks its step by factor before it falls below shortest.
// Ours interpolates, and so gets there in fewer trials.
func backtracks(shortest, factor float64) float64 {
	const most = 64
	return min(max(1, math.Ceil(math.Log(shortest)/math.Log(factor))), most)
}

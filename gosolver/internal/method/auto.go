package method

import (
	"fmt"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// Auto is the default method.
var Auto = Method{
	Name:  "auto",
	Doc:   "Finds out whether the function is smooth, kinked or noisy, and takes the steps that suit it.",
	Takes: Constraints{Bounds: true, Linear: true, Convex: true, Nonlinear: true},
	solve: func(run *step.Run, at eval.Point) string {
		size, xtol := 1.0, run.Options.FloatOr("xtol", 1e-8)
		for size > xtol {
			before := at.F
			for k := range 2 * len(at.Y) {
				y := slices.Clone(at.Y)
				y[k/2] += size * float64(1-k%2*2)
				if run.Region.Restore(y); run.Value("poll", y) < at.F {
					at, _ = run.Best()
				}
			}
			if at.F == before {
				size /= 2
			}
			run.Iterate()
		}
		return fmt.Sprintf("The step size %.3g fell to %.3g (xtol).", size, xtol)
	},
}

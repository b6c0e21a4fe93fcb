package extended

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// DSPFD is the loop of direct search by probabilistic feasible descent.
func DSPFD(run *step.Run, start eval.Point) string {
	const tolerance = 1e-6
	s, forcing := newDirectSearch(step.NewWalk(run, start), tolerance), run.Options.Float("forcing")
	for {
		if s.iterate(forcing * s.alpha * s.alpha); s.converged() {
			return s.tolerance.Met(s.alpha)
		}
		s.Next()
	}
}

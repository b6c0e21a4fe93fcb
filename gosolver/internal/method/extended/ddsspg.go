package extended

import (
	"fmt"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// DDSSPG is the loop of direct search with spectral projected steps.
func DDSSPG(run *step.Run, start eval.Point) string {
	const leastDelta = 1e-5
	w, options := step.NewWalk(run, start), run.Options
	basis, spg, tolerance := step.NewBasis(run), newSpectral(w), w.Tolerance(leastDelta)
	poll := step.NewSimplexPoll(options, &spg.simplex)
	contraction, spectralTol := options.Float("contraction"), options.Float("spectral_tol")
	var doubt step.Doubt
	for delta, first := 1.0, 0; ; w.Next() {
		spg.begin()
		basis.Build(w, delta)
		if k := poll.Search(w, basis, first, delta, 0); k >= 0 {
			// A complete poll has paid for a gradient even if it succeeds, and the paper's tables show it being used.
			if poll.Complete {
				spg.step(delta, spectralTol)
			}
			if first = k + 1; !poll.Short {
				delta = step.Expand(delta, options.FloatOr("expansion", 1))
				continue
			}
		} else if length, ok := spg.step(delta, spectralTol); ok && length < spectralTol {
			// The gradient of a wide poll can vanish by symmetry, so this test is confirmed like the other.
			if doubt.Refute(w, tolerance.Least()) == 0 {
				return fmt.Sprintf("The spectral step fell to %.3g, below %.3g (spectral_tol).", length, spectralTol)
			}
		}
		delta *= contraction
		if least := tolerance.Least(); delta <= least {
			if delta = max(delta, doubt.Refute(w, least)); delta <= least {
				return tolerance.Met(delta)
			}
		}
	}
}

package published

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// DDSSPG is the main listing of Custódio, Krulikovski and Raydan, section 3.
func DDSSPG(run *step.Run, start eval.Point) string {
	const leastDelta = 1e-5
	w, options := step.NewLiteralWalk(run, start), run.Options
	spg := &spectral{Walk: w, search: step.NewNonmonotone(w), d: make([]float64, len(w.Y))}
	var simplex step.Simplex
	basis, poll, tolerance := step.NewBasis(run), step.NewSimplexPoll(options, &simplex), w.Tolerance(leastDelta)
	// The hybrid keeps its step (section 4.1). Plain direct search may increase it (section 2.1), and the counts double it.
	expansion := 2.0
	if options.Bool("spectral_step") {
		expansion = 1
	}
	expansion = options.FloatOr("expansion", expansion)
	for delta, first := 1.0, 0; ; w.Next() {
		spg.search.Note(w.F)
		simplex.Reset(w)
		basis.Build(w, delta)
		if k := pollFeasibleFirst(poll, w, basis, first, delta); k >= 0 {
			if delta, spg.successes = step.Expand(delta, expansion), 0; options.Bool("repeat_success") {
				first = k
			}
			continue
		}
		basis.Failures++
		if g := make([]float64, len(w.Y)); simplex.Gradient(g) {
			if message := spg.step(g, delta); message != "" {
				return message
			}
		}
		if delta *= options.Float("contraction"); delta <= tolerance.Least() {
			return tolerance.Met(delta)
		}
	}
}

// pollFeasibleFirst is Step 1, and returns the direction that moved, or -1. Infeasible points serve only the gradient,
// so where they are allowed they wait until the others have failed.
func pollFeasibleFirst(poll *step.Poll, w *step.Walk, basis *step.Basis, first int, delta float64) int {
	search := func(outside step.Outside) int {
		poll.Outside = outside
		return poll.Search(w, basis, first, delta, 0)
	}
	given := poll.Outside
	if given != step.Evaluate {
		return search(given)
	}
	k := search(step.Skip)
	if k < 0 {
		k = search(step.Skipped)
	}
	poll.Outside = given
	return k
}

// spectral is Step 3 of that listing, with the two that it calls.
type spectral struct {
	*step.Walk
	search    *step.Nonmonotone
	successes int          // spectral steps that have moved since the last successful poll
	y, g      [2][]float64 // where the last two of them began, and the gradients there
	d         []float64
}

// step searches along the projected gradient g of a poll at the distance delta. It returns a message if that step is
// so short that the run ends.
func (s *spectral) step(g []float64, delta float64) string {
	const rounding = 0x1p-53
	from, wait := slices.Clone(s.Y), s.Options.Bool("spectral_wait")
	if !wait {
		if delta *= s.Options.Float("contraction"); !slices.Equal(from, s.y[1]) {
			s.remember(from, g)
		}
	}
	if !project(s.Walk, floats.ScaleTo(s.d, -s.lambda(g, delta), g)) {
		return ""
	}
	if length, least := s.Length(s.d), s.Options.Float("spectral_tol"); length < least {
		return fmt.Sprintf("The spectral step fell to %.3g, below %.3g (spectral_tol).", length, least)
	}
	if t, f := s.search.Search(s.Walk, s.d, dense.Dot(g, s.d), rounding); s.AcceptAt(t, s.d, f) && wait {
		s.successes++
		s.remember(from, g)
	}
	return ""
}

func (s *spectral) remember(y, g []float64) {
	s.y, s.g = [2][]float64{s.y[1], y}, [2][]float64{s.g[1], g}
}

// lambda returns the spectral step length.
func (s *spectral) lambda(g []float64, delta float64) float64 {
	var quotient float64
	if s.successes >= 2 || s.y[0] != nil && !s.Options.Bool("spectral_wait") {
		move := floats.SubTo(s.d, s.y[0], s.y[1])
		quotient = dense.Dot(move, move) / max(0, dense.Dot(move, floats.SubTo(slices.Clone(g), s.g[0], s.g[1])))
	} else {
		project(s.Walk, floats.ScaleTo(s.d, -1, g))
		quotient = 1 / dense.MaxAbs(s.d)
	}
	most := (delta + s.Options.Float("spectral_max")) * dense.MaxAbs(s.Step)
	return min(most, max(s.Options.Float("spectral_min"), quotient))
}

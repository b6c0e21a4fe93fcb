package extended

import "gosolver/gosolver/internal/step"

// directSearch is the iteration of direct search by probabilistic feasible descent: all of dspfd, and half of full-low.
type directSearch struct {
	*step.Walk
	alpha                  float64 // the step size, in units of Walk.Step
	expansion, contraction float64
	tolerance              step.Tolerance
	sample                 *step.Sample
	poll                   step.Poll
	doubt                  step.Doubt
}

func newDirectSearch(w *step.Walk, tolerance float64) *directSearch {
	s := &directSearch{Walk: w, alpha: 1, tolerance: w.Tolerance(tolerance), doubt: step.Doubt{Thorough: true},
		expansion: w.Options.Float("expansion"), contraction: w.Options.Float("contraction")}
	s.sample = step.NewSample(w.Options)
	return s
}

// iterate polls for a decrease, adapts the step size and reports whether it moved.
func (s *directSearch) iterate(decrease float64) bool {
	s.sample.Draw(s.Walk, s.alpha)
	moved := s.poll.Search(s.Walk, s.sample, 0, s.alpha, decrease) >= 0
	if moved && !s.poll.Short {
		s.alpha = step.Expand(s.alpha, s.expansion)
	} else {
		s.alpha *= s.contraction
	}
	return moved
}

// converged reports whether the step size is below the tolerance, and a closer look confirms that it should be.
func (s *directSearch) converged() bool {
	least := s.tolerance.Least()
	if s.alpha > least {
		return false
	}
	s.alpha = max(s.alpha, s.doubt.Refute(s.Walk, least))
	return s.alpha <= least
}

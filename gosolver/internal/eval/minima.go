package eval

import "slices"

// Minimum is a local minimum that a global search has found.
type Minimum struct {
	X       []float64
	Fun     float64
	Refined bool // a local run has converged there, and its claim has survived the check
}

// ListMinima has each result take its minima from list, which must return them best first.
func (h *Host) ListMinima(list func(answer Record) []Minimum) { h.minima = list }

// describe gives r the minima found, and what a fit has measured at its answer. That comes first among the
// minima, also if no local run has settled there yet.
func (h *Host) describe(r *Result, answer Record) {
	if sources := h.adopted.sources; sources != nil && slices.Equal(h.adopted.X, answer.X) {
		r.Fit.Region, r.Fit.Linearization = sources.Region, sources.Linearization
	}
	if limits := h.inner.Limits; h.minima == nil || answer.X == nil || limits.Violation(answer.C) > limits.Tolerance {
		return
	}
	r.Minima = []Minimum{{X: slices.Clone(answer.X), Fun: answer.Fun}}
	for _, m := range h.minima(answer) {
		if slices.Equal(m.X, answer.X) {
			r.Minima[0].Refined = m.Refined
		} else if m.Fun >= answer.Fun { // under noise, a lower value may be mere luck
			r.Minima = append(r.Minima, Minimum{slices.Clone(m.X), m.Fun, m.Refined})
		}
	}
}

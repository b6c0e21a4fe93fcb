// Package published holds each paper's method as its listing has it, for the option published. docs/published.md says
// how we read what a listing leaves open, and where the contract overrules it.
package published

import (
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// DSPFD is Algorithm 2.1 of Gratton, Royer, Vicente and Zhang (2019).
func DSPFD(run *step.Run, start eval.Point) string {
	const ofFirstStep = 1e-6
	w := step.NewLiteralWalk(run, start)
	search, tolerance := newDirectSearch(w), w.Tolerance(ofFirstStep*dense.MaxAbs(w.Step))
	for forcing := run.Options.Float("forcing"); ; w.Next() {
		if search.iterate(forcing * search.alpha * search.alpha); search.alpha <= tolerance.Least() {
			return tolerance.Met(search.alpha)
		}
	}
}

// directSearch is the iteration of that algorithm, which is also the Low-Eval iteration of Full-Low Evaluation.
type directSearch struct {
	walk   *step.Walk
	alpha  float64 // the step size, in units of Walk.Step
	sample *step.Sample
	poll   step.Poll
}

func newDirectSearch(w *step.Walk) *directSearch {
	return &directSearch{walk: w, alpha: 1, sample: step.NewSample(w.Options), poll: step.Poll{Outside: step.Skip}}
}

// iterate polls for the decrease rho, adapts the step size and reports whether it moved.
func (s *directSearch) iterate(rho float64) bool {
	s.sample.Draw(s.walk, s.alpha)
	if s.poll.Search(s.walk, s.sample, 0, s.alpha, rho) < 0 {
		s.alpha *= s.walk.Options.Float("contraction")
		return false
	}
	s.alpha = step.Expand(s.alpha, s.walk.Options.Float("expansion"))
	return true
}

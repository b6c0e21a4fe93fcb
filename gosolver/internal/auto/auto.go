// Package auto is the default method. It learns one metric, and takes in it the steps that suit what it finds the
// function to be: trust-region steps on quadratic models where it is smooth, bundle and line-search steps on difference
// gradients at kinks, and regression under noise. docs/auto.md gives the mathematics.
package auto

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// outcome says why one kind of step gave way.
type outcome int

const (
	converged outcome = iota // it can gain no more here
	kinkFound                // the function has a kink at the centre
	drowned                  // noise hides what it would need to see
	resumed                  // the function has turned out simpler than this step assumes
)

// Solve runs the method from a feasible start, and returns a sentence on the convergence test that it met.
func Solve(run *step.Run, start eval.Point) string {
	s := newSearch(run, start)
	models, gradients, regression := smooth{search: s}, newDescent(s), noisy{search: s}
	variation := s.probe()
	if s.models == nil {
		gradients.runAlone(variation)
		return s.message
	}
	for {
		ended := models.run()
		switch ended {
		case kinkFound:
			ended = gradients.run()
		case drowned:
			ended = regression.run()
		}
		if ended == converged && !s.lookAround() {
			return s.message
		}
	}
}

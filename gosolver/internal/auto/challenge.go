package auto

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
	"gosolver/gosolver/internal/verify"
)

// Challenge gives a second opinion on a point that no move along an axis improves, and returns the best point that it
// finds. It works on gradients, which show the way along a valley or, if f is kinked, along a ridge. Along a cliff or a
// wall only a whole search can slide, which is of use unless the claim comes from steps that have slid already.
func Challenge(run *step.Run, found verify.Finding, slid bool) eval.Point {
	const spareGradients, mostGradients = 6, 40 // a ridge takes one for each piece that meets there
	s := assemble(run, renamed{run.Gate}, found.Best.Clone(), run.Widths(), silent{run.Gate})
	if n := s.frame.N; found.Barred && !slid {
		s.group.SetCliff(found.Jump)
		s.converge(s.begin(nil))
	} else if found.Kinked {
		s.gradients.FollowRidge(found.Variation, min(3*n+spareGradients, mostGradients))
	} else {
		s.gradients.FollowValley(found.Tolerance, min(n+spareGradients, mostGradients))
	}
	best, _ := run.Best()
	return best
}

// renamed gives every evaluation the name of the check.
type renamed struct{ *eval.Gate }

func (r renamed) Evaluate(requests []eval.Request) {
	for i := range requests {
		requests[i].Step = verify.Step
	}
	r.Gate.Evaluate(requests)
}

// silent keeps the challenge's iterations and findings out of the result.
type silent struct{ *eval.Gate }

func (silent) Found(string, float64) {}
func (silent) Believe(eval.Point)    {}
func (silent) Iterate()              {}

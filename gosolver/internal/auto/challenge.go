package auto

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
	"gosolver/gosolver/internal/verify"
)

// Challenge gives a second opinion on a point that no move along an axis improves, and returns the best point that it
// finds. It works on gradients, which show the way along a valley or, if f is kinked, along a ridge.
func Challenge(run *step.Run, found verify.Finding) eval.Point {
	const spareGradients, mostGradients = 6, 40 // a ridge takes one for each piece that meets there
	s := assemble(run, renamed{run.Gate}, found.Best.Clone(), run.Widths(), &silent{Gate: run.Gate})
	if n := s.frame.N; found.Kinked {
		s.gradients.FollowRidge(found.Variation, min(3*n+spareGradients, mostGradients))
	} else {
		s.gradients.FollowValley(found.Tolerance, min(n+spareGradients, mostGradients))
	}
	best, _ := run.Best()
	return best
}

// Slide is Challenge at a cliff or a wall, along which only a whole search can move. It also reports whether that met
// a kink, since its steps then shrink against the wall wherever they meet it.
func Slide(run *step.Run, found verify.Finding) (best eval.Point, kinked bool) {
	log := &silent{Gate: run.Gate}
	s := assemble(run, renamed{run.Gate}, found.Best.Clone(), run.Widths(), log)
	if found.Walled {
		s.group.SetCliff(found.Jump)
	}
	s.converge(s.begin(nil))
	best, _ = run.Best()
	return best, log.kinked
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
type silent struct {
	*eval.Gate
	kinked bool // the search has met a kink
}

func (s *silent) Found(landscape string, _ float64) { s.kinked = s.kinked || landscape == "kinked" }
func (*silent) Believe(eval.Point)                  {}
func (*silent) Iterate()                            {}

package subspace

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

type vec = []float64

func TestConjugateSecantsGiveNewtonsStepInTheFreeVariables(t *testing.T) {
	// The Hessian of the first two variables is [[2, 1], [1, 3]], and the third is held.
	var s secants
	s.add(vec{1, 0, 0}, vec{2, 1, 5})
	s.add(vec{1, -2, 0}, vec{0, -5, 7})
	s.add(vec{1, 1, 0}, vec{-1, -1, 0}) // no curvature to use
	d := make(vec, 3)
	if s.direction(d, vec{4, 7, 1}, vec{0.1, 9, 0}); !floats.EqualApprox(d, vec{-1, -2, 0}, 1e-12) {
		t.Errorf("the step is %v", d)
	}
}

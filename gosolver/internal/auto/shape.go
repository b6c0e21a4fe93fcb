package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	stretchRate = 0.09 // each step takes this power of the model's shape; more would chase the errors of single fits
	stretchMost = 0.35 // the most at once, after several steps
	stretchSize = 20.0 // beyond this many variables the rate falls, as each point teaches less of the curvature
	firstSteps  = 3    // what the first model counts for
	slopeShare  = 0.3  // the slope counts as this much curvature, so that a nearly linear function changes nothing
	maxSpread   = 1e3  // curvatures further apart than this are not believed
)

// reshape stretches the metric, at constant volume, toward the shape in which the curvature is alike in all directions.
func (s *smooth) reshape() {
	steps := float64(s.steps)
	if s.steps = 0; steps == 0 || !s.eigen.Factor(s.curvature()) {
		return
	}
	bases, slope := s.eigen.Values, slopeShare*s.sub.slope
	floor, mean := (dense.MaxAbs(bases)+slope)/maxSpread, 0.0
	if !(floor > 0) {
		return
	}
	for i, value := range bases {
		bases[i] = math.Log(max((math.Abs(value)+slope)/floor, 1))
		mean += bases[i] / float64(s.n)
	}
	rate := min(stretchMost, steps*stretchRate*min(1, stretchSize/float64(s.n)))
	s.change.Copy(&s.eigen.Vectors)
	for i, base := range bases {
		floats.Scale(math.Exp(-rate*(base-mean)), s.change.Row(i))
	}
	s.transform()
}

// curvature returns the Hessian of the Lagrangian, with the multipliers of the last step proposed.
func (s *search) curvature() *dense.Matrix {
	clear(s.u)
	s.gatherSets()
	s.sub.setLagrangian(&s.models[0], s.u)
	return &s.sub.lagrangian.Hessian
}

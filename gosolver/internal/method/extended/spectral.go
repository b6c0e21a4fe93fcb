package extended

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/step"
)

// spectral is the spectral projected gradient step of dds-spg, on the simplex gradient of a failed poll.
type spectral struct {
	*step.Walk
	simplex     step.Simplex
	search      *step.Nonmonotone
	least, most float64
	steepest    float64 // the longest gradient so far

	quotient           float64 // s's / s'y between the last two gradients at different points; 0 until there are two
	measured           bool    // lastY and lastG are set
	g, d, lastY, lastG []float64
}

func newSpectral(w *step.Walk) *spectral {
	n, options := len(w.Y), w.Options
	return &spectral{Walk: w, least: options.Float("spectral_min"), most: options.Float("spectral_max"),
		g: make([]float64, n), d: make([]float64, n), lastY: make([]float64, n), lastG: make([]float64, n),
		search: step.NewNonmonotone(w)}
}

// begin starts an iteration.
func (s *spectral) begin() {
	s.search.Note(s.F)
	s.simplex.Reset(s.Walk)
}

// step returns the length of the projected step, if the poll at the distance delta gave a gradient. Unless that is
// below tolerance, it searches along the step and moves if it finds a lower point.
func (s *spectral) step(delta, tolerance float64) (length float64, ok bool) {
	if !s.simplex.Gradient(s.g) {
		return 0, false
	}
	s.learn()
	lambda := s.quotient
	if lambda == 0 {
		if !s.project(1) {
			return 0, false
		}
		lambda = 1 / dense.MaxAbs(floats.DivTo(s.d, s.d, s.Step))
	}
	// The paper's limits suit gradients of moderate length. They widen for a function in very small or large units.
	const gentle, steep = 1e-2, 1e3
	slope := dense.Norm(floats.MulTo(s.d, s.g, s.Step))
	s.steepest = max(s.steepest, slope, 1e-300)
	if !s.project(min((delta+s.most)*max(1, gentle/s.steepest), max(s.least*min(1, steep/slope), lambda))) {
		return 0, false
	}
	if length = s.Length(s.d); length < tolerance {
		return length, true
	}
	s.search.Search(s.Walk, s.d, dense.Dot(s.g, s.d), tolerance/length)
	s.Accept()
	return length, true
}

// project sets d to the move to the projection of a gradient step of length lambda, in units of Step.
// Only the projection onto a box stays a way down when those units differ between the coordinates.
func (s *spectral) project(lambda float64) bool {
	widest, box := dense.MaxAbs(s.Step), s.Region.Box()
	for i, unit := range s.Step {
		if !box {
			unit = widest
		}
		s.d[i] = s.Y[i] - lambda*unit*(unit*s.g[i])
	}
	ok := s.Region.Project(s.d, s.d)
	floats.Sub(s.d, s.Y)
	return ok
}

// learn updates Barzilai and Borwein's quotient. The paper's listing waits for two successful steps in a row, but the
// step that it takes until then overshoots near a minimum, so they seldom come. Its tables need the quotient sooner.
func (s *spectral) learn() {
	center := s.simplex.Center
	move, change := floats.SubTo(s.lastY, center, s.lastY), floats.SubTo(s.lastG, s.g, s.lastG)
	if curvature, length := dense.Dot(move, change), s.Length(move); s.measured && length > 0 {
		s.quotient = length * length / max(curvature, 0)
	}
	copy(s.lastY, center)
	copy(s.lastG, s.g)
	s.measured = true
}

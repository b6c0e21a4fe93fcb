package subspace

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
	"gosolver/gosolver/internal/qp"
)

// slice is a subspace through the centre, with a quadratic model of f in it. Its unit of length is that in which the
// stiffness of every variable is 1.
type slice struct {
	frame *frame.Frame
	group *sample.Group

	basis   dense.Matrix // moves in the metric
	model   model.Quadratic
	trust   qp.Trust
	z, u, v []float64
}

// span makes the slice that of the directions, without the variables that are on a bound.
func (s *slice) span(stiffness []float64, directions ...[]float64) {
	const independent = 1e-4
	n := s.frame.N
	s.basis.Reset(0, n)
	s.u, s.v = dense.Zeros(s.u, n), dense.Zeros(s.v, n)
	for i := range n {
		if below, above := room(s.frame, i); min(below, above) > 0 {
			s.v[i] = math.Sqrt(stiffness[i])
		}
	}
	for _, direction := range directions {
		if length := dense.Norm(floats.MulTo(s.u, direction, s.v)); s.basis.Orthogonalize(s.u, nil) > independent*length {
			dense.Normalize(s.basis.Append(s.u))
		}
	}
	for k := range s.basis.Rows {
		row := s.basis.Row(k)
		for i := range row {
			row[i] /= math.Sqrt(stiffness[i])
		}
	}
}

// measure fits the model to both ends of each axis, and a point between each two, at the distance h.
// It reports false if there is nothing to fit, or a point has failed.
func (s *slice) measure(h float64) bool {
	size := s.basis.Rows
	s.group.Begin(s.frame.At.Y)
	for i := range size {
		s.group.Ask("subspace", floats.ScaleTo(s.u, -h, s.basis.Row(i)))
		s.group.Ask("subspace", floats.ScaleTo(s.u, h, s.basis.Row(i)))
		for j := range i {
			s.group.Ask("subspace", floats.AddScaledTo(s.v, s.u, h, s.basis.Row(j)))
		}
	}
	s.group.Evaluate()
	answered := 0
	next := func() float64 {
		answered++
		return s.group.Answer(answered-1).F - s.frame.At.F
	}
	q := &s.model
	q.Reset(size)
	s.z = dense.Zeros(s.z, size)
	for i := range size {
		behind, row := next(), q.Hessian.Row(i)
		s.z[i] = next()
		q.Slope[i], row[i] = (s.z[i]-behind)/(2*h), (s.z[i]+behind)/(h*h)
		for j := range i {
			row[j] = (next() - s.z[i] - s.z[j]) / (h * h)
		}
	}
	q.Hessian.Mirror()
	return size > 0 && dense.Finite(q.Size())
}

// propose sets d to the model's best move within radius, and returns the slope of f along it.
func (s *slice) propose(d []float64, radius float64) (slope float64) {
	s.model.Scale(radius)
	if !s.trust.Solve(s.z, s.model.Slope, &s.model.Hessian, 1, new(qp.Polyhedron)) {
		return 0
	}
	clear(d)
	s.basis.AddRows(d, radius, s.z)
	return dense.Dot(s.model.Slope, s.z)
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

// rows are the half-spaces that restrict a move u from a point, with unit normals.
type rows struct {
	qp.Polyhedron
	normal, inU, target, y []float64
}

// gatherRows sets the rows to the bounds and linear constraints within reach of y.
func (s *search) gatherRows(y []float64, reach float64) {
	r, region := &s.rows, s.Region
	r.Reset(s.n)
	r.normal, r.inU = dense.Zeros(r.normal, s.n), dense.Zeros(r.inU, s.n)
	for i, yi := range y {
		if below, above := yi-region.YLower[i], region.YUpper[i]-yi; !math.IsInf(min(below, above), 1) {
			column := s.metric.column(i)
			r.add(column, max(above, 0), reach)
			floats.Scale(-1, column)
			r.add(column, max(below, 0), reach)
		}
	}
	for i, b := range region.B {
		s.metric.axes.MulVec(r.inU, region.A.Row(i))
		r.add(r.inU, max(0, b-dense.Dot(region.A.Row(i), y)), reach)
	}
}

// add appends the row normal u <= slack, if it is within reach, and reports whether it did.
func (r *rows) add(normal []float64, slack, reach float64) bool {
	length := dense.Norm(normal)
	if !(length > 0 && slack <= reach*length) {
		return false
	}
	floats.Scale(1/length, r.Add(normal, slack/length))
	return true
}

// cutOff adds a supporting half-space of each convex set that the move u from y leaves, and reports whether any did.
func (s *search) cutOff(y, u []float64) (added bool) {
	const tolerance = 1e-7 // of the move's length: Restore mends the rest
	r := &s.rows
	if len(s.Region.Sets) == 0 {
		return false
	}
	r.y = dense.Zeros(r.y, s.n)
	s.metric.point(r.y, y, u)
	for k := range s.Region.Sets {
		if slack, ok := s.Region.Cut(r.normal, k, r.y); ok && slack < 0 {
			if s.metric.axes.MulVec(r.inU, r.normal); -slack > tolerance*dense.Norm(r.inU)*dense.Norm(u) {
				added = r.add(r.inU, max(0, dense.Dot(r.inU, u)+slack), math.Inf(1)) || added
			}
		}
	}
	return added
}

// confine replaces the move u from y by about the nearest feasible one. The rows must be those of y.
func (s *search) confine(y, u []float64) {
	const cuts = 8
	r := &s.rows
	r.target = append(r.target[:0], u...)
	for range cuts {
		if !r.Holds(u) && r.Nearest(u, r.target) != qp.Solved {
			clear(u)
		}
		if !s.cutOff(y, u) {
			return
		}
	}
}

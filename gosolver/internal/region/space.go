package region

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// space is the affine set that the fixed variables and the equalities leave. Its coordinates y are first the plain
// variables themselves, then the weights of an orthonormal basis for those that equalities tie together.
type space struct {
	origin      []float64 // the point of least norm
	plain, tied []int
	basis       dense.Matrix // rows over the tied variables
	scratch     []float64
}

// build reports false if the equalities contradict each other.
func (s *space) build(sys *system, tick func()) bool {
	*s = space{origin: make([]float64, len(sys.lower))}
	for i, lower := range sys.lower {
		switch {
		case lower == sys.upper[i]:
			s.origin[i] = lower
		case slices.ContainsFunc(sys.equalities, func(row Row) bool { return row.A[i] != 0 }):
			s.tied = append(s.tied, i)
		default:
			s.plain = append(s.plain, i)
		}
	}
	s.scratch = make([]float64, len(s.tied))
	normals := s.solve(sys.equalities, tick)
	for _, row := range sys.equalities {
		if !(math.Abs(row.excess(s.origin)) <= disagreeTol*max(1, dense.MaxAbs(s.origin))) {
			return false
		}
	}
	s.basis.Complement(normals, tick)
	return true
}

// solve moves the origin onto the equalities and returns an orthonormal basis of their normals. It takes the most
// independent row first, so that what is left at the end is dependent.
func (s *space) solve(equalities []Row, tick func()) *dense.Matrix {
	rest := new(dense.Matrix).Reset(0, len(s.tied))
	lengths := make([]float64, len(equalities))
	for k, row := range equalities {
		lengths[k] = dense.Norm(rest.Append(s.gather(row.A)))
	}
	normals := new(dense.Matrix).Reset(0, len(s.tied))
	for range min(len(equalities), len(s.tied)) {
		tick()
		pivot := floats.MaxIdx(lengths)
		if lengths[pivot] <= vanishedTol {
			break
		}
		normals.Orthogonalize(rest.Row(pivot), nil)
		normal := normals.Append(rest.Row(pivot))
		t := -equalities[pivot].excess(s.origin) / dense.Normalize(normal)
		for k, i := range s.tied {
			s.origin[i] += t * normal[k]
		}
		for k := range lengths {
			dense.AddScaled(rest.Row(k), -dense.Dot(rest.Row(k), normal), normal)
			lengths[k] = dense.Norm(rest.Row(k))
		}
	}
	return normals
}

// gather returns the tied variables of x, in scratch space.
func (s *space) gather(x []float64) []float64 {
	for k, i := range s.tied {
		s.scratch[k] = x[i]
	}
	return s.scratch
}

func (s *space) reduce(y, x []float64) {
	for k, i := range s.plain {
		y[k] = x[i]
	}
	s.basis.MulVec(y[len(s.plain):], s.gather(x))
}

func (s *space) direction(dx, dy []float64) {
	clear(dx)
	s.add(dx, dy)
}

func (s *space) expand(x, y []float64) {
	if len(s.plain) == len(x) {
		copy(x, y)
		return
	}
	copy(x, s.origin)
	s.add(x, y)
}

func (s *space) add(x, y []float64) {
	for k, i := range s.plain {
		x[i] += y[k]
	}
	s.basis.MulTransVec(s.scratch, y[len(s.plain):])
	for k, i := range s.tied {
		x[i] += s.scratch[k]
	}
}

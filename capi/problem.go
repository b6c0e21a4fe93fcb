package main

// #include "bridge.h"
import "C"

import "gosolver/gosolver"

// dimension checks that the caller's n is the problem's.
func (s *solver) dimension(n C.int64_t) int {
	require(s.problem.X0 != nil, C.GOSOLVER_ERROR_STATE, "gosolver_set_x0 must be called first")
	return exactly("n", n, len(s.problem.X0))
}

//export gosolver_set_x0
func gosolver_set_x0(handle C.gosolver_handle, n C.int64_t, x0 *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		if s.problem.X0 != nil {
			s.dimension(n)
		}
		s.problem.X0 = readFloats("x0", x0, between("n", n, 1, gosolver.MaxVariables))
	})
}

//export gosolver_set_bounds
func gosolver_set_bounds(handle C.gosolver_handle, n C.int64_t, lower, upper *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		n := s.dimension(n)
		s.problem.Lower, s.problem.Upper = readFloats("lower", lower, n), readFloats("upper", upper, n)
	})
}

//export gosolver_add_linear
func gosolver_add_linear(handle C.gosolver_handle, rows, n C.int64_t, a, lower, upper *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		n := s.dimension(n)
		rows := between("rows", rows, 0, min(gosolver.MaxRows, gosolver.MaxCoefficients/n)-len(s.problem.Linear))
		lower, upper := view[float64]("lower", lower, rows), view[float64]("upper", upper, rows)
		for i, row := range readRows("a", a, rows, n) {
			s.problem.Linear = append(s.problem.Linear, gosolver.Row{A: row, Lower: lower[i], Upper: upper[i]})
		}
	})
}

//export gosolver_add_ball
func gosolver_add_ball(handle C.gosolver_handle, n C.int64_t, center *C.const_double, radius C.double) C.int32_t {
	return edit(handle, func(s *solver) {
		ball := gosolver.Ball{Center: readFloats("center", center, s.dimension(n)), Radius: float64(radius)}
		s.problem.Sets = append(s.problem.Sets, ball)
	})
}

//export gosolver_add_ellipsoid
func gosolver_add_ellipsoid(handle C.gosolver_handle, n C.int64_t, center, matrix *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		n := s.dimension(n)
		set := gosolver.Ellipsoid{Center: readFloats("center", center, n), Matrix: readRows("matrix", matrix, n, n)}
		s.problem.Sets = append(s.problem.Sets, set)
	})
}

//export gosolver_set_nonlinear
func gosolver_set_nonlinear(handle C.gosolver_handle, m C.int64_t, lower, upper *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		m := between("m", m, 0, gosolver.MaxRows)
		lower, upper := view[float64]("lower", lower, m), view[float64]("upper", upper, m)
		s.problem.Nonlinear = make([]gosolver.Range, m)
		for i := range m {
			s.problem.Nonlinear[i] = gosolver.Range{Lower: lower[i], Upper: upper[i]}
		}
	})
}

//export gosolver_add_known
func gosolver_add_known(handle C.gosolver_handle, k, n C.int64_t, x, f *C.const_double, m C.int64_t,
	c *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		n, m := s.dimension(n), exactly("m", m, len(s.problem.Nonlinear))
		k := between("k", k, 0, gosolver.MaxCoefficients/(n+m))
		f, c := view[float64]("f", f, k), readRows("c", c, k, m)
		for i, x := range readRows("x", x, k, n) {
			s.problem.Known = append(s.problem.Known, gosolver.Record{X: x, Fun: f[i], C: c[i]})
		}
	})
}

package main

// #include "bridge.h"
import "C"

import (
	"math"
	"slices"

	"gosolver/gosolver"
)

// residuals returns the residual callback as Go calls it. It reads their number when it is called.
func (s *solver) residuals(to C.callback) func(x, c []float64) ([]float64, error) {
	return func(x, c []float64) ([]float64, error) {
		r := slices.Repeat([]float64{math.NaN()}, s.nresiduals)
		reply := C.call_residuals(to, C.int64_t(len(x)), doubles(x), C.int64_t(len(r)), doubles(r), C.int64_t(len(c)),
			doubles(c))
		if reply == C.GOSOLVER_FAILED {
			return nil, nil
		}
		return r, replyError("residual callback", reply)
	}
}

func rho(to C.callback) func(z, rho []float64) error {
	return func(z, rho []float64) error {
		return replyError("loss", C.call_loss(to, C.int64_t(len(z)), doubles(z), doubles(rho)))
	}
}

// setResiduals serves gosolver_set_residuals in bridge.c.
//
//export setResiduals
func setResiduals(handle C.gosolver_handle, count C.int64_t, function, user C.uintptr_t) C.int32_t {
	return edit(handle, func(s *solver) {
		require(function != 0, C.GOSOLVER_ERROR_NULL, "the callback is NULL")
		s.nresiduals = between("nr", count, 1, mostResiduals(s))
		s.problem.Simulate, s.problem.Batch = nil, nil
		s.problem.Residuals = s.residuals(C.callback{function: function, user: user})
	})
}

func mostResiduals(s *solver) int {
	return min(gosolver.MaxResiduals, gosolver.MaxJacobian/max(1, len(s.problem.X0)))
}

// setRho serves gosolver_set_loss_function in bridge.c.
//
//export setRho
func setRho(handle C.gosolver_handle, function, user C.uintptr_t, scale C.double) C.int32_t {
	return edit(handle, func(s *solver) {
		require(function != 0, C.GOSOLVER_ERROR_NULL, "the callback is NULL")
		s.problem.Loss = gosolver.Loss{Scale: positive(scale), Rho: rho(C.callback{function: function, user: user})}
	})
}

//export gosolver_set_loss
func gosolver_set_loss(handle C.gosolver_handle, name *C.const_char, scale C.double) C.int32_t {
	return edit(handle, func(s *solver) {
		s.problem.Loss = gosolver.Loss{Name: readText("name", name), Scale: positive(scale)}
	})
}

func positive(scale C.double) float64 {
	require(scale > 0, C.GOSOLVER_ERROR_INPUT, "f_scale is %g, but must be positive", float64(scale))
	return float64(scale)
}

//export gosolver_add_known_residuals
func gosolver_add_known_residuals(handle C.gosolver_handle, k, n C.int64_t, x *C.const_double, nr C.int64_t,
	r *C.const_double, m C.int64_t, c *C.const_double) C.int32_t {
	return edit(handle, func(s *solver) {
		n, m := s.dimension(n), exactly("m", m, len(s.problem.Nonlinear))
		nr := between("nr", nr, 0, mostResiduals(s))
		k := between("k", k, 0, gosolver.MaxCoefficients/(n+m+nr))
		r, c := readRows("r", r, k, nr), readRows("c", c, k, m)
		for i, x := range readRows("x", x, k, n) {
			s.problem.Known = append(s.problem.Known, gosolver.Record{X: x, Fun: math.NaN(), C: c[i], R: r[i]})
		}
	})
}

//export gosolver_least_squares
func gosolver_least_squares(handle C.gosolver_handle) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.requireNoSession()
		require(s.problem.Residuals != nil || s.problem.Batch != nil, C.GOSOLVER_ERROR_STATE,
			"gosolver_set_residuals or gosolver_set_batch must be called first")
		result, err := gosolver.LeastSquares(s.context(), s.runnable(), s.options)
		s.outcome = &result
		return err
	})
}

//export gosolver_curve_fit
func gosolver_curve_fit(handle C.gosolver_handle, nr C.int64_t, y, sigma *C.const_double, absolute C.int32_t) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.requireNoSession()
		require(s.problem.Residuals != nil, C.GOSOLVER_ERROR_STATE, "gosolver_set_residuals must be called first")
		nr := exactly("nr", nr, s.nresiduals)
		p := s.runnable()
		curve := gosolver.Curve{Model: p.Residuals, ModelContext: p.ResidualsContext, Y: view[float64]("y", y, nr),
			Sigma: optional[float64](sigma, nr), AbsoluteSigma: absolute != 0}
		result, err := gosolver.CurveFit(s.context(), curve, p, s.options)
		s.outcome = &result
		return err
	})
}

//export gosolver_tell_residuals
func gosolver_tell_residuals(handle C.gosolver_handle, k C.int64_t, ids *C.const_int64, nr C.int64_t, r *C.const_double,
	m C.int64_t, c *C.const_double) C.int32_t {
	return tell(handle, func(s *solver) []gosolver.Answer {
		k, m := between("k", k, 0, maxAnswers), exactly("m", m, len(s.problem.Nonlinear))
		nr := between("nr", nr, 0, maxCount)
		if most := mostResiduals(s); nr > most {
			panic(failure(C.GOSOLVER_ERROR_SIZE, "%d residuals are too many: with %d variables a fit takes up to %d",
				nr, len(s.problem.X0), most))
		}
		ids, r := view[int64]("ids", ids, k), view[float64]("r", r, k*nr)
		list := make([]gosolver.Answer, k)
		for i, c := range readRows("c", c, k, m) {
			list[i] = gosolver.Answer{ID: int(ids[i]), Fun: math.NaN(), C: c, R: r[i*nr : (i+1)*nr]}
		}
		return list
	})
}

func (s *solver) fit() *gosolver.Fit {
	fit := s.result().Fit()
	require(fit != nil, C.GOSOLVER_ERROR_STATE, "the result is not that of a fit")
	return fit
}

// firstKept returns the first evaluation of the history from which on it still has the residuals.
func firstKept(h gosolver.History) int {
	for i := h.Len() - 1; i >= 0; i-- {
		if record := h.At(i); record.R == nil && !record.Failed() {
			return i + 1
		}
	}
	return 0
}

//export gosolver_get_fit
func gosolver_get_fit(handle C.gosolver_handle, size C.int64_t, fit *C.gosolver_fit) C.int32_t {
	return alone(handle, func(s *solver) error {
		require(fit != nil, C.GOSOLVER_ERROR_NULL, "fit is NULL")
		require(size == C.sizeof_gosolver_fit, C.GOSOLVER_ERROR_SIZE,
			"size is %d, but must be sizeof(gosolver_fit), %d", size, C.sizeof_gosolver_fit)
		f, history := s.fit(), s.result().History
		*fit = C.gosolver_fit{chi_square: C.double(f.ChiSquare), optimality: C.double(f.Optimality),
			nr: C.int64_t(len(f.Residuals)), freedom: C.int64_t(f.Freedom),
			nkept: C.int64_t(history.Len() - firstKept(history))}
		return nil
	})
}

//export gosolver_get_history_residuals
func gosolver_get_history_residuals(handle C.gosolver_handle, first, k, nr C.int64_t, r *C.double) C.int32_t {
	return alone(handle, func(s *solver) error {
		history, nr := s.result().History, exactly("nr", nr, len(s.fit().Residuals))
		first := between("first", first, firstKept(history), history.Len())
		k := between("k", k, 0, history.Len()-first)
		r := view[float64]("r", r, k*nr)
		for i := range k {
			row := r[i*nr : (i+1)*nr]
			for j := copy(row, history.At(first+i).R); j < nr; j++ {
				row[j] = math.NaN()
			}
		}
		return nil
	})
}

// fitArray returns a gosolver_array that only a fit has.
func (s *solver) fitArray(which C.int32_t) (values []float64) {
	switch which {
	case C.GOSOLVER_ARRAY_RESIDUALS:
		return s.fit().Residuals
	case C.GOSOLVER_ARRAY_JACOBIAN:
		return slices.Concat(s.fit().Jacobian...)
	case C.GOSOLVER_ARRAY_GRADIENT:
		return s.fit().Gradient
	case C.GOSOLVER_ARRAY_COVARIANCE:
		return slices.Concat(s.fit().Covariance...)
	case C.GOSOLVER_ARRAY_UNSCALED:
		return slices.Concat(s.fit().Unscaled...)
	case C.GOSOLVER_ARRAY_STDERR:
		return s.fit().StdErr
	case C.GOSOLVER_ARRAY_ACTIVE:
		for _, side := range s.fit().Active {
			values = append(values, float64(side))
		}
		return values
	case C.GOSOLVER_ARRAY_UNDETERMINED:
		for _, undetermined := range s.fit().Undetermined {
			values = append(values, float64(flag(undetermined)))
		}
		return values
	}
	panic(failure(C.GOSOLVER_ERROR_INPUT, "%d is no gosolver_array", which))
}

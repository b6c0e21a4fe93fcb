package main

// #include "bridge.h"
import "C"

import "gosolver/gosolver"

//export gosolver_minimize
func gosolver_minimize(handle C.gosolver_handle) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.requireNoSession()
		require(s.problem.Simulate != nil || s.problem.Residuals != nil ||
			s.problem.Batch != nil, C.GOSOLVER_ERROR_STATE,
			"gosolver_set_objective or gosolver_set_batch must be called first")
		result, err := gosolver.Minimize(s.context(), s.runnable(), s.options)
		s.outcome = &result
		return err
	})
}

//export gosolver_load
func gosolver_load(handle C.gosolver_handle, path *C.const_char) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.requireNoSession()
		file, err := gosolver.Load(readText("path", path))
		if err == nil {
			s.problem, s.options, s.outcome = file.Problem, file.Options, &file.Result
		}
		return err
	})
}

func (s *solver) requireNoSession() {
	require(s.session == nil, C.GOSOLVER_ERROR_STATE, "a session is open; gosolver_close must be called first")
}

func (s *solver) openSession() *gosolver.Session {
	require(s.session != nil, C.GOSOLVER_ERROR_STATE, "no session is open")
	return s.session
}

//export gosolver_open
func gosolver_open(handle C.gosolver_handle) C.int32_t {
	return alone(handle, func(s *solver) (err error) {
		s.requireNoSession()
		s.outcome = nil
		s.session, err = gosolver.NewSession(s.context(), s.problem, s.options)
		return err
	})
}

//export gosolver_ask
func gosolver_ask(handle C.gosolver_handle, k, n C.int64_t, x *C.double, ids *C.int64_t) C.int64_t {
	return counted(handle, func(s *solver) int {
		points, k, n := s.openSession().Ask(), between("k", k, 0, maxCount), s.dimension(n)
		x, ids := view[float64]("x", x, k*n), view[int64]("ids", ids, k)
		for i, point := range points[:min(k, len(points))] {
			copy(x[i*n:], point.X)
			ids[i] = int64(point.ID)
		}
		return len(points)
	})
}

//export gosolver_tell
func gosolver_tell(handle C.gosolver_handle, k C.int64_t, ids *C.const_int64, f *C.const_double, m C.int64_t,
	c *C.const_double) C.int32_t {
	return tell(handle, func(s *solver) []gosolver.Answer {
		k, m := between("k", k, 0, maxAnswers), exactly("m", m, len(s.problem.Nonlinear))
		ids, f := view[int64]("ids", ids, k), view[float64]("f", f, k)
		list := make([]gosolver.Answer, k)
		for i, c := range readRows("c", c, k, m) {
			list[i] = gosolver.Answer{ID: int(ids[i]), Fun: f[i], C: c}
		}
		return list
	})
}

// tell gives answers to the batch callback in progress, or else to the session.
func tell(handle C.gosolver_handle, answers func(*solver) []gosolver.Answer) C.int32_t {
	return shared(handle, func(s *solver) error {
		if open := s.batch.Load(); open != nil {
			return open.tell(answers(s))
		}
		return s.alone(func(s *solver) error {
			session := s.openSession()
			s.outcome = nil
			return session.Tell(answers(s)...)
		})
	})
}

//export gosolver_resize
func gosolver_resize(handle C.gosolver_handle, size C.int64_t) C.int32_t {
	return shared(handle, func(s *solver) error {
		size := between("size", size, 1, maxAnswers)
		if open := s.batch.Load(); open != nil {
			return open.use(func(b *gosolver.Batch) error {
				open.resized = true
				return b.Resize(size)
			})
		}
		return s.alone(func(s *solver) error {
			session := s.openSession()
			s.outcome = nil
			return session.Resize(size)
		})
	})
}

// maxAnswers is above any batch_size, and keeps a wild k from allocating.
const maxAnswers = 1 << 20

//export gosolver_close
func gosolver_close(handle C.gosolver_handle) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.closeSession()
		return nil
	})
}

// closeSession calls no callback, so that a host may free a handle from a finalizer.
func (s *solver) closeSession() {
	session := s.openSession()
	s.polled.interrupted.Store(true)
	session.Close()
	result := session.Result()
	s.outcome, s.session = &result, nil
}

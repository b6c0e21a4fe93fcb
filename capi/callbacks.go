package main

// #include "bridge.h"
import "C"

import (
	"context"
	"math"
	"sync/atomic"
	"time"
	"unsafe"

	"gosolver/gosolver"
)

// setCallback serves the functions in bridge.c that take a callback.
//
//export setCallback
func setCallback(handle C.gosolver_handle, kind C.int, function, user C.uintptr_t) C.int32_t {
	return edit(handle, func(s *solver) {
		require(function != 0, C.GOSOLVER_ERROR_NULL, "the callback is NULL")
		to, p := C.callback{function: function, user: user}, &s.problem
		switch kind {
		case C.CALLBACK_OBJECTIVE:
			p.Simulate, p.Residuals, p.Batch = objective(to), nil, nil
		case C.CALLBACK_BATCH:
			p.Simulate, p.Residuals, p.Batch = nil, nil, func(b *gosolver.Batch) error { return s.evaluate(to, b) }
		case C.CALLBACK_PROGRESS:
			p.Progress = s.progress(to)
		case C.CALLBACK_PROJECT:
			p.Sets = append(p.Sets, gosolver.ConvexSet{Project: projection(to)})
		case C.CALLBACK_INTERRUPT:
			s.interrupt = to
		case C.CALLBACK_CANCEL:
			s.cancel = to
		}
	})
}

// replyError returns the error that stands for a callback's reply in Go.
func replyError(callback string, reply C.int32_t) error {
	switch reply {
	case C.GOSOLVER_OK:
		return nil
	case C.GOSOLVER_STOP:
		return gosolver.ErrStop
	case C.GOSOLVER_INTERRUPT:
		return context.Canceled
	case C.GOSOLVER_ABORT, C.GOSOLVER_FAILED:
		return failure(C.GOSOLVER_ERROR_CALLBACK, "the %s reported an error", callback)
	}
	return failure(C.GOSOLVER_ERROR_CALLBACK, "the %s returned %d, which is no gosolver_reply", callback, reply)
}

func objective(to C.callback) func(x, c []float64) (float64, error) {
	return func(x, c []float64) (float64, error) {
		result := C.call_objective(to, C.int64_t(len(x)), doubles(x), C.int64_t(len(c)), doubles(c))
		if result.reply == C.GOSOLVER_FAILED {
			return math.NaN(), nil
		}
		return float64(result.f), replyError("objective", result.reply)
	}
}

func (s *solver) progress(to C.callback) func(gosolver.Progress) error {
	var step []byte
	return func(p gosolver.Progress) error {
		step = append(append(step[:0], p.Step...), 0)
		state := C.gosolver_progress{
			fun: C.double(p.Fun), maxcv: C.double(p.MaxCV), nfev: C.int64_t(p.NFev), nit: C.int64_t(p.NIt),
		}
		if p.R != nil {
			r := p.R
			s.reported.Store(&r)
			defer s.reported.Store(nil)
		}
		reply := C.call_progress(to, C.int64_t(len(p.X)), doubles(p.X), state, (*C.char)(unsafe.Pointer(&step[0])))
		return replyError("progress callback", reply)
	}
}

func projection(to C.callback) func(dst, x []float64) error {
	return func(dst, x []float64) error {
		return replyError("projection", C.call_project(to, C.int64_t(len(x)), doubles(x), doubles(dst)))
	}
}

// pollInterval is too short for a person to notice, and long enough that polling costs nothing.
const pollInterval = 20 * time.Millisecond

// polled is a context whose Err asks the interrupt callback. The solver calls Err often and never waits on Done.
type polled struct {
	context.Context
	to          C.callback
	started     time.Time
	next        atomic.Int64 // when to ask again, as a duration since started
	interrupted atomic.Bool
}

// context returns the context for a new run.
func (s *solver) context() context.Context {
	s.polled = &polled{Context: context.Background(), to: s.interrupt, started: time.Now()}
	return s.polled
}

func (p *polled) Err() error {
	if p.to.function != 0 && int64(time.Since(p.started)) >= p.next.Load() && !p.interrupted.Load() {
		if C.call_interrupt(p.to) != C.GOSOLVER_OK {
			p.interrupted.Store(true)
		}
		p.next.Store(int64(time.Since(p.started) + pollInterval))
	}
	if p.interrupted.Load() {
		return context.Canceled
	}
	return nil
}

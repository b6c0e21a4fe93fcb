// Command capi is libgosolver, when built with -buildmode=c-shared. gosolver.h documents its exports.
package main

// #include "bridge.h"
import "C"

import (
	"fmt"
	"sync"
	"sync/atomic"

	"gosolver/gosolver"
)

func main() {}

// solver is what a handle stands for.
type solver struct {
	busy       sync.Mutex // held through each call; it guards all fields but the atomic ones
	freed      bool
	problem    gosolver.Problem
	options    gosolver.Options
	interrupt  C.callback
	cancel     C.callback
	polled     *polled // the context of the latest run
	session    *gosolver.Session
	outcome    *gosolver.Result // nil before any run, and whenever the session has moved on
	steps      []string
	nresiduals int // that the residual callback writes

	batch     atomic.Pointer[openBatch] // set during a batch callback
	room      batchRoom
	reported  atomic.Pointer[[]float64] // the residuals of the best point, during a progress callback
	lastError atomic.Value              // a string
}

var (
	solvers    sync.Map // from a handle to its *solver
	lastHandle atomic.Uint64
)

// find returns the solver of a handle, or nil and an error code.
func find(handle C.gosolver_handle) (*solver, C.int32_t) {
	if handle == 0 {
		return nil, C.GOSOLVER_ERROR_NULL
	}
	if s, ok := solvers.Load(handle); ok {
		return s.(*solver), C.GOSOLVER_SUCCESS
	}
	return nil, C.GOSOLVER_ERROR_HANDLE
}

// shared runs the body of an export that is safe on a busy handle. It turns an error or a panic into a code.
func shared(handle C.gosolver_handle, body func(*solver) error) (code C.int32_t) {
	s, code := find(handle)
	if s == nil {
		return code
	}
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *callError:
			code = s.report(value)
		default:
			code = s.report(fmt.Errorf("panic: %v", value))
		}
	}()
	return s.report(body(s))
}

// alone runs the body of an export that needs the handle to itself.
func alone(handle C.gosolver_handle, body func(*solver) error) C.int32_t {
	return shared(handle, func(s *solver) error { return s.alone(body) })
}

func (s *solver) alone(body func(*solver) error) error {
	require(s.busy.TryLock(), C.GOSOLVER_ERROR_BUSY, "the solver is busy with another call")
	defer s.busy.Unlock()
	require(!s.freed, C.GOSOLVER_ERROR_HANDLE, "the handle was freed")
	return body(s)
}

// counted is alone for an export that returns a count.
func counted(handle C.gosolver_handle, body func(*solver) int) C.int64_t {
	var count int
	if code := alone(handle, func(s *solver) error { count = body(s); return nil }); code < 0 {
		return C.int64_t(code)
	}
	return C.int64_t(count)
}

// edit is alone for an export that changes the problem or the options.
func edit(handle C.gosolver_handle, body func(*solver)) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.requireNoSession()
		body(s)
		return nil
	})
}

//export gosolver_create
func gosolver_create(handle *C.gosolver_handle) C.int32_t {
	if handle == nil {
		return C.GOSOLVER_ERROR_NULL
	}
	*handle = C.gosolver_handle(lastHandle.Add(1))
	solvers.Store(*handle, &solver{options: gosolver.Options{}})
	return C.GOSOLVER_SUCCESS
}

//export gosolver_free
func gosolver_free(handle C.gosolver_handle) C.int32_t {
	return alone(handle, func(s *solver) error {
		s.freed = true
		solvers.Delete(handle)
		if s.session != nil {
			s.closeSession()
		}
		return nil
	})
}

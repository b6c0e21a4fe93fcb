package main

// #include "bridge.h"
import "C"

import (
	"slices"
	"sync"

	"gosolver/gosolver"
)

// openBatch is a batch while the batch callback has it. Any thread may answer it.
type openBatch struct {
	mutex   sync.Mutex
	batch   *gosolver.Batch // nil once the callback has returned
	untold  map[int]int     // from an id to its place in the batch
	resized bool
}

// evaluate hands a batch to the batch callback.
func (s *solver) evaluate(to C.callback, b *gosolver.Batch) error {
	k, n := b.Len(), len(s.problem.X0)
	x, ids, untold := s.room.take(k, n)
	open := &openBatch{batch: b, untold: untold}
	for i := range k {
		x, ids[i], open.untold[b.ID(i)] = append(x, b.X(i)...), C.int64_t(b.ID(i)), i
	}
	s.batch.Store(open)
	reply := C.call_batch(to, C.int64_t(k), C.int64_t(n), doubles(x), &ids[0])
	s.batch.Store(nil)
	open.mutex.Lock()
	defer open.mutex.Unlock()
	open.batch = nil
	done := len(open.untold) == 0 || b.Asynchronous() && (len(open.untold) < k || open.resized)
	if reply == C.GOSOLVER_OK && !done && !b.Stopping() {
		return failure(C.GOSOLVER_ERROR_CALLBACK, "the batch callback left %d of %d points untold", len(open.untold), k)
	}
	return replyError("batch callback", reply)
}

// batchRoom is the memory that one batch leaves to the next.
type batchRoom struct {
	x      []float64
	ids    []C.int64_t
	untold map[int]int
}

// take returns room for k points of n coordinates, k ids and an empty map.
func (r *batchRoom) take(k, n int) ([]float64, []C.int64_t, map[int]int) {
	if len(r.ids) < k {
		*r = batchRoom{ids: make([]C.int64_t, k), untold: make(map[int]int, k)}
	}
	r.x = slices.Grow(r.x[:0], k*n)
	clear(r.untold)
	return r.x, r.ids[:k], r.untold
}

// use runs body while the batch is certain to stay open.
func (o *openBatch) use(body func(*gosolver.Batch) error) error {
	if o != nil {
		o.mutex.Lock()
		defer o.mutex.Unlock()
	}
	require(o != nil && o.batch != nil, C.GOSOLVER_ERROR_STATE, "no batch callback is in progress")
	return body(o.batch)
}

// tell takes all of the answers or none.
func (o *openBatch) tell(answers []gosolver.Answer) error {
	return o.use(func(b *gosolver.Batch) (err error) {
		o.requireFresh(answers)
		for _, a := range answers {
			// If the checkpoint fails, the answers that follow still count.
			i := o.untold[a.ID]
			if failed := tellOne(b, i, a); failed != nil {
				err = failed
			}
			if b.Told(i) {
				delete(o.untold, a.ID)
			}
		}
		return err
	})
}

func tellOne(b *gosolver.Batch, i int, a gosolver.Answer) error {
	if a.R != nil {
		return b.TellResiduals(i, a.R, a.C)
	}
	return b.Tell(i, a.Fun, a.C)
}

func (o *openBatch) requireFresh(answers []gosolver.Answer) {
	if len(answers) == 1 {
		o.requireUntold(answers[0].ID)
		return
	}
	seen := map[int]bool{}
	for _, a := range answers {
		o.requireUntold(a.ID)
		require(!seen[a.ID], C.GOSOLVER_ERROR_INPUT, "point %d is told twice", a.ID)
		seen[a.ID] = true
	}
}

func (o *openBatch) requireUntold(id int) {
	if _, untold := o.untold[id]; !untold {
		panic(failure(C.GOSOLVER_ERROR_INPUT, "point %d is not in the batch, or was told before", id))
	}
}

//export gosolver_abort
func gosolver_abort(handle C.gosolver_handle, id C.int64_t) C.int32_t {
	return shared(handle, func(s *solver) error {
		open := s.batch.Load()
		return open.use(func(b *gosolver.Batch) error {
			open.requireUntold(int(id))
			defer delete(open.untold, int(id))
			return b.Abort(open.untold[int(id)], replyError("objective", C.GOSOLVER_ABORT))
		})
	})
}

//export gosolver_stopping
func gosolver_stopping(handle C.gosolver_handle) C.int32_t {
	var stopping bool
	code := shared(handle, func(s *solver) error {
		return s.batch.Load().use(func(b *gosolver.Batch) error { stopping = b.Stopping(); return nil })
	})
	if code < 0 {
		return code
	}
	return flag(stopping)
}

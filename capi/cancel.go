package main

// #include "bridge.h"
import "C"

import (
	"context"
	"time"

	"gosolver/gosolver"
)

// runnable returns the problem, with a function that the cancel callback can end if there is one.
func (s *solver) runnable() gosolver.Problem {
	p := s.problem
	if s.cancel.function != 0 {
		p.SimulateContext, p.ResidualsContext = cancellable(s.cancel, p.Simulate), cancellable(s.cancel, p.Residuals)
		p.Simulate, p.Residuals = nil, nil
	}
	return p
}

// cancellable calls the callback from the end of the context until f returns. A single call might come before f has
// started what it is to end.
func cancellable[T any](to C.callback, f func(x, c []float64) (T, error)) func(context.Context, []float64,
	[]float64) (T, error) {
	if f == nil {
		return nil
	}
	return func(ctx context.Context, x, c []float64) (T, error) {
		returned, silent := make(chan struct{}), make(chan struct{})
		stop := context.AfterFunc(ctx, func() {
			defer close(silent)
			for {
				C.call_cancel(to, doubles(x))
				select {
				case <-returned:
					return
				case <-time.After(pollInterval):
				}
			}
		})
		defer func() {
			if close(returned); !stop() {
				<-silent
			}
		}()
		return f(x, c)
	}
}

package gosolver

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/workers"
)

// Session is a run whose evaluations happen elsewhere: ask for points, and tell their values when they are known.
// It asks for the same points as Minimize.
//
// The method works only inside NewSession, Close and the Tell that completes a batch. Callbacks and ctx.Err run on the
// goroutine of that call. A session is safe for concurrent use, and may be used from its own callbacks.
//
// With the option asynchronous, every Tell lets the method work, and it tops the waiting points up to batch_size.
// Calls of Tell and Resize then wait for each other, so a callback must make neither.
type Session struct {
	ctx       context.Context
	callbacks Problem
	variables []Variable
	bars      barMaker // with the user's own loss
	relay     relay
	cancel    context.CancelFunc // stops the method

	asynchronous bool
	turn         sync.Mutex // held through an asynchronous Tell

	mutex        sync.Mutex
	batch        *eval.Batch // nil while the method works, and once it has ended
	result       Result      // valid while batch is nil
	done, closed bool
}

// NewSession starts a run, or resumes the one in the checkpoint. It ignores the problem's Func, Simulate, Residuals
// and Batch, except that Residuals or a Loss makes the run a fit.
// Errors are those of Minimize. Close the session to free its checkpoint at once; one that is dropped is freed in time.
func NewSession(ctx context.Context, problem Problem, options Options) (*Session, error) {
	r := newRelay()
	redirected := r.redirect(problem)
	p, err := newPlan(&redirected, options)
	if err != nil {
		return nil, err
	}
	if p.options.Has("eval_timeout") {
		return nil, invalid("a session evaluates nothing, so it cannot end an evaluation after eval_timeout: " +
			"end it yourself, and tell NaN")
	}
	inner, cancel := context.WithCancel(context.Background())
	s := &Session{ctx: ctx, variables: p.variables,
		callbacks: Problem{Progress: problem.Progress, Loss: problem.Loss}, bars: p.bars, relay: r,
		cancel: cancel, asynchronous: p.config.Asynchronous}
	s.bars.loss, _ = problem.loss() // the plan has checked it
	for _, set := range problem.Sets {
		s.callbacks.Sets = append(s.callbacks.Sets, valueOf(set))
	}
	runtime.AddCleanup(s, func(dropped chan struct{}) { close(dropped) }, r.dropped)
	s.watch()
	go r.serve(inner, p)
	if err := s.await(); err != nil {
		return nil, err
	}
	return s, nil
}

// Ask returns the points that wait for their values, at most batch_size of them. Asking again gives the same points,
// less those told. There are none once the session is done, or while a Tell on another goroutine works out the next.
func (s *Session) Ask() (points []Point) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i := 0; s.batch != nil && i < s.batch.Len(); i++ {
		if !s.batch.Told(i) {
			points = append(points, Point{s.batch.ID(i), slices.Clone(s.batch.X(i)), s.batch.Step(i)})
		}
	}
	return points
}

// Tell gives the values of some or all of the points that wait, in any order. With a checkpoint they are on disk when
// it returns. If an answer is wrong, the error wraps ErrInput and none is taken. So it is if the loss
// fails on it. Any other error has ended the run.
func (s *Session) Tell(answers ...Answer) error {
	answers, err := priced(answers, s.bars.loss)
	if err != nil {
		return err
	}
	return s.advance(func() (bool, error) { return s.take(answers) })
}

// Resize changes the batch_size of an asynchronous session, to follow workers that come and go. Points that wait stay.
// Errors are those of Tell.
func (s *Session) Resize(size int) error {
	return s.advance(func() (bool, error) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if s.batch == nil {
			return false, nil
		}
		if err := s.batch.Resize(size); err != nil || !eval.Moved(s.batch) {
			return false, err
		}
		s.release()
		return true, nil
	})
}

// advance makes a change to the batch, and lets the method work if that completes it.
func (s *Session) advance(change func() (complete bool, err error)) error {
	if s.asynchronous {
		s.turn.Lock()
		defer s.turn.Unlock()
	}
	complete, err := change()
	if !complete {
		return err
	}
	s.watch()
	s.relay.replies <- nil
	return s.await()
}

// take stores the answers, and reports whether the method's turn has come.
func (s *Session) take(answers []Answer) (complete bool, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch {
	case len(answers) == 0:
		return false, nil
	case s.done:
		return false, invalid("the session has ended (%s), so it takes no more values", s.result.Reason)
	case s.batch == nil:
		return false, invalid("no point waits for its value while the session works out the next")
	}
	indices, waiting, err := match(s.batch, answers)
	if err != nil {
		return false, err
	}
	for k, answer := range answers {
		// The batch keeps a failure of the checkpoint, and ends the run with it.
		complete = eval.TellPriced(s.batch, indices[k], answer.Fun, answer.R, answer.C) != nil || complete
	}
	if complete = complete || waiting == 0 || s.asynchronous; complete {
		s.release()
	}
	return complete, nil
}

// release gives up the batch, whose state stands for the result until the method has had its turn.
func (s *Session) release() { s.result, s.batch = s.snapshot(), nil }

func (s *Session) snapshot() Result {
	r := eval.Snapshot(s.batch)
	return s.bars.publish(r, s.bars.estimate(r))
}

// Done reports whether the run has ended.
func (s *Session) Done() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.done
}

// Result returns the outcome, or the state so far with the reason Running.
func (s *Session) Result() (r Result) {
	defer func() { r.Variables = s.variables }()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.batch != nil {
		return s.snapshot()
	}
	r = s.result
	r.X, r.C = slices.Clone(r.X), slices.Clone(r.C)
	return r
}

// Close ends a run that is not done, with the reason Interrupted. If another call is in progress, that one sees the
// run to its end.
func (s *Session) Close() {
	s.mutex.Lock()
	waiting := s.batch != nil
	if s.closed = true; waiting {
		s.release()
	}
	s.mutex.Unlock()
	if s.cancel(); waiting {
		s.relay.replies <- context.Canceled
		_ = s.await() // the interruption that was asked for
	}
}

// watch passes the end of the user's context on to the method.
func (s *Session) watch() {
	if s.ctx.Err() != nil {
		s.cancel()
	}
}

// await serves the method until it has a batch or has ended, and returns the error that it ended with.
func (s *Session) await() error {
	ticker := time.NewTicker(workers.PollEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			s.watch()
		case e := <-s.relay.events:
			if e.call != nil {
				s.relay.replies <- stop.Protect(func() error { return e.call(&s.callbacks) })
			} else if !s.settle(e) {
				s.relay.replies <- context.Canceled
			} else if errors.Is(e.err, context.Canceled) && s.ctx.Err() != nil {
				return s.ctx.Err()
			} else {
				return e.err
			}
		}
	}
}

// settle takes a batch or the end of the run. It declines a batch if the session was closed meanwhile.
func (s *Session) settle(e event) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if e.batch != nil && s.closed {
		return false
	}
	s.batch, s.result, s.done = e.batch, e.result, e.batch == nil
	return true
}

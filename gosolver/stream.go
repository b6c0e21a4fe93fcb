package gosolver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gosolver/gosolver/internal/eval"
)

// pollEvery is how often a wait asks ctx.Err. Polling lets ctx be one that looks for signals, which only the calling
// thread can do in some hosts.
const pollEvery = 20 * time.Millisecond

// stream evaluates each point on a goroutine of its own, which may go on while the method works, and can be cancelled.
type stream struct {
	function function
	workers  int
	timeout  time.Duration

	run, calls context.Context // the user's, and that of all calls
	cancel     context.CancelFunc
	running    map[int]bool // ids
	finished   chan finished
	expired    int
}

type finished struct {
	outcome
	id                 int
	expired, cancelled bool
}

func newStream(ctx context.Context, f function, workers int, timeout time.Duration) *stream {
	s := &stream{function: f, workers: workers, timeout: timeout, run: ctx, running: map[int]bool{},
		finished: make(chan finished, workers)}
	s.calls, s.cancel = context.WithCancel(ctx)
	return s
}

// evaluate gives an asynchronous batch back as soon as it has told a point.
func (s *stream) evaluate(b *eval.Batch) error {
	ticker := time.NewTicker(pollEvery)
	defer ticker.Stop()
	places := make(map[int]int, b.Len())
	for i := range b.Len() {
		places[b.ID(i)] = i
	}
	for next := 0; ; {
		for ; next < b.Len() && len(s.running) < s.workers && !b.Stopping(); next++ {
			if !s.running[b.ID(next)] && !b.Told(next) {
				s.start(b.ID(next), b.X(next))
			}
		}
		if len(s.running) == 0 {
			return nil
		}
		select {
		case <-ticker.C:
			if s.run.Err() != nil {
				s.cancel()
			}
		case first := <-s.finished:
			told := s.tell(b, places, first)
			for len(s.finished) > 0 {
				told = s.tell(b, places, <-s.finished) || told
			}
			if told && b.Asynchronous() {
				return nil
			}
		}
	}
}

func (s *stream) start(id int, x []float64) {
	buffer := append(slices.Clone(x), make([]float64, s.function.m)...)
	s.running[id] = true
	go func() {
		ctx, cancel := context.WithTimeout(s.calls, s.timeout)
		defer cancel()
		o := s.function.at(ctx, buffer)
		o.r = slices.Clone(o.r) // the function may reuse their storage
		ended := s.function.cancel && ctx.Err() != nil
		cancelled := ended && s.calls.Err() != nil
		s.finished <- finished{o, id, ended && !cancelled, cancelled}
	}()
}

// tell passes on a call's outcome, unless the end of the run has cut the call short, and reports whether it did.
func (s *stream) tell(b *eval.Batch, places map[int]int, f finished) bool {
	delete(s.running, f.id)
	if f.cancelled {
		return false
	}
	if f.expired {
		f.outcome = outcome{f: math.NaN()}
		s.expired++
	}
	s.function.tell(b, places[f.id], f.outcome)
	return true
}

// close ends the calls that the run has left behind, waits for them, and adds its remarks to the result.
func (s *stream) close(r *Result) {
	s.cancel()
	for range len(s.running) {
		<-s.finished
	}
	if s.expired > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of the evaluations ran for more than %g s (eval_timeout), "+
			"and counted as failed.", s.expired, s.timeout.Seconds()))
	}
}

// seconds returns a duration, or one of over a century if s is longer.
func seconds(s float64) time.Duration {
	return time.Duration(min(s*float64(time.Second), math.MaxInt64/2))
}

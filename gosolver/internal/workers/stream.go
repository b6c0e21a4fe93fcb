package workers

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gosolver/gosolver/internal/eval"
)

// PollEvery is how often a wait asks ctx.Err. Polling lets ctx be one that looks for signals, which only the calling
// thread can do in some hosts.
const PollEvery = 20 * time.Millisecond

// Stream evaluates each point on a goroutine of its own, which may go on while the method works, and can be cancelled.
type Stream struct {
	function Function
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

// NewStream returns a stream that ends each call after the timeout, if the function allows that.
func NewStream(ctx context.Context, f Function, workers int, timeout time.Duration) *Stream {
	s := &Stream{function: f, workers: workers, timeout: timeout, run: ctx, running: map[int]bool{},
		finished: make(chan finished, workers)}
	s.calls, s.cancel = context.WithCancel(ctx)
	return s
}

// Evaluate gives an asynchronous batch back as soon as it has told a point.
func (s *Stream) Evaluate(b *eval.Batch) error {
	ticker := time.NewTicker(PollEvery)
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

func (s *Stream) start(id int, x []float64) {
	buffer := append(slices.Clone(x), make([]float64, s.function.M)...)
	s.running[id] = true
	go func() {
		ctx, cancel := context.WithTimeout(s.calls, s.timeout)
		defer cancel()
		o := s.function.at(ctx, buffer)
		o.r = slices.Clone(o.r) // the function may reuse their storage
		ended := s.function.Cancel && ctx.Err() != nil
		cancelled := ended && s.calls.Err() != nil
		s.finished <- finished{o, id, ended && !cancelled, cancelled}
	}()
}

// tell passes on a call's outcome, unless the end of the run has cut the call short, and reports whether it did.
func (s *Stream) tell(b *eval.Batch, places map[int]int, f finished) bool {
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

// Close ends the calls that the run has left behind, waits for them, and returns its remarks for the result.
func (s *Stream) Close() (warnings []string) {
	s.cancel()
	for range len(s.running) {
		<-s.finished
	}
	if s.expired > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the evaluations ran for more than %g s (eval_timeout), "+
			"and counted as failed.", s.expired, s.timeout.Seconds()))
	}
	return warnings
}

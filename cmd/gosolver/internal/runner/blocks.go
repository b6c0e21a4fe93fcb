package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/gosolver"
)

// blocks answers batches with one run of the program for each block of points. In an asynchronous run, those go on
// while the method works.
type blocks struct {
	evaluator     *evaluator
	size, workers int

	ctx      context.Context
	cancel   context.CancelFunc
	away     map[int]bool // the ids of the points under way
	running  int
	finished chan block
}

// block is what one run of the program has come to. It may lack the outcomes of its last points if there is an error.
type block struct {
	ids      []int
	outcomes []job.Outcome
	err      error
}

func newBlocks(ctx context.Context, e *evaluator, size, workers int) *blocks {
	s := &blocks{evaluator: e, size: size, workers: workers, away: map[int]bool{}, finished: make(chan block, workers)}
	s.ctx, s.cancel = context.WithCancel(ctx)
	return s
}

// evaluate gives an asynchronous batch back once a block is told. After an error it waits for all, since the run will
// not ask for them again.
func (s *blocks) evaluate(b *gosolver.Batch) (err error) {
	places := make(map[int]int, b.Len())
	var waiting []int
	for i := range b.Len() {
		if places[b.ID(i)] = i; !b.Told(i) && !s.away[b.ID(i)] {
			waiting = append(waiting, i)
		}
	}
	for {
		for len(waiting) > 0 && s.running < s.workers && !b.Stopping() {
			taken := min(s.size, len(waiting))
			s.start(b, waiting[:taken])
			waiting = waiting[taken:]
		}
		if s.running == 0 {
			return err
		}
		for more := true; more; more = len(s.finished) > 0 {
			// The end of the budget must not hide a real error.
			if next := s.tell(b, places, <-s.finished); err == nil || errors.Is(err, gosolver.ErrStop) {
				err = cmp.Or(next, err)
			}
		}
		if err == nil && b.Asynchronous() {
			return nil
		}
	}
}

func (s *blocks) start(b *gosolver.Batch, places []int) {
	ids, points := make([]int, len(places)), make([][]float64, len(places))
	for k, i := range places {
		ids[k], points[k] = b.ID(i), slices.Clone(b.X(i)) // the run may outlast the batch
		s.away[ids[k]] = true
	}
	s.running++
	go func() {
		outcomes, err := s.evaluator.evaluate(s.ctx, points)
		s.finished <- block{ids, outcomes, err}
	}()
}

func (s *blocks) tell(b *gosolver.Batch, places map[int]int, done block) error {
	s.running--
	for _, id := range done.ids {
		delete(s.away, id)
	}
	for k, o := range done.outcomes {
		done.err = cmp.Or(done.err, b.Tell(places[done.ids[k]], o.Fun, o.C))
	}
	return done.err
}

// close ends the runs of the program that were left behind, and waits for them.
func (s *blocks) close() {
	s.cancel()
	for range s.running {
		<-s.finished
	}
}

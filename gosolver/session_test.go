package gosolver_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"testing"

	"gosolver/gosolver"
)

func TestSessionAsksForThePointsOfMinimize(t *testing.T) {
	o := options{"maxfev": 61, "batch_size": 4}
	want, seen := solve(t, valley(), o)
	s := start(t, valley(), o)
	for !s.Done() {
		for _, p := range slices.Backward(s.Ask()) {
			if err := s.Tell(gosolver.Answer{X: p.X, Fun: rosenbrock(p.X)}); err != nil {
				t.Fatal(err)
			}
		}
	}
	wantPoints(t, points(s.Result().History), seen)
	wantEnd(t, s.Result(), want.Reason, want.NFev)
	wantError(t, s.Tell(gosolver.Answer{}), gosolver.ErrInput, "has ended")
}

func TestWrongAnswerChangesNothing(t *testing.T) {
	s, asked := wideBatch(t, options{})
	tell(t, s, asked[1])
	good := gosolver.Answer{ID: asked[0].ID}
	for _, c := range []struct {
		wrong gosolver.Answer
		words string
	}{
		{good, "already told"},
		{gosolver.Answer{ID: 0}, "already told"},
		{gosolver.Answer{X: asked[1].X}, "already told"},
		{gosolver.Answer{X: valley().X0}, "already told"},
		{gosolver.Answer{ID: 99}, "unknown"},
		{gosolver.Answer{ID: -1}, "unknown"},
		{gosolver.Answer{X: []float64{7}}, "unknown"},
		{gosolver.Answer{ID: asked[2].ID, C: []float64{1}}, "0 nonlinear constraints"},
	} {
		wantError(t, s.Tell(good, c.wrong), gosolver.ErrInput, c.words)
		if wantEnd(t, s.Result(), gosolver.Running, 2); len(s.Ask()) != 3 {
			t.Errorf("after %v, %d points wait", c.wrong, len(s.Ask()))
		}
	}
}

func TestCloseKeepsWhatWasTold(t *testing.T) {
	s, asked := wideBatch(t, options{})
	tell(t, s, asked[2])
	before := s.Result()
	s.Close()
	s.Close()
	wantEnd(t, s.Result(), gosolver.Interrupted, 2)
	for _, r := range []gosolver.Result{before, s.Result()} {
		if !slices.Equal(r.X, asked[2].X) || r.Fun != rosenbrock(r.X) || r.History.Len() != 2 {
			t.Errorf("%v: got %v at %v", r.Reason, r.Fun, r.X)
		}
	}
	if !s.Done() || s.Ask() != nil {
		t.Error("a closed session goes on")
	}
}

func TestCallbackMayUseItsSession(t *testing.T) {
	var s *gosolver.Session
	p := valley()
	p.Progress = func(state gosolver.Progress) error {
		wantEnd(t, s.Result(), gosolver.Running, state.NFev)
		wantError(t, s.Tell(gosolver.Answer{}), gosolver.ErrInput, "no point waits")
		s.Close()
		return nil
	}
	for s = start(t, p, nil); !s.Done(); {
		asked := s.Ask()[0]
		if err := s.Tell(gosolver.Answer{ID: asked.ID, Fun: rosenbrock(asked.X)}); err != nil {
			wantError(t, err, context.Canceled, "")
		}
	}
	if s.Result().Reason != gosolver.Interrupted {
		t.Error(s.Result().Message)
	}
}

func TestSessionCallbacksRunOnTheCaller(t *testing.T) {
	p, ended := valley(), make(chan bool)
	p.Sets = []gosolver.Set{&gosolver.ConvexSet{Project: func(_, _ []float64) error {
		runtime.Goexit() // ends whichever goroutine runs it
		return nil
	}}}
	go func() {
		returned := false
		defer func() { ended <- returned }()
		_, _ = gosolver.NewSession(t.Context(), p, nil)
		returned = true
	}()
	if <-ended {
		t.Error("the projection ran elsewhere")
	}
}

func TestSessionReportsFailingCallback(t *testing.T) {
	p := valley()
	p.Sets = []gosolver.Set{gosolver.ConvexSet{Project: func(_, _ []float64) error { panic(errCrashed) }}}
	_, err := gosolver.NewSession(t.Context(), p, nil)
	wantError(t, err, errCrashed, "panic")
}

func TestSessionEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s, err := gosolver.NewSession(ctx, valley(), nil)
	if cancel(); err != nil {
		t.Fatal(err)
	}
	wantError(t, s.Tell(gosolver.Answer{Fun: 3}), context.Canceled, "")
	wantEnd(t, s.Result(), gosolver.Interrupted, 1)
}

func TestSessionTakesAnswersFromManyGoroutines(t *testing.T) {
	s := start(t, valley(), options{"maxfev": 50, "batch_size": 8})
	for !s.Done() {
		var group sync.WaitGroup
		for _, p := range s.Ask() {
			group.Go(func() {
				if err := s.Tell(gosolver.Answer{ID: p.ID, Fun: rosenbrock(p.X)}); err != nil || s.Result().NFev == 0 {
					t.Error(err)
				}
			})
		}
		group.Wait()
	}
	wantEnd(t, s.Result(), gosolver.MaxFev, 50)
}

func TestDroppedSessionsFreeTheirGoroutinesAndCheckpoints(t *testing.T) {
	before, path := runtime.NumGoroutine(), newPath(t)
	for i := range 1000 {
		var s *gosolver.Session
		p, o := valley(), options{}
		p.Progress = func(gosolver.Progress) error { return errors.New(s.Result().Message) } // a cycle
		if i == 0 {
			o["checkpoint"] = path
		}
		s, _ = gosolver.NewSession(t.Context(), p, o)
	}
	waitForGoroutines(t, before)
	start(t, valley(), options{"checkpoint": path})
}

package gosolver_test

import (
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/method"
)

func TestWorkersDoNotChangeThePoints(t *testing.T) {
	for _, maxfev := range []int{1, 2, 7, 50} {
		_, serial := solve(t, valley(), options{"maxfev": maxfev, "batch_size": 5})
		parallel, _ := solve(t, valley(), options{"maxfev": maxfev, "workers": 5})
		wantEnd(t, parallel, gosolver.MaxFev, maxfev)
		wantPoints(t, points(parallel.History), serial)
	}
}

func TestWorkersRunAtOnce(t *testing.T) {
	var meeting sync.WaitGroup
	meeting.Add(4)
	p := problem{X0: []float64{1, 2}, Func: func(x []float64) float64 {
		if x[0] != 1 || x[1] != 2 {
			meeting.Done()
			meeting.Wait()
		}
		return nan
	}}
	r, _ := gosolver.Minimize(t.Context(), p, options{"workers": 4, "maxfev": 5})
	wantEnd(t, r, gosolver.Failed, 5)
}

func TestBatchFunctionMayTellInAnyOrder(t *testing.T) {
	o := options{"maxfev": 40, "batch_size": 4}
	_, want := solve(t, valley(), o)
	r, err := gosolver.Minimize(t.Context(), problem{X0: valley().X0, Batch: func(b *gosolver.Batch) (err error) {
		for i := b.Len() - 1; i >= 0 && err == nil; i-- {
			err = b.Tell(i, rosenbrock(b.X(i)), nil)
		}
		return err
	}}, o)
	if wantPoints(t, points(r.History), want); err != nil {
		t.Error(err)
	}
}

func TestEveryExitKeepsTheBestPoint(t *testing.T) {
	const last = 20
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		reason gosolver.Reason
		err    error
		act    func() error
	}{
		{gosolver.Error, errCrashed, func() error { return errCrashed }},
		{gosolver.Error, errCrashed, func() error { panic(errCrashed) }},
		{gosolver.Callback, nil, func() error { return gosolver.ErrStop }},
		{gosolver.Interrupted, context.Canceled, func() error { cancel(); return nil }},
	} {
		var values []float64
		r, err := gosolver.Minimize(ctx, problem{X0: valley().X0, Simulate: func(x, _ []float64) (float64, error) {
			if len(values) == last-1 {
				return nan, c.act()
			}
			values = append(values, rosenbrock(x))
			return rosenbrock(x), nil
		}}, nil)
		if c.err != nil || err != nil {
			wantError(t, err, c.err, "")
		}
		if wantEnd(t, r, c.reason, last); r.Fun != slices.Min(values) || r.Fun != rosenbrock(r.X) {
			t.Errorf("%v: got %g, want %g", c.reason, r.Fun, slices.Min(values))
		}
	}
}

func TestSkippedErrorsAreFailuresAndTheFirstIsReported(t *testing.T) {
	p := problem{X0: []float64{1, 2}, Func: func([]float64) float64 { panic(errCrashed) }}
	r, err := gosolver.Minimize(t.Context(), p, options{"on_error": "skip", "maxfev": 9, "workers": 2})
	wantEnd(t, r, gosolver.Failed, 9)
	wantError(t, r.FirstError, errCrashed, "minimize_test.go")
	if err != nil || r.NFail != 9 || len(r.Warnings) != 1 || !slices.Equal(r.X, p.X0) || !math.IsNaN(r.Fun) {
		t.Errorf("got %+v and %v", r, err)
	}
}

func TestTimeLimit(t *testing.T) {
	r, _ := solve(t, valley(), options{"maxtime": time.Nanosecond})
	wantEnd(t, r, gosolver.MaxTime, 0)
	r, _ = solve(t, valley(), options{"maxtime": inf, "maxfev": 3})
	wantEnd(t, r, gosolver.MaxFev, 3)
}

func TestObjectiveMayOverwriteItsPointAndRunTheSolver(t *testing.T) {
	p, o := valley(), options{"maxfev": 30}
	_, want := solve(t, p, o)
	p.Func = func(x []float64) float64 {
		defer clear(x)
		solve(t, valley(), options{"maxfev": 3})
		return rosenbrock(x)
	}
	_, seen := solve(t, p, o)
	if wantPoints(t, seen, want); !reflect.DeepEqual(p.X0, valley().X0) {
		t.Errorf("X0 became %v", p.X0)
	}
}

func TestInfeasibleStartIsProjected(t *testing.T) {
	p := problem{X0: []float64{5, 1}, Upper: []float64{2, 1e20}, Func: rosenbrock}
	r, seen := solve(t, p, options{"maxfev": 1})
	if wantPoints(t, seen, [][]float64{{2, 1}}); !r.Projected || !strings.Contains(r.Message, "projected") {
		t.Error(r.Message)
	}
	p.Linear = []gosolver.Row{{A: []float64{1, 0}, Lower: 3, Upper: inf}}
	r, _ = solve(t, p, nil)
	wantEnd(t, r, gosolver.Infeasible, 0)
}

func TestRunsLeakNoGoroutinesOrMemory(t *testing.T) {
	held := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	goroutines, before := runtime.NumGoroutine(), held()
	for range 1000 {
		solve(t, valley(), options{"maxfev": 6, "workers": 3})
		s, _ := gosolver.NewSession(t.Context(), valley(), nil)
		s.Close()
	}
	waitForGoroutines(t, goroutines)
	if grown := held() - before; grown > 1<<20 {
		t.Errorf("the heap grew by %d bytes", grown)
	}
}

// Under the race detector, this finds any state that the numerics share between runs.
func TestConcurrentRunsShareNothing(t *testing.T) {
	for _, m := range method.All {
		for _, p := range []problem{rough(m.Takes), valley(), noisyValley()} {
			var results [2]gosolver.Result
			var group sync.WaitGroup
			for i := range results {
				group.Go(func() {
					o := options{"method": m.Name, "workers": 2, "maxfev": 400, "on_error": "skip"}
					results[i], _ = gosolver.Minimize(t.Context(), p, o)
				})
			}
			group.Wait()
			if wantPoints(t, points(results[0].History), points(results[1].History)); results[0].NFev < 20 {
				t.Errorf("%s: %s", m.Name, results[0].Message)
			}
		}
	}
}

func noisyValley() problem {
	p := valley()
	p.Func = func(x []float64) float64 { return rosenbrock(x) + math.Sin(1e12*rosenbrock(x)) }
	return p
}

package gosolver_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gosolver/gosolver"
)

func TestAnAsynchronousRunCountsEveryCall(t *testing.T) {
	for _, c := range []struct {
		name   string
		value  any
		reason gosolver.Reason
	}{{"maxfev", 47, gosolver.MaxFev}, {"f_target", 10.0, gosolver.Target}, {"maxiter", 9, gosolver.MaxIter},
		{"maxfev", 20_000, gosolver.Converged}} {
		r, seen := solve(t, valley(), options{"asynchronous": true, "workers": 5, c.name: c.value})
		wantEnd(t, r, c.reason, len(seen))
	}
}

func TestAnAsynchronousRunResumesOnOtherWorkersWithALargerBudget(t *testing.T) {
	o := options{"asynchronous": true, "checkpoint": quickPath(t)}
	var last gosolver.Result
	for _, workers := range []int{4, 7, 2} {
		o["workers"], o["maxfev"] = workers, last.NFev+40
		r, _ := solve(t, valley(), o)
		if r.NReplayed != last.NFev || len(r.Warnings) > 0 {
			t.Fatalf("%d of %d were replayed, with %q", r.NReplayed, last.NFev, r.Warnings)
		}
		wantPoints(t, points(r.History)[:last.NFev], points(last.History))
		last = r
	}
	wantPoints(t, points(load(t, o["checkpoint"].(string)).Result.History), points(last.History))
	o["maxfev"] = 30
	if r, seen := solve(t, valley(), o); len(seen) > 0 || r.Fun != last.Fun {
		t.Errorf("a smaller budget made %d evaluations, and gives %g for %g", len(seen), r.Fun, last.Fun)
	}
}

func TestACheckpointOfTheOtherModeBecomesKnownPoints(t *testing.T) {
	for _, first := range []bool{false, true} {
		o := options{"asynchronous": first, "workers": 4, "maxfev": 60, "checkpoint": quickPath(t)}
		before, _ := solve(t, valley(), o)
		o["asynchronous"] = !first
		if after, _ := solve(t, valley(), o); len(after.Warnings) != 1 || after.Fun > before.Fun {
			t.Errorf("the run went from %g to %g, with %q", before.Fun, after.Fun, after.Warnings)
		}
	}
}

// hanging returns the valley with a call that lasts until its context ends, and a count of the calls under way.
func hanging(call int64) (problem, *atomic.Int64) {
	var calls, running atomic.Int64
	return problem{X0: []float64{-1.2, 1}, SimulateContext: func(ctx context.Context, x, _ []float64) (float64, error) {
		running.Add(1)
		defer running.Add(-1)
		if calls.Add(1) == call {
			<-ctx.Done()
		}
		return rosenbrock(x), ctx.Err()
	}}, &running
}

func TestAnEvaluationThatHangsIsEnded(t *testing.T) {
	for _, o := range []options{{"eval_timeout": 300 * time.Millisecond}, {"eval_timeout": 0.3, "workers": 3},
		{"asynchronous": true, "workers": 4, "maxfev": 5000}} {
		p, running := hanging(4)
		r, err := gosolver.Minimize(t.Context(), p, o)
		timed := o["eval_timeout"] != nil
		if err != nil || !r.Success || r.Fun > 1e-9 || running.Load() != 0 || timed != (r.NFail > 0) ||
			timed != strings.Contains(strings.Join(r.Warnings, ""), "eval_timeout") {
			t.Errorf("%v: %v, %d failed, %d running, %q, %s", o, err, r.NFail, running.Load(), r.Warnings, r.Message)
		}
	}
}

func TestCancellingEndsTheEvaluationsUnderWay(t *testing.T) {
	for _, asynchronous := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		p, running := hanging(1)
		time.AfterFunc(20*time.Millisecond, cancel)
		r, err := gosolver.Minimize(ctx, p, options{"asynchronous": asynchronous})
		if !errors.Is(err, context.Canceled) || r.NFev != 0 || running.Load() != 0 {
			t.Errorf("%v, with %d evaluations and %d running", err, r.NFev, running.Load())
		}
	}
}

func TestAnErrorKeepsTheEvaluationsUnderWay(t *testing.T) {
	var calls atomic.Int64
	p := problem{X0: valley().X0, Simulate: func(x, _ []float64) (float64, error) {
		if calls.Add(1) == 20 {
			return 0, errCrashed
		}
		time.Sleep(time.Millisecond)
		return rosenbrock(x), nil
	}}
	o := options{"asynchronous": true, "workers": 4, "maxfev": 50, "checkpoint": quickPath(t)}
	r, err := gosolver.Minimize(t.Context(), p, o)
	if !errors.Is(err, errCrashed) || int64(r.NFev) != calls.Load() {
		t.Fatalf("%v, with %d of %d calls", err, r.NFev, calls.Load())
	}
	if again, err := gosolver.Minimize(t.Context(), p, o); err != nil || again.NReplayed != r.NFev-1 {
		t.Errorf("%v, with %d of %d replayed", err, again.NReplayed, r.NFev-1)
	}
}

func TestWhatCannotBeEndedOrOverlappedIsRefused(t *testing.T) {
	_, err := gosolver.Minimize(t.Context(), valley(), options{"eval_timeout": 1})
	wantError(t, err, gosolver.ErrInput, "SimulateContext")
	_, err = gosolver.NewSession(t.Context(), valley(), options{"eval_timeout": 1})
	wantError(t, err, gosolver.ErrInput, "tell NaN")
	_, err = gosolver.Minimize(t.Context(), valley(), options{"asynchronous": true, "method": "nsqn"})
	wantError(t, err, gosolver.ErrInput, `"nsqn"`)
	wantError(t, start(t, valley(), nil).Resize(2), gosolver.ErrInput, "asynchronous")
	wantError(t, start(t, valley(), options{"asynchronous": true}).Resize(0), gosolver.ErrInput, "from 1 to")
}

func TestAnAsynchronousSessionStaysFull(t *testing.T) {
	s := start(t, valley(), options{"asynchronous": true, "batch_size": 5})
	for _, size := range []int{5, 12, 3} {
		if err := s.Resize(size); err != nil {
			t.Fatal(err)
		}
		for range 60 {
			waiting := s.Ask()
			if tell(t, s, waiting[len(waiting)/2]); len(s.Ask()) != max(size, len(waiting)-1) {
				t.Fatalf("%d points wait after %d, with a batch size of %d", len(s.Ask()), len(waiting), size)
			}
		}
	}
}

func TestWorkersMayTellAnAsynchronousSessionAtOnce(t *testing.T) {
	s := start(t, valley(), options{"asynchronous": true, "batch_size": 6, "maxfev": 90})
	for !s.Done() {
		var group sync.WaitGroup
		for _, point := range s.Ask() {
			group.Go(func() {
				if err := s.Tell(gosolver.Answer{ID: point.ID, Fun: rosenbrock(point.X)}); err != nil {
					t.Error(err)
				}
			})
		}
		group.Wait()
	}
	wantEnd(t, s.Result(), gosolver.MaxFev, 90)
}

func TestNoiseIsAveragedAsynchronously(t *testing.T) {
	s, draws := start(t, problem{X0: []float64{3, -2, 1}}, options{"asynchronous": true, "batch_size": 8}), 0.0
	for waiting := s.Ask(); len(waiting) > 0; waiting = s.Ask() {
		draws++
		x, noise := waiting[0].X, math.Mod(math.Sin(draws)*1e5, 0.1)
		if err := s.Tell(gosolver.Answer{ID: waiting[0].ID, Fun: x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + noise}); err != nil {
			t.Fatal(err)
		}
	}
	if r := s.Result(); r.Landscape != "noisy" || math.Hypot(r.X[0], math.Hypot(r.X[1], r.X[2])) > 0.05 {
		t.Errorf("the run ends at %v, and finds f %s", r.X, r.Landscape)
	}
}

// onAClock runs a session to its end, with evaluations that take the given time.
func onAClock(t *testing.T, p problem, o options, takes func(gosolver.Point) float64) gosolver.Result {
	s, now, ends := start(t, p, o), 0.0, map[int]float64{}
	for waiting := s.Ask(); len(waiting) > 0; waiting = s.Ask() {
		for _, point := range waiting {
			ends[point.ID] = cmp.Or(ends[point.ID], now+takes(point))
		}
		first := slices.MinFunc(waiting, func(a, b gosolver.Point) int { return cmp.Compare(ends[a.ID], ends[b.ID]) })
		now = ends[first.ID]
		if err := s.Tell(gosolver.Answer{ID: first.ID, Fun: p.Func(first.X)}); err != nil {
			t.Fatal(err)
		}
	}
	return s.Result()
}

func aroundThree(x []float64) (sum float64) {
	for _, xi := range x {
		sum += (xi - 3) * (xi - 3)
	}
	return sum
}

func TestNoClaimRestsOnANeighbourThatIsOnlySlow(t *testing.T) {
	p := problem{X0: []float64{0, 0, 0}, Variables: slices.Repeat([]gosolver.Variable{{Integer: true}}, 3), Func: aroundThree}
	r := onAClock(t, p, options{"asynchronous": true, "batch_size": 4}, func(point gosolver.Point) float64 {
		if aroundThree(point.X) == 0 {
			return 1000
		}
		return 1
	})
	if !r.Success || r.Fun != 0 {
		t.Errorf("the run ends at %g: %s", r.Fun, r.Message)
	}
}

func TestTwinsAndSlowWorkersDoNotMisleadAMixedSearch(t *testing.T) {
	p := problem{X0: []float64{0, 0.5}, Variables: []gosolver.Variable{{Integer: true}, {}}, Func: aroundThree}
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		r := onAClock(t, p, options{"asynchronous": true, "batch_size": 8}, func(gosolver.Point) float64 {
			return math.Exp(1.5 * random.NormFloat64())
		})
		if !r.Success || r.Noise > 0 || r.Fun > 1e-12 {
			t.Errorf("seed %d ends at %g: %s", seed, r.Fun, r.Message)
		}
	}
}

package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/report"
	"gosolver/cmd/gosolver/internal/workspace"
	"gosolver/gosolver"
)

// bowl has its minimum at (1, 1). Its quirk may change the outcome of each call, counted from 1.
type bowl struct {
	quirk         func(ctx context.Context, call int64, o *job.Outcome)
	calls, widest atomic.Int64
}

func (b *bowl) Simulate(ctx context.Context, _ *workspace.Trial, points [][]float64) (all []job.Outcome, _ error) {
	b.widest.Store(max(b.widest.Load(), int64(len(points))))
	for _, x := range points {
		o := job.Outcome{Fun: (x[0]-1)*(x[0]-1) + (x[1]-1)*(x[1]-1)}
		if call := b.calls.Add(1); b.quirk != nil {
			b.quirk(ctx, call, &o)
		}
		all = append(all, o)
	}
	return all, nil
}

func solveBowl(t *testing.T, b *bowl, j job.Job) (gosolver.Result, error) {
	j.Problem.X0, j.Simulator, j.TempDir = []float64{3, 4}, b, t.TempDir()
	if j.Options == nil {
		j.Options = gosolver.Options{}
	}
	return Run(t.Context(), &j, report.NewLive(io.Discard, report.Silent))
}

func failing(at int64, err error) *bowl {
	return &bowl{quirk: func(_ context.Context, call int64, o *job.Outcome) {
		if call == at || at == 0 {
			o.Err = err
		}
	}}
}

var errBroken = errors.New("broken")

func TestAWrongSetupEndsTheRunAtOnce(t *testing.T) {
	for _, workers := range []int{1, 3} {
		b := failing(0, errBroken)
		_, err := solveBowl(t, b, job.Job{Options: gosolver.Options{"workers": workers}})
		if !strings.Contains(fmt.Sprint(err), "the first evaluation failed: broken") || b.calls.Load() > int64(workers) {
			t.Errorf("%d calls, and %v", b.calls.Load(), err)
		}
	}
}

func TestOtherFailuresAreFailedEvaluations(t *testing.T) {
	slow := &bowl{quirk: func(ctx context.Context, call int64, o *job.Outcome) {
		if call == 1 {
			<-ctx.Done()
			o.Err = context.Cause(ctx)
		}
	}}
	resumed := gosolver.Options{"checkpoint": filepath.Join(t.TempDir(), "run.jsonl"), "maxfev": 3}
	if _, err := solveBowl(t, new(bowl), job.Job{Options: resumed}); err != nil {
		t.Fatal(err)
	}
	delete(resumed, "maxfev")
	for b, given := range map[*bowl]gosolver.Options{
		failing(2, errBroken): nil, failing(1, job.ErrNoValue): nil, failing(1, errBroken): {"on_error": "skip"},
		failing(1, errBroken): resumed, slow: {"eval_timeout": 0.01},
	} {
		r, err := solveBowl(t, b, job.Job{Options: given})
		if err != nil || r.NFail != 1 || r.Fun > 1e-9 || r.FirstError == nil {
			t.Errorf("%v gives %d failures, %g and %v", given, r.NFail, r.Fun, err)
		}
	}
}

func TestFreeEvaluationsSpareTheBudget(t *testing.T) {
	b := &bowl{quirk: func(_ context.Context, call int64, o *job.Outcome) { o.Free = call <= 2 }}
	if r, err := solveBowl(t, b, job.Job{Budget: 3}); err != nil || r.NFev != 5 || r.Reason != gosolver.MaxFev {
		t.Error(r.NFev, r.Reason, err)
	}
}

func TestBlocks(t *testing.T) {
	b := new(bowl)
	if r, err := solveBowl(t, b, job.Job{Block: 3}); err != nil || r.Fun > 1e-9 || b.widest.Load() != 3 {
		t.Error(r.Fun, b.widest.Load(), err)
	}
}

func TestSeveralStartsShareTheBudget(t *testing.T) {
	b := new(bowl)
	r, err := solveBowl(t, b, job.Job{Starts: [][]float64{{9, 9}, {1, 1.5}}, Options: gosolver.Options{"maxfev": 4}})
	if err != nil || r.NFev != 4 || b.calls.Load() != 4 || math.Abs(r.Fun) > 0.25 {
		t.Error(r.NFev, b.calls.Load(), r.Fun, err)
	}
}

func TestAResumeEvaluatesNoStartAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.jsonl")
	run := func(maxfev int, calls int64) {
		t.Helper()
		b := new(bowl)
		if calls == int64(maxfev) {
			b = failing(1, job.ErrNoValue)
		}
		r, err := solveBowl(t, b, job.Job{Starts: [][]float64{{9, 9}, {1, 1.5}, {0.1, 3}},
			Options: gosolver.Options{"maxfev": maxfev, "checkpoint": path}})
		if err != nil || r.NFev != maxfev || r.NFail != 1 || b.calls.Load() != calls || r.Warnings != nil ||
			r.NReplayed != maxfev-int(calls) {
			t.Error(maxfev, r.NFev, r.NFail, r.NReplayed, b.calls.Load(), r.Warnings, err)
		}
	}
	run(5, 5)
	run(5, 0)
	run(7, 2)
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	run(5, 5)
}

func TestAResumeAmongTheStartsGoesOn(t *testing.T) {
	j := job.Job{Problem: gosolver.Problem{X0: []float64{9, 9}}, Starts: [][]float64{{9, 9}, {1, 1.5}, {0.1, 3}},
		Options: gosolver.Options{"maxfev": 5, "checkpoint": filepath.Join(t.TempDir(), "run.jsonl")}, TempDir: t.TempDir()}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	j.Simulator = &bowl{quirk: func(_ context.Context, call int64, o *job.Outcome) {
		if call > 2 {
			interrupt()
			o.Err = ctx.Err()
		}
	}}
	if r, err := Run(ctx, &j, report.NewLive(io.Discard, report.Silent)); !errors.Is(err, context.Canceled) || r.Fun != 0.25 {
		t.Error(r.Fun, err)
	}
	b := new(bowl)
	if r, err := solveBowl(t, b, j); err != nil || r.NFev != 5 || b.calls.Load() != 3 {
		t.Error(r.NFev, b.calls.Load(), err)
	}
}

func TestAKnownStartIsNotEvaluated(t *testing.T) {
	b := new(bowl)
	known := []gosolver.Record{{X: []float64{9, 9}, Fun: -1}}
	r, err := solveBowl(t, b, job.Job{Problem: gosolver.Problem{Known: known}, Starts: [][]float64{{9, 9}, {1, 1.5}},
		Options: gosolver.Options{"maxiter": 0}})
	if err != nil || r.Fun != -1 || b.calls.Load() != 1 {
		t.Error(r.Fun, b.calls.Load(), err)
	}
}

package runner

import (
	"context"
	"errors"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/gosolver"
)

func inBlocks(more gosolver.Options) job.Job {
	more["asynchronous"], more["workers"] = true, 3
	return job.Job{Block: 2, Options: more}
}

func TestASlowBlockHoldsUpNoOtherInAnAsynchronousRun(t *testing.T) {
	const slow, overtaking = 10, 20
	overtaken := make(chan struct{})
	b := &bowl{quirk: func(_ context.Context, call int64, _ *job.Outcome) {
		time.Sleep(time.Millisecond) // or one worker could spend the budget before the others are scheduled
		switch call {
		case slow:
			select {
			case <-overtaken:
			case <-time.After(10 * time.Second):
				t.Error("the other workers waited for the slow block")
			}
		case slow + overtaking:
			close(overtaken)
		}
	}}
	r, err := solveBowl(t, b, inBlocks(gosolver.Options{"maxfev": 60}))
	if err != nil || r.Fun > 1e-3 || b.widest.Load() > 2 || r.NFev != 60 || b.calls.Load() != 60 {
		t.Error(r.Fun, b.widest.Load(), r.NFev, b.calls.Load(), err)
	}
}

func TestALostBlockIsEndedWithTheRun(t *testing.T) {
	var ended atomic.Bool
	b := &bowl{quirk: func(ctx context.Context, call int64, o *job.Outcome) {
		if call == 10 {
			select {
			case <-ctx.Done():
				o.Err = ctx.Err()
				ended.Store(true)
			case <-time.After(10 * time.Second):
			}
		}
	}}
	j := inBlocks(gosolver.Options{"maxfev": 150})
	j.Problem.Lower, j.Problem.Upper = []float64{-9, -9}, []float64{9, 9}
	j.Options["method"] = "global" // it does not converge before the block is lost
	if r, err := solveBowl(t, b, j); err != nil || !ended.Load() || r.NFail != 0 {
		t.Error(r.NFev, r.NFail, r.Message, ended.Load(), err)
	}
}

func TestAsynchronousBlocksKeepTheBudgetAndResume(t *testing.T) {
	b, j := new(bowl), inBlocks(gosolver.Options{"checkpoint": filepath.Join(t.TempDir(), "run.jsonl")})
	for _, j.Budget = range []int{15, 32} {
		before := int(b.calls.Load())
		r, err := solveBowl(t, b, j)
		if err != nil || r.Reason != gosolver.MaxFev || r.NFev != j.Budget || int(b.calls.Load()) != j.Budget ||
			r.NReplayed != before {
			t.Error(r.Reason, r.NFev, r.NReplayed, b.calls.Load(), r.Warnings, err)
		}
	}
}

func TestAWrongSetupEndsAsynchronousBlocksAtOnce(t *testing.T) {
	b := failing(0, errBroken)
	if _, err := solveBowl(t, b, inBlocks(gosolver.Options{})); !errors.Is(err, errBroken) || b.calls.Load() > 6 {
		t.Errorf("%d calls, and %v", b.calls.Load(), err)
	}
}

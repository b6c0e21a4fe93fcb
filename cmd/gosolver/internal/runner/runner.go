// Package runner solves a job: it joins the library to the user's program, and decides what a failure means.
package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"runtime"
	"sync"
	"time"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/workspace"
	"gosolver/gosolver"
)

// Watcher is told how a run goes, on any goroutine. What is written to it are lines for the user.
type Watcher interface {
	io.Writer
	Evaluated(failed bool)
	Progress(gosolver.Progress) error
}

// Run solves the job. The result has the best point so far, also with an error.
func Run(ctx context.Context, j *job.Job, watcher Watcher) (result gosolver.Result, err error) {
	if err := j.Options.Check(); err != nil {
		return result, err
	}
	space, err := workspace.New(j.TempDir)
	if err != nil {
		return result, err
	}
	defer space.Close()
	first, err := openStarts(j)
	if err != nil {
		return result, err
	}
	resumed := first.addTo(resumedResult(j.Options))
	if j.Log != nil {
		if err := j.Log.Begin(j.Options, watcher, resumed); err != nil {
			return result, err
		}
	}
	e := newEvaluator(j, space, watcher, resumed)
	result, err = solve(ctx, j, e, first)
	e.active.Wait()
	result.FirstError = e.first
	// The library counts a call that was turned away or interrupted as a failed evaluation.
	if unmade := result.NFev - result.NReplayed - e.finished; unmade > 0 {
		result.NFev, result.NFail = result.NFev-unmade, max(result.NFail-unmade, 0)
	}
	if result.Reason == gosolver.Callback {
		result.Reason, result.Message = gosolver.MaxFev, fmt.Sprintf("The budget of %d evaluations is spent.", j.Budget)
	}
	if j.Log != nil && Feasible(result, j.Options) {
		err = errors.Join(err, j.Log.End(&result))
	} else if j.Log != nil {
		err = errors.Join(err, j.Log.End(nil))
	}
	return result, err
}

// Feasible reports whether a result has a point with a value that meets the constraints.
func Feasible(r gosolver.Result, given gosolver.Options) bool {
	return r.X != nil && r.Fun < math.Inf(1) && r.MaxCV <= options.Number(given, "feasibility_tol")
}

// resumedResult returns what the checkpoint holds, or nil. It is for the run to refuse a bad one.
func resumedResult(given gosolver.Options) *gosolver.Result {
	if path, _ := given["checkpoint"].(string); path != "" {
		if stored, err := gosolver.Load(path); err == nil && stored.Result.NFev > 0 {
			return &stored.Result
		}
	}
	return nil
}

func solve(ctx context.Context, j *job.Job, e *evaluator, first *starts) (gosolver.Result, error) {
	p, given := j.Problem, maps.Clone(j.Options)
	// The evaluator applies these two, since it must keep the folder of what fails. The watcher is the display.
	delete(given, "eval_timeout")
	delete(given, "on_error")
	delete(given, "disp")
	p.Progress = e.watcher.Progress
	if err := first.try(ctx, e, &p, given); err != nil {
		return gosolver.Result{}, err
	}
	minimize := gosolver.Minimize
	switch {
	case j.Block > 1:
		runs := newBlocks(ctx, e, j.Block, workers(given))
		defer runs.close()
		p.Batch = runs.evaluate
		if given["batch_size"] == nil {
			given["batch_size"] = j.Block * workers(given)
		}
	case p.Loss.Name != "":
		minimize = gosolver.LeastSquares
		p.ResidualsContext = func(ctx context.Context, x, c []float64) ([]float64, error) {
			o, err := e.point(ctx, x, c)
			return o.R, err
		}
	default:
		p.SimulateContext = func(ctx context.Context, x, c []float64) (float64, error) {
			o, err := e.point(ctx, x, c)
			return o.Fun, err
		}
	}
	result, err := minimize(ctx, p, given)
	result.NFev, result.NFail = result.NFev+first.made, result.NFail+first.failed
	result.NReplayed += first.recalled
	if result.Reason == gosolver.MaxFev && first.made > 0 { // the library knows only its own share
		result.Message = fmt.Sprintf("The budget is spent, with %d evaluations for the starts.", first.made)
	}
	return result, err
}

func inParallel(count, workers int, do func(i int)) {
	var group sync.WaitGroup
	free := make(chan struct{}, workers)
	for i := range count {
		free <- struct{}{}
		group.Go(func() {
			do(i)
			<-free
		})
	}
	group.Wait()
}

func workers(given gosolver.Options) int {
	if count := int(options.Number(given, "workers")); count > 0 {
		return count
	}
	return runtime.GOMAXPROCS(0)
}

// timeout returns the option eval_timeout, or 0.
func timeout(given gosolver.Options) time.Duration {
	const century = 3e9 // a Duration holds little more
	return time.Duration(math.Ceil(min(options.Number(given, "eval_timeout"), century) * float64(time.Second)))
}

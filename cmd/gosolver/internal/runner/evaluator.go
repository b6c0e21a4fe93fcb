package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/workspace"
	"gosolver/gosolver"
)

// evaluator runs the program, and keeps the books of its runs. It is safe for concurrent use.
type evaluator struct {
	job     *job.Job
	space   *workspace.Workspace
	watcher Watcher
	active  sync.WaitGroup // the calls of evaluate

	mutex     sync.Mutex
	settled   *sync.Cond // signals a change of running or trusted
	running   int        // runs of the program under way
	trusted   bool       // the setup has worked, or the user vouches for it
	counted   int        // evaluations against the job's budget, with those under way
	finished  int        // evaluations that have an outcome
	residuals int        // how many there are, or 0 until that is known
	first     error      // the first failure
	fatal     error      // that of a wrong setup
}

func newEvaluator(j *job.Job, space *workspace.Workspace, watcher Watcher, resumed *gosolver.Result) *evaluator {
	e := &evaluator{job: j, space: space, watcher: watcher, trusted: j.Options["on_error"] == "skip"}
	e.settled = sync.NewCond(&e.mutex)
	if resumed != nil {
		e.trusted, e.counted = e.trusted || resumed.NFev > resumed.NFail, resumed.NFev
		for i := range resumed.History.Len() {
			e.residuals = max(e.residuals, len(resumed.History.At(i).R))
		}
	}
	return e
}

// point evaluates x, and writes its constraints to c.
func (e *evaluator) point(ctx context.Context, x, c []float64) (job.Outcome, error) {
	outcomes, err := e.evaluate(ctx, [][]float64{x})
	if err != nil {
		return job.Outcome{}, err
	}
	copy(c, outcomes[0].C)
	return outcomes[0], nil
}

// evaluate runs the program once. An error ends the run, while a failed evaluation is an outcome.
func (e *evaluator) evaluate(ctx context.Context, points [][]float64) ([]job.Outcome, error) {
	admitted, err := e.admit(len(points))
	if err != nil {
		return nil, err
	}
	defer e.active.Done()
	trial := e.space.Begin()
	outcomes := e.simulate(ctx, trial, points[:admitted])
	kept, err := e.settle(ctx, trial, points, outcomes)
	if !kept {
		trial.Discard()
	}
	if err != nil {
		return nil, err
	} else if admitted < len(points) {
		return outcomes, gosolver.ErrStop
	}
	return outcomes, nil
}

// admit returns how many of the points the budget has room for.
func (e *evaluator) admit(points int) (int, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if budget := e.job.Budget; budget > 0 {
		for e.counted >= budget && e.running > 0 { // one under way may turn out to be free
			e.settled.Wait()
		}
		points = min(points, budget-e.counted)
	}
	if e.fatal != nil || points <= 0 {
		return 0, cmp.Or(e.fatal, gosolver.ErrStop)
	}
	e.counted += points
	e.running++
	e.active.Add(1)
	return points, nil
}

func (e *evaluator) simulate(ctx context.Context, trial *workspace.Trial, points [][]float64) []job.Outcome {
	if limit := timeout(e.job.Options); limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit,
			fmt.Errorf("the program gave %w within the eval_timeout of %v, and was ended", job.ErrNoValue, limit))
		defer cancel()
	}
	outcomes, err := e.job.Simulator.Simulate(ctx, trial, points)
	if err != nil {
		return slices.Repeat([]job.Outcome{{Err: err}}, len(points))
	}
	return outcomes
}

// settle books the outcomes of a trial, and reports whether its folder is to stay.
func (e *evaluator) settle(ctx context.Context, trial *workspace.Trial, points [][]float64,
	outcomes []job.Outcome) (kept bool, err error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	var failure error
	for i := range outcomes {
		e.review(&outcomes[i])
		failure = cmp.Or(failure, outcomes[i].Err)
	}
	e.running--
	e.settled.Broadcast()
	for !e.trusted && e.running > 0 { // any of the first evaluations may show that the setup works
		e.settled.Wait()
	}
	switch {
	case failure != nil && ctx.Err() != nil:
		return false, ctx.Err()
	case e.fatal != nil:
		return false, e.fatal
	case !e.trusted:
		e.fatal = setupError(trial, failure)
		return true, e.fatal
	case failure != nil:
		e.first, kept = cmp.Or(e.first, failure), true
		if folder := trial.Keep(failure); folder != "" {
			cause, _, _ := strings.Cut(failure.Error(), "\n")
			fmt.Fprintf(e.watcher, "An evaluation failed: %s. See %s\n", cause, folder)
		}
	}
	e.finished += len(outcomes)
	for i, o := range outcomes {
		if e.watcher.Evaluated(o.Err != nil); e.job.Log != nil {
			err = cmp.Or(err, e.job.Log.Add(points[i], o))
		}
	}
	return kept, err
}

// review holds an outcome against the earlier ones, and gives a failure the values that mark it.
func (e *evaluator) review(o *job.Outcome) {
	if o.Err == nil && o.R != nil {
		if e.residuals = cmp.Or(e.residuals, len(o.R)); len(o.R) != e.residuals {
			o.Err = fmt.Errorf("there are %d residuals, but there were %d before", len(o.R), e.residuals)
		}
	}
	if o.Free {
		e.counted--
	}
	e.trusted = e.trusted || o.Err == nil || errors.Is(o.Err, job.ErrNoValue)
	if o.Err != nil {
		o.Fun, o.R, o.C = math.NaN(), nil, slices.Repeat([]float64{math.NaN()}, len(e.job.Problem.Nonlinear))
	}
}

func setupError(trial *workspace.Trial, cause error) error {
	details := cmp.Or(trial.Stdout.Quote("the output")+trial.Stderr.Quote("stderr"), "\nThe program printed nothing.")
	if folder := trial.Keep(cause); folder != "" {
		details += "\nIts files and output are in " + folder
	}
	return fmt.Errorf("the first evaluation failed: %w%s\nIf the setup is right and the program just fails at this "+
		"point, give another start or --on_error skip", cause, details)
}

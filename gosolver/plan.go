package gosolver

import (
	"context"
	"math"
	"os"
	"runtime"
	"slices"
	"time"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/journal"
	"gosolver/gosolver/internal/method"
	"gosolver/gosolver/internal/option"
)

// plan is a problem and its options after checking. It shares no numbers with the caller.
type plan struct {
	method  method.Method
	options option.Values
	workers int
	config  eval.Config    // complete but for Evaluate and what comes from a checkpoint
	setup   *journal.Setup // describes the run to its checkpoint; nil without one
}

func newPlan(p *Problem, options Options) (*plan, error) {
	m, values, err := options.resolve()
	if err != nil {
		return nil, err
	}
	c := eval.Config{
		Progress: p.Progress, Target: values.FloatOr("f_target", math.Inf(-1)), FTol: values.Float("ftol"),
		SkipErrors: values.Text("on_error") == "skip", AllowInfeasible: values.Bool("allow_infeasible"), Exact: values.FloatOr("noise", 1) == 0,
	}
	if c.Spec, err = p.spec(); err != nil {
		return nil, err
	}
	if c.Limits, err = p.limits(values.Float("feasibility_tol")); err != nil {
		return nil, err
	}
	if c.Known, err = p.known(); err != nil {
		return nil, err
	}
	if err = checkKinds(m, c.Spec, len(p.Nonlinear) > 0); err != nil {
		return nil, err
	}
	c.X0 = slices.Clone(p.X0)
	if steps := len(values.Floats("initial_step")); steps > 1 && steps != len(p.X0) {
		return nil, invalid("option initial_step has %d values, but must have 1, or one for each of the %d variables", steps, len(p.X0))
	}
	workers := values.Int("workers")
	switch workers {
	case 0:
		return nil, invalid("option workers is 0, but must be positive, or -1 for one on each core")
	case -1:
		workers = runtime.NumCPU()
	}
	intOr := func(name string, fallback int) int {
		if values.Has(name) {
			return values.Int(name)
		}
		return fallback
	}
	c.MaxFev, c.MaxIter = intOr("maxfev", 500*len(p.X0)), intOr("maxiter", math.MaxInt)
	c.MaxHistory, c.BatchSize = intOr("max_history", math.MaxInt), intOr("batch_size", workers)
	if seconds := values.FloatOr("maxtime", math.Inf(1)); seconds < math.MaxInt64/2e9 {
		c.Deadline = time.Now().Add(time.Duration(seconds * 1e9))
	}
	checked := &plan{method: m, options: values, workers: workers, config: c}
	if values.Has("checkpoint") {
		if values.Text("checkpoint") == "" {
			return nil, invalid("option checkpoint is empty, but must be a path")
		}
		checked.setup = checked.describe(p.Sets)
	}
	return checked, nil
}

// run solves the problem, with the checkpoint and the display that the options ask for.
func (p *plan) run(ctx context.Context) (result Result, err error) {
	if p.options.Bool("disp") {
		d := &display{out: os.Stderr, next: p.config.Progress}
		p.config.Progress = d.progress
		defer func() { d.summary(result) }()
	}
	if p.setup != nil {
		return p.resume(ctx)
	}
	return p.attempt(ctx)
}

// attempt runs the method once, on a region and a gate of its own.
func (p *plan) attempt(ctx context.Context) (Result, error) {
	gate := eval.New(ctx, p.config)
	result, err := gate.Run(func() string { return p.method.Solve(gate, p.options) })
	result.Method = p.method.Name
	return result, err
}

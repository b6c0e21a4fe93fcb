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

// plan is a problem and its options after checking. Once it has begun to evaluate, it reads nothing of the caller's.
type plan struct {
	method    method.Method
	options   option.Values
	variables []Variable // as declared
	workers   int
	progress  func(Progress) error // the user's; may be nil
	config    eval.Config          // complete but for Evaluate, Progress and what comes from a checkpoint
	bars      barMaker
	setup     *journal.Setup // describes the run to its checkpoint; nil without one
}

func newPlan(problem *Problem, options Options) (p *plan, err error) {
	p = new(plan)
	if p.method, p.options, err = options.resolve(); err != nil {
		return nil, err
	}
	if problem, err = problem.centred(p.method); err != nil {
		return nil, err
	}
	if problem, p.config.Variables, err = problem.declared(); err != nil {
		return nil, err
	}
	p.variables = problem.Variables
	if err = p.takeProblem(problem); err != nil {
		return nil, err
	}
	if err = p.takeOptions(); err != nil {
		return nil, err
	}
	if p.options.Has("checkpoint") {
		p.setup = p.describe(problem.Sets)
	}
	return p, nil
}

func (p *plan) takeProblem(problem *Problem) (err error) {
	c := &p.config
	if c.Spec, err = problem.spec(); err != nil {
		return err
	}
	keepLogBounds(&c.Spec, c.Variables, problem.Upper)
	if err = checkDiscrete(p.method, c.Variables); err != nil {
		return err
	}
	if c.Limits, err = problem.limits(p.options.Float("feasibility_tol")); err != nil {
		return err
	}
	if c.Known, err = problem.known(); err != nil {
		return err
	}
	if c.Loss, err = problem.loss(); err != nil {
		return err
	}
	c.Method, c.X0, p.progress = p.method.Name, slices.Clone(problem.X0), problem.Progress
	p.bars = newBarMaker(c.Loss, c.Spec, c.Limits, c.X0)
	p.bars.space = c.Variables
	return checkKinds(p.method, c.Spec, len(problem.Nonlinear) > 0)
}

func (p *plan) takeOptions() error {
	c, o, n := &p.config, p.options, len(p.config.X0)
	switch steps := len(o.Floats("initial_step")); {
	case steps > 1 && steps != n:
		return invalid("option initial_step has %d values, but must have 1, or one for each of %d variables", steps, n)
	case o.Int("workers") == 0:
		return invalid("option workers is 0, but must be positive, or -1 for one on each core")
	case o.Has("checkpoint") && o.Text("checkpoint") == "":
		return invalid("option checkpoint is empty, but must be a path")
	case o.Bool("asynchronous") && !p.method.Asynchronous:
		return invalid("method %q works in batches, so it does not take the option asynchronous; method \"auto\" does",
			p.method.Name)
	}
	if p.workers = o.Int("workers"); p.workers < 0 {
		p.workers = cores()
	}
	c.MaxFev, c.MaxIter = o.IntOr("maxfev", method.BudgetPerVariable*n), o.IntOr("maxiter", math.MaxInt)
	c.MaxHistory, c.BatchSize = o.IntOr("max_history", math.MaxInt), o.IntOr("batch_size", p.workers)
	c.Target, c.FTol = o.FloatOr("f_target", math.Inf(-1)), o.Float("ftol")
	c.FTolCap = o.FloatOr("ftol_cap", math.Inf(1))
	c.SkipErrors, c.AllowInfeasible = o.Text("on_error") == "skip", o.Bool("allow_infeasible")
	c.Exact = o.FloatOr("noise", 1) == 0
	p.bars.absolute = o.Bool("absolute_sigma")
	c.Asynchronous = o.Bool("asynchronous")
	if o.Has("maxtime") {
		c.Deadline = time.Now().Add(seconds(o.Float("maxtime")))
	}
	return nil
}

// cores returns the number of cores that the process may use. By default GOMAXPROCS knows a container's quota, but
// users also set it to save memory, which says nothing of how many of their functions can run at once.
func cores() int {
	if os.Getenv("GOMAXPROCS") != "" {
		return runtime.NumCPU()
	}
	return min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
}

// run solves the problem, with the checkpoint and the display that the options ask for.
func (p *plan) run(ctx context.Context) (result Result, err error) {
	defer func() { result.Variables = p.variables }()
	if p.options.Bool("disp") {
		d := &display{out: os.Stderr, next: p.progress}
		p.progress = d.progress
		defer func() { d.summary(result) }()
	}
	p.config.Progress = reporter(p.progress)
	if p.setup != nil {
		return p.resume(ctx)
	}
	outcome, err := p.attempt(ctx)
	return p.bars.publish(outcome, p.bars.estimate(outcome)), err
}

// attempt runs the method once, on a region and a gate of its own.
func (p *plan) attempt(ctx context.Context) (eval.Result, error) {
	config := p.config
	if config.Asynchronous && !p.options.Has("maxfev") { // workers that are never idle spend more on the same way
		config.MaxFev *= max(1, config.BatchSize/2)
	}
	gate := eval.New(ctx, config)
	return gate.Run(func() string { return p.method.Solve(gate, p.options) })
}

// seconds returns a duration, or one of over a century if s is longer.
func seconds(s float64) time.Duration {
	return time.Duration(min(s*float64(time.Second), math.MaxInt64/2))
}

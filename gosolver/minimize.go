package gosolver

import (
	"context"
	"math"
	"slices"
)

// Minimize searches for the minimum of a problem.
//
// The result holds the best feasible point evaluated, also when there is an error. An error wraps [ErrInput] if the
// problem or an option is invalid. Otherwise it comes from a callback, the checkpoint or ctx. Reaching a limit is no
// error: see Result.Success and Result.Reason.
//
// Callbacks run on the calling goroutine, as does ctx.Err, unless the option workers asks for more than one.
func Minimize(ctx context.Context, problem Problem, options Options) (Result, error) {
	p, err := newPlan(&problem, options)
	if err == nil {
		p.config.Evaluate, err = problem.evaluator(p.workers)
	}
	if err != nil {
		return refusal(problem.X0, err), err
	}
	return p.run(ctx)
}

// refusal is the result of a run that never began.
func refusal(x0 []float64, err error) Result {
	x0 = x0[:min(len(x0), MaxVariables)]
	return Result{X: slices.Clone(x0), Fun: math.NaN(), Reason: Error, Message: err.Error()}
}

// Start returns the point that a run would evaluate first: X0 if it is feasible, else its projection. It returns nil
// if there is no feasible point. It evaluates nothing, and checks the problem and the options as Minimize does.
func Start(ctx context.Context, problem Problem, options Options) (x []float64, err error) {
	problem.Known, problem.Progress = nil, nil
	p, err := newPlan(&problem, options)
	if err != nil {
		return nil, err
	}
	p.config.Evaluate = func(b *Batch) error {
		x = slices.Clone(b.X(0))
		return ErrStop
	}
	_, err = p.attempt(ctx)
	return x, err
}

package gosolver

import (
	"context"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
)

// Minimize searches for the minimum of a problem.
//
// The result holds the best feasible point evaluated, also when there is an error. An error wraps [ErrInput] if the
// problem or an option is invalid. Otherwise it comes from a callback, the checkpoint or ctx. Reaching a limit is no
// error: see Result.Success and Result.Reason.
//
// Callbacks run on the calling goroutine, as does ctx.Err, unless the option workers asks for more than one. The
// objective also runs on another if the run is asynchronous or the function takes a context. No call outlives Minimize.
func Minimize(ctx context.Context, problem Problem, options Options) (Result, error) {
	if problem.isFit() {
		err := invalid("the problem has residuals or a loss, so it is one for LeastSquares (least_squares)")
		return publish(refusal(problem.X0, err)), err
	}
	return solve(ctx, problem, options, nil)
}

// solve runs a problem of any kind. If adjust is set, it may change the plan first.
func solve(ctx context.Context, problem Problem, options Options, adjust func(*plan)) (Result, error) {
	p, err := newPlan(&problem, options)
	if err == nil && adjust != nil {
		adjust(p)
	}
	var release func(*Result)
	if err == nil {
		release, err = p.connect(ctx, &problem)
	}
	if err != nil {
		return publish(refusal(problem.X0, err)), err
	}
	result, err := p.run(ctx)
	release(&result)
	return result, err
}

// refusal is the result of a run that never began.
func refusal(x0 []float64, err error) eval.Result {
	r := eval.Result{Reason: stop.Error, Message: err.Error()}
	eval.Blank(&r, x0[:min(len(x0), MaxVariables)], 0)
	return r
}

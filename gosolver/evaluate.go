package gosolver

import (
	"context"
	"math"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/workers"
)

// connect sets how the plan's points are evaluated. The run must call release as it ends.
func (p *plan) connect(ctx context.Context, problem *Problem) (release func(*Result), err error) {
	release = func(*Result) {}
	f, err := problem.function()
	switch timed := p.options.Has("eval_timeout"); {
	case err != nil:
		return nil, err
	case timed && !f.Cancel:
		return nil, invalid("option eval_timeout needs evaluations that can be ended: SimulateContext or " +
			"ResidualsContext in Go, and an objective with gosolver_set_cancel in C. A batch function keeps its own time")
	case problem.Batch != nil:
		evaluate := problem.Batch
		p.config.Evaluate = func(b *eval.Batch) error { return evaluate(&Batch{b}) }
	case f.Cancel || p.config.Asynchronous:
		s := workers.NewStream(ctx, f, p.workers, seconds(p.options.FloatOr("eval_timeout", math.Inf(1))))
		p.config.Pooled, p.config.Patient = true, !f.Cancel
		p.config.Evaluate = s.Evaluate
		release = func(r *Result) { r.Warnings = append(r.Warnings, s.Close()...) }
	default:
		p.config.Evaluate = workers.NewPool(ctx, f, p.workers).Evaluate
	}
	return release, nil
}

// function returns the one function that the problem has. It has no Call if that is Batch.
func (p *Problem) function() (workers.Function, error) {
	q := *p
	set := []bool{q.Func != nil, q.Simulate != nil, q.SimulateContext != nil, q.Residuals != nil,
		q.ResidualsContext != nil, q.Batch != nil}
	given := len(slices.DeleteFunc(set, func(is bool) bool { return !is }))
	f := workers.Function{M: len(q.Nonlinear), Fit: q.isFit(),
		Cancel: q.SimulateContext != nil || q.ResidualsContext != nil}
	switch {
	case f.Fit && (given != 1 || q.Func != nil || q.Simulate != nil || q.SimulateContext != nil):
		return f, invalid("a fit needs exactly one of Residuals and Batch, and neither Func nor Simulate")
	case given != 1:
		return f, invalid("%d of Func, Simulate and Batch are set, but exactly one must be", given)
	case q.Func != nil && f.M > 0:
		return f, invalid("Func returns no constraints, so nonlinear constraints need Simulate or Batch")
	case q.Batch == nil:
		f.Call = q.call
	}
	return f, nil
}

func (p *Problem) call(ctx context.Context, x, c []float64) (f float64, r []float64, err error) {
	switch {
	case p.Func != nil:
		f = p.Func(x)
	case p.Simulate != nil:
		f, err = p.Simulate(x, c)
	case p.SimulateContext != nil:
		f, err = p.SimulateContext(ctx, x, c)
	case p.Residuals != nil:
		r, err = p.Residuals(x, c)
	default:
		r, err = p.ResidualsContext(ctx, x, c)
	}
	return f, r, err
}

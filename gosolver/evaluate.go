package gosolver

import (
	"context"
	"math"
	"slices"

	"gosolver/gosolver/internal/eval"
)

// function is any of a problem's functions of one point. It gives f, or in a fit r.
type function struct {
	call        func(ctx context.Context, x, c []float64) (f float64, r []float64, err error)
	m           int // nonlinear constraints
	fit, cancel bool
}

// outcome is what a call has come to.
type outcome struct {
	f    float64
	r, c []float64
	err  error
}

// connect sets how the plan's points are evaluated. The run must call release as it ends.
func (p *plan) connect(ctx context.Context, problem *Problem) (release func(*Result), err error) {
	release = func(*Result) {}
	f, err := problem.function()
	switch timed := p.options.Has("eval_timeout"); {
	case err != nil:
		return nil, err
	case timed && !f.cancel:
		return nil, invalid("option eval_timeout needs evaluations that can be ended: SimulateContext or " +
			"ResidualsContext in Go, and an objective with gosolver_set_cancel in C. A batch function keeps its own time")
	case problem.Batch != nil:
		evaluate := problem.Batch
		p.config.Evaluate = func(b *eval.Batch) error { return evaluate(&Batch{b}) }
	case f.cancel || p.config.Asynchronous:
		s := newStream(ctx, f, p.workers, seconds(p.options.FloatOr("eval_timeout", math.Inf(1))))
		p.config.Pooled, p.config.Patient = true, !f.cancel
		p.config.Evaluate, release = s.evaluate, s.close
	default:
		p.config.Evaluate = (&pool{ctx: ctx, function: f, workers: p.workers}).evaluate
	}
	return release, nil
}

// function returns the one function that the problem has. It has no call if that is Batch.
func (p *Problem) function() (function, error) {
	q := *p
	set := []bool{q.Func != nil, q.Simulate != nil, q.SimulateContext != nil, q.Residuals != nil,
		q.ResidualsContext != nil, q.Batch != nil}
	given := len(slices.DeleteFunc(set, func(is bool) bool { return !is }))
	f := function{m: len(q.Nonlinear), fit: q.isFit(), cancel: q.SimulateContext != nil || q.ResidualsContext != nil}
	switch {
	case f.fit && (given != 1 || q.Func != nil || q.Simulate != nil || q.SimulateContext != nil):
		return f, invalid("a fit needs exactly one of Residuals and Batch, and neither Func nor Simulate")
	case given != 1:
		return f, invalid("%d of Func, Simulate and Batch are set, but exactly one must be", given)
	case q.Func != nil && f.m > 0:
		return f, invalid("Func returns no constraints, so nonlinear constraints need Simulate or Batch")
	case q.Batch == nil:
		f.call = q.call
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

// at evaluates the point at the start of buffer, whose rest takes the constraints.
func (f function) at(ctx context.Context, buffer []float64) (o outcome) {
	n := len(buffer) - f.m
	o.c = buffer[n:]
	for j := range o.c {
		o.c[j] = math.NaN() // a constraint left unset must not pass for the last point's
	}
	o.err = eval.Protect(func() (err error) {
		o.f, o.r, err = f.call(ctx, buffer[:n:n], o.c)
		return err
	})
	return o
}

// tell answers point i. The batch keeps the errors of Tell and Abort, and ends the run with them.
func (f function) tell(b *eval.Batch, i int, o outcome) {
	switch {
	case o.err != nil:
		_ = b.Abort(i, o.err)
	case f.fit:
		eval.Halt(b, b.TellResiduals(i, o.r, o.c))
	default:
		_ = b.Tell(i, o.f, o.c)
	}
}

// Package workers answers the gate's batches by calling a function of one point, on goroutines if there are several.
package workers

import (
	"context"
	"math"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
)

// Function is any of a problem's functions of one point. It gives f, or in a fit r.
type Function struct {
	Call   func(ctx context.Context, x, c []float64) (f float64, r []float64, err error)
	M      int // nonlinear constraints
	Fit    bool
	Cancel bool // a call ends with its context
}

// outcome is what a call has come to.
type outcome struct {
	f    float64
	r, c []float64
	err  error
}

// at evaluates the point at the start of buffer, whose rest takes the constraints.
func (f Function) at(ctx context.Context, buffer []float64) (o outcome) {
	n := len(buffer) - f.M
	o.c = buffer[n:]
	for j := range o.c {
		o.c[j] = math.NaN() // a constraint left unset must not pass for the last point's
	}
	o.err = stop.Protect(func() (err error) {
		o.f, o.r, err = f.Call(ctx, buffer[:n:n], o.c)
		return err
	})
	return o
}

// tell answers point i. The batch keeps the errors of Tell and Abort, and ends the run with them.
func (f Function) tell(b *eval.Batch, i int, o outcome) {
	switch {
	case o.err != nil:
		_ = b.Abort(i, o.err)
	case f.Fit:
		eval.Halt(b, b.TellResiduals(i, o.r, o.c))
	default:
		_ = b.Tell(i, o.f, o.c)
	}
}

package eval

import (
	"context"
	"math"
	"testing"

	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

var inf, nan = math.Inf(1), math.NaN()

// line returns a run that minimizes x on [-10, 100] from 1, in batches of 4. Above 50 the evaluation fails.
func line() Config {
	return Config{
		X0: []float64{1}, Spec: region.Spec{Lower: []float64{-10}, Upper: []float64{100}},
		MaxFev: math.MaxInt, MaxIter: math.MaxInt, MaxHistory: math.MaxInt, BatchSize: 4, Target: -inf,
		Evaluate: each(func(x float64) (float64, []float64) {
			if x > 50 {
				return nan, nil
			}
			return x, nil
		}),
	}
}

func each(f func(x float64) (float64, []float64)) func(*Batch) error {
	return func(b *Batch) (err error) {
		for i := 0; i < b.Len() && err == nil; i++ {
			value, c := f(b.X(i)[0])
			err = b.Tell(i, value, c)
		}
		return err
	}
}

// script runs a method that does nothing but the given steps, and then claims to have converged.
func script(c Config, steps func(g *Gate)) (Result, error) {
	g := New(context.Background(), c)
	return g.Run(func() string {
		steps(g)
		return "Done."
	})
}

// ask evaluates points of one variable together.
func ask(g *Gate, xs ...float64) (values []float64) {
	requests := make([]Request, len(xs))
	for i := range xs {
		requests[i] = Request{Y: xs[i : i+1], Step: "test"}
	}
	g.Evaluate(requests)
	for _, r := range requests {
		values = append(values, r.F)
	}
	return values
}

func want(t *testing.T, r Result, reason stop.Reason, nfev int, fun float64) {
	t.Helper()
	if r.Reason != reason || r.NFev != nfev || r.Fun != fun && !(math.IsNaN(fun) && math.IsNaN(r.Fun)) {
		t.Errorf("got %v, %d evaluations and %g (%s), want %v, %d and %g",
			r.Reason, r.NFev, r.Fun, r.Message, reason, nfev, fun)
	}
}

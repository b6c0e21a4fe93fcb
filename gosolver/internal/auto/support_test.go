package auto_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gosolver/gosolver"
)

type (
	vec     = []float64
	problem = gosolver.Problem
	options = gosolver.Options
)

var inf = math.Inf(1)

func all(n int, v float64) vec { return slices.Repeat(vec{v}, n) }

func sum(term func(x float64) float64) func(vec) float64 {
	return func(x vec) (total float64) {
		for _, v := range x {
			total += term(v)
		}
		return total
	}
}

var (
	linear  = sum(func(x float64) float64 { return x })
	squares = sum(func(x float64) float64 { return x * x })
	bowl    = sum(func(x float64) float64 { return (x - 1) * (x - 1) })
	funnel  = sum(func(x float64) float64 { return math.Abs(x - 1) })
)

func pyramid(x vec) (most float64) {
	for _, v := range x {
		most = max(most, math.Abs(v-1))
	}
	return most
}

func rosenbrock(x vec) (total float64) {
	for i := range len(x) - 1 {
		total += 100*math.Pow(x[i+1]-x[i]*x[i], 2) + math.Pow(1-x[i], 2)
	}
	return total
}

func ridge(x vec) float64 { return 10*math.Abs(x[1]-x[0]*x[0]) + math.Abs(1-x[0]) }

func noisy(f func(vec) float64, deviation float64, seed uint64) func(vec) float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	return func(x vec) float64 { return f(x) + deviation*rng.NormFloat64() }
}

// subjectTo returns the problem of minimizing f with lower <= c <= upper.
func subjectTo(x0 vec, f, c func(vec) float64, lower, upper float64) problem {
	ranges := []gosolver.Range{{Lower: lower, Upper: upper}}
	return problem{X0: x0, Nonlinear: ranges, Simulate: func(x, out vec) (float64, error) {
		out[0] = c(x)
		return f(x), nil
	}}
}

func solve(t *testing.T, p problem, o options) gosolver.Result {
	t.Helper()
	r, err := gosolver.Minimize(context.Background(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func points(r gosolver.Result) (xs []vec) {
	for i := range r.History.Len() {
		xs = append(xs, r.History.At(i).X)
	}
	return xs
}

func median(v vec) float64 { return slices.Sorted(slices.Values(v))[len(v)/2] }

package method_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/method"
	"gosolver/gosolver/internal/testcase"
)

func TestObjectiveThatBreaksDownIsNoSuccess(t *testing.T) {
	forEachMethod(t, func(t *testing.T, m method.Method) {
		for _, o := range []options{nil, {"xtol": 1e-2}, {"ftol": 1e-9}, {"batch_size": 4}, {"noise": 0}} {
			for _, lifetime := range []int{1, 2, 20} {
				calls := 0
				p := problem{X0: vec{-1, -1, -1}, Func: func(x vec) float64 {
					if calls++; calls > lifetime {
						return math.NaN()
					}
					return rosenbrock(x)
				}}
				if r := solve(t, m.Name, p, o); r.Success {
					t.Errorf("with %v, after %d values: %s", o, lifetime, r.Message)
				}
			}
		}
	})
}

func TestMinimumInACornerOfWallsIsASuccess(t *testing.T) {
	p := problem{X0: vec{0.1, 0.2, 0.3}, Func: func(x vec) float64 {
		return bowl(-1, -1, -1)(x) + 0*math.Sqrt(floats.Min(x))
	}}
	forEachMethod(t, func(t *testing.T, m method.Method) {
		if r := solve(t, m.Name, p, options{"maxfev": 20000}); r.Reason != gosolver.Converged {
			t.Errorf("got %g. %s", r.Fun, r.Message)
		}
	})
}

// Along each axis these functions are level or rise, but between the axes they fall.
func TestDirectSearchLeavesAPointThatOnlyLooksLowest(t *testing.T) {
	for _, f := range []func(vec) float64{
		func(x vec) float64 { return math.Pow(x[0]*x[1]+1, 2) },
		func(x vec) float64 { return floats.Distance(x, vec{1, 1}, inf) },
	} {
		for _, name := range []string{"full-low", "dspfd", "dds-spg"} {
			if r := solve(t, name, problem{X0: vec{0, 0}, Func: f}, nil); r.Fun > 1e-3 {
				t.Errorf("%s: got %g at %v. %s", name, r.Fun, r.X, r.Message)
			}
		}
	}
}

func TestDirectSearchLeavesACornerOfAProjection(t *testing.T) {
	const n = 7
	project, rng := testcase.Simplex(make(vec, n), 1), rand.New(rand.NewPCG(1, 1))
	for range 40 {
		center := make(vec, n)
		dense.RandomUnit(center, rng)
		floats.Scale(4, center)
		p := problem{X0: make(vec, n), Func: bowl(center...), Upper: slices.Repeat(vec{0.4}, n),
			Sets: []gosolver.Set{gosolver.ConvexSet{Project: project}}}
		r := solve(t, "dds-spg", p, nil)
		p.X0 = center
		if want := solve(t, "dds-spg", p, options{"maxfev": 1}).X; r.Fun > p.Func(want)+1e-4 {
			t.Errorf("got %v, want %v. %s", r.X, want, r.Message)
		}
	}
}

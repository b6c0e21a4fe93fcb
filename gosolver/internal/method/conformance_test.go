package method_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/method"
)

// TestContract checks the eight points of the contract on every method. solve audits each run too.
func TestContract(t *testing.T) {
	for _, point := range []struct {
		name string
		test func(*testing.T, method.Method)
	}{
		{"1 only feasible points", onlyFeasiblePoints},
		{"2 the start", theStart},
		{"3 the budget", theBudget},
		{"4 the best point", theBestPoint},
		{"5 failures and unbounded values", failuresAndUnboundedValues},
		{"6 success", success},
		{"7 the seed", theSeed},
		{"8 bad input and hostile callbacks", badInput},
	} {
		t.Run(point.name, func(t *testing.T) { forEachMethod(t, point.test) })
	}
}

func onlyFeasiblePoints(t *testing.T, m method.Method) {
	for _, c := range constrained {
		if !takes(m, c.problem) {
			if _, err := gosolver.Minimize(context.Background(), c.problem,
				options{"method": m.Name}); !errors.Is(err, gosolver.ErrInput) {
				t.Errorf("%s: a constraint that the method can't keep gave %v", c.name, err)
			}
			continue
		}
		for _, o := range []options{nil, {"batch_size": 5}, {"allow_infeasible": true}} {
			if r := solve(t, m.Name, c.problem, o); floats.Distance(r.X, c.want, 2) > 1e-3 {
				t.Errorf("%s with %v: got %v, want %v. %s", c.name, o, r.X, c.want, r.Message)
			}
		}
	}
}

func theStart(t *testing.T, m method.Method) {
	p := problem{X0: vec{0.1, 0.7}, Func: rosenbrock}
	if m.Takes.Linear {
		p.Linear = []gosolver.Row{row(0.8, 0.8, 1, 1)}
	}
	if r := solve(t, m.Name, p, options{"maxfev": 9}); !slices.Equal(points(r)[0], p.X0) || r.Projected {
		t.Errorf("the first point is %v", points(r)[0])
	}
	if !m.Takes.Linear {
		return
	}
	p.X0 = vec{1, 1}
	if r := solve(t, m.Name, p, options{"maxfev": 9}); !floats.EqualApprox(points(r)[0], vec{0.4, 0.4}, 1e-12) ||
		!r.Projected {
		t.Errorf("the first point is %v. %s", points(r)[0], r.Message)
	}
	p.Upper = vec{0.3, 0.3}
	if r := solve(t, m.Name, p, nil); r.Reason != gosolver.Infeasible || r.NFev != 0 {
		t.Errorf("an empty region gave %v after %d evaluations", r.Reason, r.NFev)
	}
}

func theBudget(t *testing.T, m method.Method) {
	p := problem{X0: vec{-1, -1, -1, -1}, Func: rosenbrock}
	for _, batch := range []int{1, 3} {
		whole := points(solve(t, m.Name, p, options{"maxfev": 60, "batch_size": batch, "noise": 0}))
		for budget := 1; budget < 60; budget++ {
			r := solve(t, m.Name, p, options{"maxfev": budget, "batch_size": batch, "noise": 0})
			if r.Reason != gosolver.MaxFev || !samePoints(points(r), whole[:budget]) {
				t.Fatalf("a budget of %d in batches of %d gave %v, or other points than a larger one", budget, batch,
					r.Reason)
			}
		}
	}
}

func theBestPoint(t *testing.T, m method.Method) {
	needle := func(x vec) float64 { return min(1, 1e300*math.Abs(x[0]-17)) }
	if r := solve(t, m.Name, problem{X0: vec{17}, Func: needle}, nil); r.Fun != 0 {
		t.Errorf("the start was best, but the result is %g", r.Fun)
	}
	const sigma = 0.01
	rng, exact := rand.New(rand.NewPCG(1, 1)), bowl(1, 2)
	noisy := func(x vec) float64 { return exact(x) + sigma*rng.NormFloat64() }
	r := solve(t, m.Name, problem{X0: vec{-3, 5}, Func: noisy}, options{"noise": sigma})
	if !r.Estimated || exact(r.X) > 10*sigma || math.Abs(r.Fun-exact(r.X)) > 3*sigma {
		t.Errorf("under noise, the value at %v is %g, but the result says %g. %s", r.X, exact(r.X), r.Fun, r.Message)
	}
}

func failuresAndUnboundedValues(t *testing.T, m method.Method) {
	for _, failure := range []float64{math.NaN(), inf, 1e300} {
		walled := func(x vec) float64 {
			if x[0] <= 0 {
				return failure
			}
			return x[0] - math.Log(x[0]) + x[1]*x[1]
		}
		for _, x0 := range []vec{{30, 1}, {-0.5, 1}} {
			if r := solve(t, m.Name, problem{X0: x0, Func: walled}, nil); !(r.Fun < 1+1e-6) {
				t.Errorf("from %v beside a wall of %g: %g. %s", x0, failure, r.Fun, r.Message)
			}
		}
	}
	for _, p := range unbounded {
		for _, batch := range []int{1, 4} {
			if !takes(m, p) {
				continue
			}
			if r := solve(t, m.Name, p, options{"batch_size": batch}); r.Reason != gosolver.Unbounded {
				t.Errorf("from %v in batches of %d: %g. %s", p.X0, batch, r.Fun, r.Message)
			}
		}
	}
}

func success(t *testing.T, m method.Method) {
	p, twoNumbers := problem{X0: vec{3, 1}, Func: bowl(math.Pi, -math.E)}, regexp.MustCompile(`\d.* \d`)
	if r := solve(t, m.Name, p, nil); r.Reason != gosolver.Converged || r.Fun > 1e-8 ||
		!twoNumbers.MatchString(r.Message) {
		t.Errorf("got %g. %s", r.Fun, r.Message)
	}
	if r := solve(t, m.Name, p, options{"f_target": 0.1}); r.Reason != gosolver.Target || r.Fun > 0.1 {
		t.Errorf("with a target, got %g. %s", r.Fun, r.Message)
	}
	p.Func = func(vec) float64 { return math.NaN() }
	if r := solve(t, m.Name, p, nil); r.Reason != gosolver.Failed {
		t.Errorf("without any value: %s", r.Message)
	}
}

func theSeed(t *testing.T, m method.Method) {
	kinked := func(x vec) float64 { return floats.Norm(x, math.Inf(1)) }
	run := func(f func(vec) float64) []vec {
		r, _ := gosolver.Minimize(context.Background(), problem{X0: vec{1, -2, 3}, Func: f},
			options{"method": m.Name, "maxfev": 200})
		return points(r)
	}
	want, nested := run(kinked), false
	var group sync.WaitGroup
	for _, f := range []func(vec) float64{kinked, func(x vec) float64 {
		nested = nested || samePoints(run(kinked), want)
		return kinked(x)
	}} {
		group.Go(func() {
			if !samePoints(run(f), want) {
				t.Error("a concurrent run differs")
			}
		})
	}
	if group.Wait(); !nested || len(want) < 20 {
		t.Errorf("a nested run differs from one of %d points", len(want))
	}
}

func badInput(t *testing.T, m method.Method) {
	calls := 0
	p := problem{X0: vec{1, 2}, Func: func(x vec) float64 {
		if calls++; calls > 7 {
			panic("no licence")
		}
		return rosenbrock(x)
	}}
	for _, spec := range m.Options {
		_, err := gosolver.Minimize(context.Background(), p, options{"method": m.Name, spec.Name: -1})
		if !errors.Is(err, gosolver.ErrInput) ||
			!regexp.MustCompile(spec.Name+` is -1.* must`).MatchString(err.Error()) || calls > 0 {
			t.Errorf("%s = -1 gave %v after %d calls", spec.Name, err, calls)
		}
	}
	if r, err := gosolver.Minimize(context.Background(), p, options{"method": m.Name}); err == nil ||
		!(r.Fun <= rosenbrock(p.X0)) {
		t.Errorf("a panic gave %v and the value %g", err, r.Fun)
	}
}

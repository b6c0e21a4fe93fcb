package auto_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gosolver/gosolver"
)

func TestExactFunctionsAreNamedAndSolvedWithinABudget(t *testing.T) {
	for _, c := range []struct {
		name, landscape string
		f               func(vec) float64
		x0              vec
		error           float64
		budget          int
	}{
		{"bowl", "smooth", bowl, all(5, 0), 1e-15, 80},
		{"valley", "smooth", rosenbrock, vec{-1.2, 1}, 1e-15, 180},
		{"flat minimum", "smooth", sum(func(x float64) float64 { return math.Pow(x-1, 4) }), all(5, 0), 1e-15, 400},
		{"start near zero", "smooth", bowl, vec{1e-30, 1e-9, 0}, 1e-15, 100},
		{"far minimum", "smooth", sum(func(x float64) float64 { return (x - 1e6) * (x - 1e6) }), all(3, 0), 1e-6, 120},
		{"tiny units", "smooth", sum(func(x float64) float64 { return math.Pow(1e9*x-3, 2) }), all(3, 0), 1e-10, 120},
		{"saddle", "smooth", func(x vec) float64 { return math.Pow(x[0]*x[1]-1, 2) }, all(2, 0), 1e-15, 200},
		{"valley far out", "smooth", func(x vec) float64 { return rosenbrock(vec{x[0] - 1e6, x[1] - 1e6}) },
			all(2, 1e6), 1e-10, 600},
		{"many variables", "smooth", bowl, all(150, 0), 1e-10, 20_000},
		{"one kink", "kinked", funnel, vec{2.3}, 1e-10, 150},
		{"cone", "kinked", func(x vec) float64 { return math.Sqrt(bowl(x)) }, all(5, 0), 1e-9, 700},
		{"funnel", "kinked", funnel, all(5, 0), 1e-8, 600},
		{"start on a tie", "kinked", pyramid, all(4, 0), 1e-8, 600},
		{"curved ridge", "kinked", ridge, vec{-1.2, 1}, 1e-8, 700},
		{"cusps", "kinked", sum(func(x float64) float64 { return math.Sqrt(math.Abs(x - 1)) }), all(3, 0), 1e-3, 1000},
	} {
		r := solve(t, problem{X0: c.x0, Func: c.f}, nil)
		if !r.Success || r.Fun > c.error || r.NFev > c.budget || r.Landscape != c.landscape || r.Noise != 0 {
			t.Errorf("%s: %g after %d evaluations, %s, noise %g. %s",
				c.name, r.Fun, r.NFev, r.Landscape, r.Noise, r.Message)
		}
	}
}

// Powers of two change no digit, so any difference is a constant with the units of f.
func TestUnitsOfTheObjectiveChangeNoPoint(t *testing.T) {
	for name, build := range map[string]func(factor float64) problem{
		"smooth": func(k float64) problem {
			return problem{X0: vec{-1.2, 1, 2}, Func: func(x vec) float64 { return k * rosenbrock(x) }}
		},
		"kinked": func(k float64) problem {
			return problem{X0: vec{-1.2, 1}, Func: func(x vec) float64 { return k * ridge(x) }}
		},
		"noisy": func(k float64) problem {
			f := noisy(bowl, 0.01, 1)
			return problem{X0: all(3, 3), Func: func(x vec) float64 { return k * f(x) }}
		},
		"constrained": func(k float64) problem {
			return subjectTo(all(3, 0.1), func(x vec) float64 { return k * rosenbrock(x) }, squares, -inf, 1)
		},
	} {
		want := points(solve(t, build(1), nil))
		for _, power := range []int{-200, -60, 60, 200} {
			if got := points(solve(t, build(math.Ldexp(1, power)), nil)); !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("%s times 2^%d: %d points that differ from the %d", name, power, len(got), len(want))
			}
		}
	}
}

func TestNoiseIsMeasuredAndAveraged(t *testing.T) {
	for _, deviation := range []float64{1e-6, 1e-2, 3} {
		var errors, levels, biases vec
		for seed := range uint64(5) {
			r := solve(t, problem{X0: all(3, 3), Func: noisy(bowl, deviation, seed)}, options{"maxfev": 600})
			if r.Landscape != "noisy" || !r.Estimated {
				t.Errorf("noise %g is called %s", deviation, r.Landscape)
			}
			errors, biases = append(errors, bowl(r.X)/deviation), append(biases, math.Abs(r.Fun-bowl(r.X))/deviation)
			levels = append(levels, math.Abs(math.Log(r.Noise/deviation)))
		}
		if median(errors) > 0.05 || median(levels) > 0.5 || median(biases) > 0.4 {
			t.Errorf("noise %g: errors %.2g, log levels %.2g, biases %.2g", deviation, errors, levels, biases)
		}
	}
}

func TestAveragingEndsByItself(t *testing.T) {
	r := solve(t, problem{X0: all(2, 3), Func: noisy(bowl, 0.1, 1)}, options{"maxfev": 100_000})
	if !r.Success || r.NFev > 10_000 {
		t.Errorf("%d evaluations. %s", r.NFev, r.Message)
	}
}

func TestRoundedValuesAreSeenThrough(t *testing.T) {
	single := func(x vec) float64 { return float64(float32(1 + rosenbrock(x))) }
	if r := solve(t, problem{X0: vec{-1.2, 1}, Func: single}, nil); rosenbrock(r.X) > 1e-7 || r.Noise == 0 {
		t.Errorf("true value %g, noise %g", rosenbrock(r.X), r.Noise)
	}
}

func TestRoundedValuesGiveTheBestSample(t *testing.T) {
	stairs := sum(func(x float64) float64 { return math.Floor(math.Abs(x)) })
	if r := solve(t, problem{X0: vec{5.5, 7.5}, Func: stairs}, nil); r.Fun != 0 || stairs(r.X) != 0 {
		t.Errorf("fun %g where the value is %g", r.Fun, stairs(r.X))
	}
}

func TestScalesAtTheEdgeOfRounding(t *testing.T) {
	for _, step := range []float64{1e-300, 1e300} {
		if r := solve(t, problem{X0: all(2, 3), Func: bowl}, options{"initial_step": step}); r.Fun > 1e-12 {
			t.Errorf("initial_step %g: %g. %s", step, r.Fun, r.Message)
		}
	}
	inside := sum(func(x float64) float64 { return math.Pow(1e9*(x-1)-0.3, 2) })
	if r := solve(t, problem{X0: all(2, 1), Lower: all(2, 1), Upper: all(2, 1+1e-9), Func: inside}, nil); r.Fun > 1e-8 {
		t.Errorf("a narrow box: %g. %s", r.Fun, r.Message)
	}
}

func TestSmallRegionFarFromTheOrigin(t *testing.T) {
	const far = 1e5
	f := func(x vec) float64 { return bowl(vec{x[0] - far, x[1] - far}) }
	rows := []gosolver.Row{{A: vec{1, 1}, Lower: 2 * far, Upper: 2*far + 3}, {A: vec{1, -1}, Lower: -1, Upper: 1}}
	if r := solve(t, problem{X0: vec{far + 0.5, far - 0.5}, Func: f, Linear: rows}, nil); r.Fun > 1e-12 {
		t.Errorf("%g. %s", r.Fun, r.Message)
	}
}

func TestFailuresInEveryGuise(t *testing.T) {
	for _, failure := range []float64{math.NaN(), inf, 1e300, 1e10, 1e6} {
		walled := func(x vec) float64 {
			if linear(x) >= 2 {
				return failure
			}
			return bowl(x)
		}
		if r := solve(t, problem{X0: all(3, 0), Func: walled}, nil); r.Fun > 1.0/3+1e-6 {
			t.Errorf("a wall of %g: %g. %s", failure, r.Fun, r.Message)
		}
		rng, calls := rand.New(rand.NewPCG(1, 1)), 0
		crashing := func(x vec) float64 {
			if calls++; calls > 1 && rng.IntN(5) == 0 {
				return failure
			}
			return rosenbrock(x)
		}
		if r := solve(t, problem{X0: all(4, 0), Func: crashing}, nil); r.Fun > 1e-10 {
			t.Errorf("crashes that give %g: %g. %s", failure, r.Fun, r.Message)
		}
	}
}

func TestABetterMinimumBeyondACrestIsFound(t *testing.T) {
	wells := func(x vec) float64 { return math.Pow(x[0]-5, 2)/20 - math.Cos(3*x[0]) + math.Pow(x[1]-1, 2) }
	if r := solve(t, problem{X0: vec{2.3, 0}, Func: wells}, nil); r.Fun > -0.9 {
		t.Errorf("stopped at %v with %g", r.X, r.Fun)
	}
}

func TestNonlinearConstraints(t *testing.T) {
	walled := func(x vec) float64 { return math.Sqrt(1.05 - squares(x)) }
	for _, c := range []struct {
		name            string
		p               problem
		f               func(vec) float64
		want, tolerance float64
	}{
		{"ball", subjectTo(all(4, 0), linear, squares, -inf, 1), linear, -2, 1e-7},
		{"sphere, from afar", subjectTo(vec{300, 100, 0, -50}, linear, squares, 1, 1), linear, -2, 1e-7},
		{"start at a value next to 0", subjectTo(all(4, 1e-20), squares, linear, 2, inf), squares, 1, 1e-7},
		{"kinked constraint", subjectTo(all(4, 1), linear, pyramid, -inf, 1), linear, 0, 1e-6},
		{"kinked objective", subjectTo(all(4, 0), pyramid, squares, -inf, 1), pyramid, 0.5, 1e-6},
		{"noisy objective", subjectTo(all(4, 0), noisy(linear, 0.01, 1), squares, 1, 1), linear, -2, 1e-3},
		{"noisy constraint", subjectTo(all(4, 0), linear, noisy(squares, 1e-3, 1), -inf, 1), linear, -2, 5e-3},
		{"constraint with NaN", subjectTo(all(4, 0), linear, walled, math.Sqrt(0.05), inf), linear, -2, 1e-6},
		{"too many variables for models", subjectTo(all(225, 0), bowl, squares, -inf, 1), bowl, 196, 1e-5},
	} {
		if r := solve(t, c.p, nil); math.Abs(c.f(r.X)-c.want) > c.tolerance || r.MaxCV > 1e-8 {
			t.Errorf("%s: %g with violation %g, want %g. %s", c.name, c.f(r.X), r.MaxCV, c.want, r.Message)
		}
	}
}

func TestBatchesSaveRounds(t *testing.T) {
	rounds := func(size int) (count int) {
		p := problem{X0: all(6, 0), Batch: func(b *gosolver.Batch) (err error) {
			count++
			for i := 0; i < b.Len() && err == nil; i++ {
				err = b.Tell(i, rosenbrock(b.X(i)), nil)
			}
			return err
		}}
		if r := solve(t, p, options{"batch_size": size, "f_target": 1e-6}); r.Reason != gosolver.Target {
			t.Errorf("batches of %d: %s", size, r.Message)
		}
		return count
	}
	if alone, together := rounds(1), rounds(8); 2*together > alone {
		t.Errorf("%d rounds of 8 against %d evaluations", together, alone)
	}
}

package auto_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gosolver/gosolver"
)

// chain is a bowl at (1, ..., 1) whose neighbours are coupled, and whose curvatures span four orders.
func chain(x vec) (total float64) {
	before := 0.0
	for i, v := range x {
		total += math.Pow(1e4, float64(i)/float64(len(x))) * math.Pow(3*(v-1)-before, 2)
		before = v - 1
	}
	return total
}

func TestASeparableBowlTakesFewSweepsAtAnySize(t *testing.T) {
	separable := func(x vec) (total float64) {
		for i, v := range x {
			total += float64(1+i*i) * (v - 1) * (v - 1)
		}
		return total
	}
	for _, n := range []int{60, 100, 130, 500} {
		p := problem{X0: all(n, 0.7), Func: separable}
		if r := solve(t, p, options{"maxfev": 4 * n, "f_target": 1e-7 * separable(p.X0)}); !r.Success {
			t.Errorf("n = %d: got %g", n, r.Fun)
		}
	}
}

func TestManyVariablesConverge(t *testing.T) {
	const n = 150
	crashes := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		problem
		options
		least float64
	}{
		"plain":        {problem: problem{Func: chain}},
		"batches":      {problem: problem{Func: chain}, options: options{"batch_size": 8}},
		"asynchronous": {problem: problem{Func: chain}, options: options{"asynchronous": true, "workers": 3}},
		"bounds":       {problem: problem{Func: bowl, Lower: all(n, -1), Upper: all(n, 0.5)}, least: n * 0.25},
		"crashes": {problem: problem{Func: func(x vec) float64 {
			if crashes.Float64() < 0.1 {
				return math.NaN()
			}
			return chain(x)
		}}},
		"units": {problem: problem{Func: func(x vec) float64 {
			y := slices.Clone(x)
			for i := range y {
				y[i] *= math.Pow(10, float64(i%5-2))
			}
			return 7 + chain(y)
		}}, least: 7},
	} {
		c.X0 = all(n, 0.3)
		r := solve(t, c.problem, c.options)
		if r.Reason != gosolver.Converged || r.Fun > c.least+1e-7 || r.NFev > 80*n {
			t.Errorf("%s: got %g after %d evaluations. %s", name, r.Fun, r.NFev, r.Message)
		}
	}
}

// News of the first variable travels down this chain by one link for each gradient.
func TestModelsTakeOverWhereSubspacesCrawl(t *testing.T) {
	const n = 70
	f := func(x vec) (total float64) {
		before := 1.0
		for _, v := range x {
			total, before = total+10*(v-before)*(v-before)+0.1*(1-v), v
		}
		return total
	}
	r := solve(t, problem{X0: all(n, 0), Lower: all(n, 0), Upper: all(n, 1), Func: f}, options{"f_target": 1e-6})
	last := r.History.At(r.History.Len() - 1).Step
	if !r.Success || last != "model" || r.NFev > 30*n {
		t.Errorf("got %g after %d evaluations, the last by %s", r.Fun, r.NFev, last)
	}
}

func TestManyVariablesClaimNothingOnARidge(t *testing.T) {
	f := func(x vec) float64 { return 10*math.Abs(x[0]-x[1]) + bowl(x) }
	if r := solve(t, problem{X0: all(150, 0.3), Func: f}, options{"maxfev": 30000}); r.Fun > 1e-6 {
		t.Errorf("got %g. %s", r.Fun, r.Message)
	}
}

func TestManyVariablesFollowAFlatValley(t *testing.T) {
	const n = 140
	for _, steep := range []float64{1e6, 1e8, 1e10} {
		f := func(x vec) (total float64) {
			mean := linear(x) / n
			for _, v := range x {
				total += steep * (v - mean) * (v - mean)
			}
			return 1e3 + total + (mean-1)*(mean-1)
		}
		x0 := all(n, 2)
		for i := range x0 {
			x0[i] += math.Sin(float64(i)) / 2
		}
		if r := solve(t, problem{X0: x0, Func: f}, options{"maxfev": 60 * n}); r.Fun > 1e3+1e-6 {
			t.Errorf("with sides of %g: got %g. %s", steep, r.Fun, r.Message)
		}
	}
}

func TestNoiseIsAveragedInManyVariables(t *testing.T) {
	const deviation = 0.01
	for _, n := range []int{80, 200} {
		r := solve(t, problem{X0: all(n, 0.3), Func: noisy(bowl, deviation, 1)}, options{"maxfev": 30 * n})
		if left := bowl(r.X); left > 5*deviation || math.Abs(r.Fun-left) > 3*deviation || math.Abs(math.Log(r.Noise/deviation)) > 0.7 {
			t.Errorf("n = %d: %g is left, with fun %g and noise %g", n, left, r.Fun, r.Noise)
		}
	}
}

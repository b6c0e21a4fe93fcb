package lattice_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gosolver/gosolver"
)

var (
	whole  = gosolver.Variable{Integer: true}
	plain  = gosolver.Variable{}
	letter = gosolver.Variable{Choices: []gosolver.Choice{{Label: "a"}, {Label: "b"}, {Label: "c"}, {Label: "d"}}}
)

func square(v float64) float64 { return v * v }

func all(v gosolver.Variable, n int) []gosolver.Variable {
	return slices.Repeat([]gosolver.Variable{v}, n)
}

func same(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }

func solve(t *testing.T, p gosolver.Problem, options gosolver.Options) gosolver.Result {
	t.Helper()
	r, err := gosolver.Minimize(context.Background(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Log(r.NFev, r.X, r.Fun, r.Message)
	return r
}

func want(t *testing.T, r gosolver.Result, x []float64, most int) {
	t.Helper()
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*max(math.Abs(b), 1e-2) }
	if !r.Success || !slices.EqualFunc(r.X, x, near) || r.NFev > most {
		t.Errorf("%v after %d evaluations, want %v within %d: %s", r.X, r.NFev, x, most, r.Message)
	}
}

func TestADiagonalValleyIsFollowed(t *testing.T) {
	for _, batch := range []int{1, 4} {
		f := func(x []float64) float64 { return 1e3*square(5*x[0]-7*x[1]) + square(x[0]+x[1]-120) }
		r := solve(t, gosolver.Problem{X0: []float64{0, 0}, Variables: all(whole, 2), Func: f},
			gosolver.Options{"batch_size": batch})
		if want(t, r, []float64{70, 50}, 100*batch); !strings.Contains(r.Message, "4 one step away") {
			t.Error(r.Message)
		}
	}
}

func TestAMoveIsJudgedAfterTheContinuousVariablesAdapt(t *testing.T) {
	f := func(x []float64) float64 { return 1e3*square(x[1]-math.Sqrt(x[0])) + 0.01*square(x[0]-17) }
	r := solve(t, gosolver.Problem{X0: []float64{4, 2}, Variables: []gosolver.Variable{whole, plain}, Func: f,
		Lower: []float64{0, 0}, Upper: []float64{30, 10}}, nil)
	want(t, r, []float64{17, math.Sqrt(17)}, 300)
}

func TestACategoryWinsWithOtherWholeAndRealValues(t *testing.T) {
	centres, floors := [][2]float64{{0, 0}, {2, -1}, {-3, 2.5}, {1, 1}}, []float64{1, 0.8, 0.5, 0.9}
	f := func(x []float64) float64 {
		k := int(x[0])
		return square(x[1]-centres[k][0]) + square(x[2]-centres[k][1]) + floors[k]
	}
	r := solve(t, gosolver.Problem{Variables: []gosolver.Variable{letter, whole, plain}, Func: f,
		Lower: []float64{0, -5, -5}, Upper: []float64{3, 5, 5}}, nil)
	want(t, r, []float64{2, -3, 2.5}, 200)
}

func TestEqualitiesHoldAtEveryWholePoint(t *testing.T) {
	row := gosolver.Row{A: []float64{7, 11, -3}, Lower: 100, Upper: 100}
	f := func(x []float64) float64 {
		if 7*x[0]+11*x[1]-3*x[2] != 100 {
			t.Errorf("evaluated at %v", x)
		}
		return square(x[0]-20) + square(x[1]+2) + square(x[2]-6)
	}
	r := solve(t, gosolver.Problem{X0: same(0, 3), Variables: all(whole, 3), Func: f, Linear: []gosolver.Row{row}}, nil)
	want(t, r, []float64{20, -2, 6}, 150)
}

func TestABallHoldsWithMixedVariables(t *testing.T) {
	f := func(x []float64) float64 {
		if square(x[0])+square(x[1])+square(x[2]) > 30*(1+1e-10) {
			t.Errorf("evaluated at %v", x)
		}
		return -x[0] - 2*x[1] - 1.5*x[2]
	}
	r := solve(t, gosolver.Problem{X0: same(9, 3), Variables: []gosolver.Variable{whole, whole, plain}, Func: f,
		Sets: []gosolver.Set{gosolver.Ball{Center: same(0, 3), Radius: math.Sqrt(30)}}}, nil)
	want(t, r, []float64{2, 4, math.Sqrt(10)}, 200)
}

func TestWithoutAWholePointNothingIsEvaluated(t *testing.T) {
	for name, p := range map[string]gosolver.Problem{
		"bounds":  {Lower: []float64{0.2, 0}, Upper: []float64{0.8, 1}},
		"divisor": {Linear: []gosolver.Row{{A: []float64{0.2, 0.4}, Lower: 0.5, Upper: 0.5}}},
		"two rows": {Linear: []gosolver.Row{{A: []float64{1, 1}, Lower: 1, Upper: 1},
			{A: []float64{1, -1}, Lower: 0, Upper: 0}}},
		"ball": {Sets: []gosolver.Set{gosolver.Ball{Center: []float64{0.5, 0.5}, Radius: 0.6}}},
	} {
		p.X0, p.Variables, p.Func = same(0, 2), all(whole, 2), func([]float64) float64 { return 0 }
		if r := solve(t, p, nil); r.Reason != gosolver.Infeasible || r.NFev != 0 || !strings.HasPrefix(r.Message, "No point") {
			t.Errorf("%s: %v after %d: %s", name, r.Reason, r.NFev, r.Message)
		}
	}
}

func TestASmallLatticeIsExhausted(t *testing.T) {
	f := func(x []float64) float64 { return math.Sin(1 + 7*x[0] + 3*x[1] + 19*x[2]*x[0]) }
	r := solve(t, gosolver.Problem{Variables: all(whole, 3), Func: f, Lower: same(0, 3), Upper: same(1, 3)},
		gosolver.Options{"noise": 0})
	if !r.Success || r.NFev != 8 || r.Fun != math.Sin(11) || !strings.HasPrefix(r.Message, "All 8") {
		t.Error(r.Fun, r.NFev, r.Message)
	}
}

// The search hands its close pairs to the method for continuous variables, which must not take them for steep slopes.
func TestALuckySampleIsNotTakenForTheMinimum(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := func(x []float64) float64 { return square(x[0]-7) + square(x[1]-3) + 0.5*random.NormFloat64() }
		r := solve(t, gosolver.Problem{X0: same(15, 2), Variables: []gosolver.Variable{whole, plain}, Func: f,
			Lower: same(0, 2), Upper: same(20, 2)}, nil)
		if r.Success && r.Fun < -0.5 {
			t.Error(seed, r.X, r.Fun, r.Message)
		}
		// Those points give it no model either, and a pair sized by that would measure the bowl.
		if r.Noise > 1.5 || r.Reason == gosolver.Stalled {
			t.Error(seed, r.Noise, r.Message)
		}
	}
}

func TestACellInWhichOnlyNoiseIsLeftDoesNotEndTheRun(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := func(x []float64) float64 { return x[0]*(1+square(x[1]-3)) + 0.05*random.NormFloat64() }
		r := solve(t, gosolver.Problem{X0: []float64{5, 8}, Variables: []gosolver.Variable{whole, plain}, Func: f,
			Lower: same(0, 2), Upper: same(10, 2)}, nil)
		if r.X[0] != 0 || r.Reason == gosolver.Stalled {
			t.Error(seed, r.X, r.Message)
		}
	}
}

func TestNoiseIsAveraged(t *testing.T) {
	for _, second := range []gosolver.Variable{whole, plain} {
		for seed := range uint64(3) {
			random := rand.New(rand.NewPCG(seed, 1))
			f := func(x []float64) float64 { return square(x[0]-7) + square(x[1]-3) + 0.5*random.NormFloat64() }
			r := solve(t, gosolver.Problem{X0: same(15, 2), Variables: []gosolver.Variable{whole, second}, Func: f,
				Lower: same(0, 2), Upper: same(20, 2)}, nil)
			if r.X[0] != 7 || math.Abs(r.X[1]-3) > 0.4 || !r.Estimated || math.Abs(r.Fun) > 0.5 {
				t.Error(r.X, r.Fun, r.Message)
			}
		}
	}
}

func TestFailuresAreSteppedAround(t *testing.T) {
	f := func(x []float64) float64 {
		if x[0]+x[1] < 6 || x[0] == 9 {
			return math.NaN()
		}
		return square(x[0]-12) + square(x[1]-2.5)
	}
	r := solve(t, gosolver.Problem{X0: same(1, 2), Variables: []gosolver.Variable{whole, plain}, Func: f,
		Lower: same(0, 2), Upper: same(20, 2)}, nil)
	want(t, r, []float64{12, 2.5}, 200)
}

func TestNoClaimIsMadeWithoutEvidence(t *testing.T) {
	calls := 0
	for reason, f := range map[gosolver.Reason]func([]float64) float64{
		gosolver.Stalled:   func([]float64) float64 { return 1 },
		gosolver.Unbounded: func(x []float64) float64 { return square(x[1]) - x[0] },
		gosolver.Failed: func(x []float64) float64 {
			if calls++; calls > 4 {
				return math.NaN()
			}
			return square(x[0]-50) + square(x[1])
		},
	} {
		if r := solve(t, gosolver.Problem{X0: same(0, 2), Variables: all(whole, 2), Func: f}, nil); r.Reason != reason {
			t.Errorf("%v, want %v: %s", r.Reason, reason, r.Message)
		}
	}
}

func TestLogarithmicVariablesCrossDecades(t *testing.T) {
	rate := gosolver.Variable{Log: true}
	f := func(x []float64) float64 { return square(math.Log10(x[0]/3e-2)) + square(math.Log10(x[1]/4e5)) }
	p := gosolver.Problem{X0: []float64{1e7, 1}, Variables: all(rate, 2), Func: f, Lower: same(0, 2)}
	want(t, solve(t, p, nil), []float64{3e-2, 4e5}, 60)
	p.Linear = []gosolver.Row{{A: []float64{1, 1}, Lower: math.Inf(-1), Upper: 1e9}}
	want(t, solve(t, p, nil), []float64{3e-2, 4e5}, 120)
	p.Variables[1].Integer = true
	want(t, solve(t, p, nil), []float64{3e-2, 4e5}, 200)
}

func TestManyVariables(t *testing.T) {
	const n = 24
	variables, best := all(whole, n), make([]float64, n)
	for i := range n {
		if best[i] = float64(i%7 - 3); i%3 == 0 {
			variables[i], best[i] = plain, best[i]+0.25
		}
	}
	f := func(x []float64) (sum float64) {
		for i := range n {
			sum += square(x[i]-best[i]) + 2*square(x[i]-best[i]-x[(i+1)%n]+best[(i+1)%n])
		}
		return sum
	}
	r := solve(t, gosolver.Problem{Variables: variables, Func: f, Lower: same(-10, n), Upper: same(10, n)},
		gosolver.Options{"f_target": 1e-11})
	want(t, r, best, 20*n)
}

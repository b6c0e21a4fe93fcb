package auto_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/dense"
)

// These are kinds of problem as people write them. One input can turn on the last bit, so each test takes a family.

func family(count int) func(yield func(int, *rand.Rand) bool) {
	return func(yield func(int, *rand.Rand) bool) {
		for k := 0; k < count && yield(k, rand.New(rand.NewPCG(uint64(k), 7))); k++ {
		}
	}
}

// misfit returns the sum of squares between a model and its own values at the true parameters.
func misfit(model func(t float64, p vec) float64, truth vec, from, to float64) func(vec) float64 {
	return func(p vec) (total float64) {
		for k := range 21 {
			t := from + (to-from)*float64(k)/20
			total += math.Pow(model(t, p)-model(t, truth), 2)
		}
		return total
	}
}

func wantSolved(t *testing.T, k int, r gosolver.Result, miss, most float64) {
	t.Helper()
	if !r.Success || !(miss <= most) {
		t.Errorf("case %d: off by %.3g after %d evaluations. %s", k, miss, r.NFev, r.Message)
	}
}

func TestAPeakFarFromZeroIsFitted(t *testing.T) {
	peak := func(t float64, p vec) float64 { return p[0] * math.Exp(-math.Pow((t-p[1])/p[2], 2)/2) }
	for k, rng := range family(30) {
		width := math.Pow(10, 12*rng.Float64()-9)
		centre := width * math.Pow(10, 3+7*rng.Float64())
		f := misfit(peak, vec{2, centre, width}, centre-5*width, centre+5*width)
		r := solve(t, problem{X0: vec{1.5, centre + (rng.Float64()-0.5)*width, 1.25 * width}, Func: f}, nil)
		if wantSolved(t, k, r, r.Fun, 1e-8); r.Noise != 0 {
			t.Errorf("case %d: noise of %g", k, r.Noise)
		}
	}
}

func TestPeaksThatStartAtHeightZeroAreSizedOnceTheyShow(t *testing.T) {
	peaks := func(t float64, p vec) float64 {
		return p[0]*math.Exp(-math.Pow((t-p[1])/p[2], 2)/2) + p[3]*math.Exp(-math.Pow((t-p[4])/p[5], 2)/2)
	}
	var counts vec
	for k, rng := range family(15) {
		width := math.Pow(10, 6*rng.Float64()-3)
		centre := width * math.Pow(10, 4+5*rng.Float64())
		f := misfit(peaks, vec{2, centre, width, 1.5, centre + 5*width, width}, centre-4*width, centre+9*width)
		off := (rng.Float64() - 0.5) * width
		r := solve(t, problem{X0: vec{0, centre + off, 1.25 * width, 0, centre + 5*width - off, 1.25 * width}, Func: f}, nil)
		wantSolved(t, k, r, r.Fun, 1e-6)
		counts = append(counts, float64(r.NFev))
	}
	if median(counts) > 350 {
		t.Errorf("%v evaluations", counts)
	}
}

func TestAHugeStartLeavesNoHugeTolerance(t *testing.T) {
	growth := func(t float64, p vec) float64 { return p[0] * math.Exp(p[1]*t) }
	for k, rng := range family(20) {
		span := 40 + 100*rng.Float64()
		f := misfit(growth, vec{10 + 100*rng.Float64(), 1 / span}, 0, span)
		if r := solve(t, problem{X0: vec{1, 1}, Func: f}, nil); r.Success && r.Fun > 1e-6 {
			t.Errorf("case %d: %g. %s", k, r.Fun, r.Message)
		}
		far := math.Pow(10, 3+5*rng.Float64())
		if r := solve(t, problem{X0: vec{far, far}, Func: rosenbrock}, nil); r.Success && r.Fun > 1e-6 {
			t.Errorf("from %g: %g. %s", far, r.Fun, r.Message)
		}
	}
	hidden := func(x vec) float64 { return math.Pow(1e40*x[0], 2) + math.Pow(x[1]-1, 2) }
	r := solve(t, problem{X0: vec{1, 0}, Func: hidden}, nil)
	wantSolved(t, 0, r, r.Fun, 1e-10)
}

func TestAnOpenBoundIsApproachedFromInside(t *testing.T) {
	for k, rng := range family(10) {
		cost := vec{40 * rng.Float64(), 0, 3, 60}
		entropy := func(p vec) (total float64) {
			for i, share := range p {
				total += share * (cost[i] + math.Log(share))
			}
			return total
		}
		x0 := []vec{all(4, 0.25), {1, 0, 0, 0}}[k%2]
		r := solve(t, problem{X0: x0, Func: entropy, Lower: all(4, 0), Upper: all(4, 1),
			Linear: []gosolver.Row{{A: all(4, 1), Lower: 1, Upper: 1}}}, nil)
		least := -math.Log(sum(func(c float64) float64 { return math.Exp(-c) })(cost))
		if wantSolved(t, k, r, r.Fun-least, 1e-6); r.NFail > 3 {
			t.Errorf("case %d: %d failures", k, r.NFail)
		}
	}
}

func TestFlatGroundIsLeft(t *testing.T) {
	for k, rng := range family(10) {
		level := math.Pow(10, 14+4*rng.Float64())
		tiny := func(x vec) float64 { return math.Pow(x[0]/level-1, 2) + math.Pow(x[1]-2, 2) }
		r := solve(t, problem{X0: vec{1, 1}, Func: tiny}, nil)
		wantSolved(t, k, r, r.Fun, 1e-8)

		r = solve(t, problem{X0: vec{1, 1}, Func: noisy(tiny, 1e-3, uint64(k))}, options{"maxfev": 5000})
		if r.Success && tiny(r.X) > 1e-3 {
			t.Errorf("case %d under noise: %g. %s", k, tiny(r.X), r.Message)
		}

		decay := func(t float64, p vec) float64 { return p[0] * math.Exp(-p[1]*t) }
		rate := math.Pow(10, -3-5*rng.Float64())
		r = solve(t, problem{X0: vec{1, 1}, Func: misfit(decay, vec{3, rate}, 0, 3/rate)}, nil)
		wantSolved(t, k, r, r.Fun, 1e-8)
	}
}

func TestAFunctionThatIgnoresItsArgumentIsNamed(t *testing.T) {
	constant := func(vec) float64 { return 7 }
	r := solve(t, problem{X0: vec{1, 2}, Func: constant}, nil)
	if r.Reason != gosolver.Stalled || !strings.Contains(r.Message, "ignore") {
		t.Error(r.Reason, r.Message)
	}
	r = solve(t, problem{X0: vec{1, 2}, Func: noisy(constant, 0.1, 1)}, options{"maxfev": 20_000})
	if r.Reason != gosolver.Stalled || !strings.Contains(r.Message, "ignore") {
		t.Error(r.Reason, r.Message)
	}
	// Here the user wants any feasible point.
	r = solve(t, subjectTo(vec{1, 2}, constant, squares, 1, 1), nil)
	if !r.Success || !strings.Contains(r.Message, "ignore") {
		t.Error(r.Reason, r.Message)
	}
}

func TestNoiseNearZeroEndsNoRunEarly(t *testing.T) {
	for k := range family(30) {
		n := 2 + k%7
		r := solve(t, problem{X0: all(n, 0.8), Func: noisy(squares, 0.1, uint64(k))}, options{"maxfev": 1500})
		if squares(r.X) > 0.015 || r.Noise < 0.06 || r.Noise > 0.2 {
			t.Errorf("case %d: %g with noise %g after %d evaluations. %s", k, squares(r.X), r.Noise, r.NFev, r.Message)
		}
	}
}

func TestALongNoisyRunKeepsGaining(t *testing.T) {
	for k := range family(20) {
		r := solve(t, problem{X0: all(4, 0.8), Func: noisy(squares, 0.1, uint64(k))}, options{"maxfev": 10_000})
		wantSolved(t, k, r, squares(r.X), min(2e-3, 3/float64(r.NFev)))
	}
}

func TestAVariableWithoutEffectStays(t *testing.T) {
	for k := range family(24) {
		f := noisy(func(x vec) float64 { return math.Cos(x[0]) }, []float64{1e-4, 1e-3, 0.02}[k%3], uint64(k))
		r := solve(t, problem{X0: all(2+k%2, 0.5), Func: f}, nil)
		if math.Cos(r.X[0]) > -0.99 || dense.MaxAbs(r.X[1:]) > 5 {
			t.Errorf("case %d: %v. %s", k, r.X, r.Message)
		}
	}
}

// About one run in fifty takes the jump for a kink, and only the check finds it out.
func TestStepsSlideAlongACliff(t *testing.T) {
	for k, rng := range family(240) {
		normal, jump := make(vec, 2+k%4), math.Pow(10, 0.5+3*rng.Float64())
		dense.RandomUnit(normal, rng)
		x0 := floats.AddScaledTo(make(vec, len(normal)), all(len(normal), 1), -3, normal)
		x0[0] += normal[1]
		x0[1] -= normal[0]
		f := func(x vec) float64 {
			if dense.Dot(normal, x) > linear(normal)-1 {
				return bowl(x) + jump
			}
			return bowl(x)
		}
		if r := solve(t, problem{X0: x0, Func: f}, options{"maxfev": 800, "f_target": 1 + 1e-4}); r.Fun > 1+1e-4 {
			t.Errorf("case %d: %g. %s", k, r.Fun, r.Message)
		}
	}
}

func TestADistantFeasibleSetBehindASteepConstraintIsFound(t *testing.T) {
	for k, rng := range family(40) {
		loads, power := make(vec, 3+k%6), float64(2+k%3)
		for i := range loads {
			loads[i] = math.Pow(100, rng.Float64())
		}
		sag := func(x vec) (total float64) {
			for i, load := range loads {
				total += load / math.Pow(x[i], power)
			}
			return total
		}
		p := subjectTo(all(len(loads), 1), linear, sag, -inf, 1)
		p.Lower = all(len(loads), 1e-6)
		least := math.Pow(sum(func(l float64) float64 { return math.Pow(l, 1/(power+1)) })(loads), 1+1/power)
		r := solve(t, p, nil)
		wantSolved(t, k, r, r.Fun/least-1, 1e-6)
	}
}

func TestABadlyScaledFitIsSmooth(t *testing.T) {
	logistic := func(t float64, p vec) float64 { return p[0] / (1 + (p[0]/p[1]-1)*math.Exp(-p[2]*t)) }
	for k, rng := range family(10) {
		f := misfit(logistic, vec{100 + 300*rng.Float64(), 12, 0.09}, 7, 84)
		r := solve(t, problem{X0: all(3, 1), Func: func(p vec) float64 { return 50 + f(p) }}, nil)
		if r.Success && r.Landscape != "smooth" {
			t.Errorf("case %d: %s at %g. %s", k, r.Landscape, r.Fun, r.Message)
		}
	}
}

func TestAnExactStaircaseIsNotAveraged(t *testing.T) {
	for k, rng := range family(10) {
		steps := 20 + 200*rng.Float64()
		f := func(x vec) float64 { return 1 + math.Floor(steps*bowl(x))/steps }
		r := solve(t, problem{X0: all(1+k%3, 2.5), Func: f}, nil)
		if wantSolved(t, k, r, r.Fun-1, 0); r.Noise != 0 || r.Estimated || r.NFev > 250*len(r.X) {
			t.Errorf("case %d: %s after %d evaluations", k, r.Landscape, r.NFev)
		}
	}
}

func TestTheLastLooksKeepSigns(t *testing.T) {
	for k, rng := range family(10) {
		best := 0.01 + rng.Float64()/10
		f := func(x vec) float64 { return math.Log1p(math.Pow(x[0]-best, 2)) + math.Pow(x[1]+best, 2) }
		history := solve(t, problem{X0: vec{2, -5}, Func: f}, nil).History
		for i := range history.Len() {
			if e := history.At(i); (e.Step == "poll" || e.Step == "check") && (e.X[0] <= 0 || e.X[1] >= 0) {
				t.Errorf("case %d: %s at %v", k, e.Step, e.X)
			}
		}
	}
}

func TestAStartTooLargeByOrdersIsLeftInAFewStrides(t *testing.T) {
	r := solve(t, problem{X0: all(6, 3e5), Func: rosenbrock}, options{"f_target": 1e3})
	wantSolved(t, 0, r, float64(r.NFev), 60)
}

func TestStepsFollowACurvedWall(t *testing.T) {
	for k := range family(4) {
		walled := func(x vec) float64 { return linear(x) + 0*math.Sqrt(1-squares(x)) }
		x0 := all(5, 0.1)
		x0[k] = -0.9
		r := solve(t, problem{X0: x0, Func: walled}, options{"f_target": 1e-4 - math.Sqrt(5)})
		wantSolved(t, k, r, float64(r.NFev), 800)
	}
}

func TestAConstraintFarFromZeroIsFollowed(t *testing.T) {
	const epoch = 1.7e9
	f := func(x vec) float64 { return x[0] - epoch + 2*(x[1]-epoch) }
	disc := func(x vec) float64 { return squares(vec{x[0] - epoch, x[1] - epoch}) }
	r := solve(t, subjectTo(vec{epoch + 2, epoch - 5}, f, disc, -inf, 1), nil)
	wantSolved(t, 0, r, r.Fun+math.Sqrt(5), 1e-4)
}

func TestAFlatDirectionAlongARowIsNotFollowedFar(t *testing.T) {
	f := func(x vec) float64 { return x[0] + x[1] + math.Pow(x[2]-1, 2) }
	rows := []gosolver.Row{{A: vec{1, 1, 0}, Lower: 1, Upper: 1}}
	r := solve(t, problem{X0: vec{0.5, 0.5, 0}, Func: f, Linear: rows}, nil)
	wantSolved(t, 0, r, dense.MaxAbs(r.X), 100)
}

func TestAValleyInWhichParametersMultiplyIsFollowedInLongSteps(t *testing.T) {
	thermistor := func(t float64, p vec) float64 { return p[0] * math.Exp(p[1]/(t+p[2])) }
	for k, rng := range family(10) {
		truth := vec{0.005 + 0.002*rng.Float64(), 6000, 340}
		r := solve(t, problem{X0: vec{0.02, 4000, 250}, Func: misfit(thermistor, truth, 50, 125)}, options{"f_target": 1e-3})
		wantSolved(t, k, r, float64(r.NFev), 400)
	}
}

// From a rate of the wrong sign, the best that the model can do is to imitate a line.
func TestAValleyThatRunsToInfinityIsNoMinimum(t *testing.T) {
	decay := func(t float64, p vec) float64 { return p[0]*math.Exp(-p[1]*t) + p[2] }
	advised := 0
	for k, rng := range family(8) {
		f := misfit(decay, vec{40, 0.5, 10}, 0, 10)
		r := solve(t, problem{X0: vec{-10 - 20*rng.Float64(), -0.05, 60}, Func: f}, options{"maxfev": 3000})
		if r.Success && r.Fun > 1e-6 {
			t.Errorf("case %d: %v. %s", k, r.X, r.Message)
		}
		if strings.Contains(r.Message, "may lie at infinity") {
			advised++
		}
	}
	if advised == 0 {
		t.Error("no run says where it was heading")
	}
}

func TestRoundingOnASurfaceOfMinimaIsNoNoise(t *testing.T) {
	for k, rng := range family(60) {
		f := func(x vec) float64 { return math.Pow(x[0]*x[1]*x[2]-2, 2) }
		if r := solve(t, problem{X0: normal(rng, 3, 1), Func: f}, nil); r.Landscape != "smooth" {
			t.Errorf("case %d is %s. %s", k, r.Landscape, r.Message)
		}
	}
}

package auto_test

import (
	"math"
	"slices"
	"testing"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/dense"
)

// simulator has its minimum of -4 at all ones, where two flags, a constraint with values and a region of failures meet.
func simulator(x0 vec) problem {
	flag := func(v float64) float64 { return max(0, math.Copysign(1, v)) }
	return problem{X0: x0, Lower: all(4, -1), Upper: all(4, 2),
		Nonlinear: slices.Repeat([]gosolver.Range{{Lower: -inf}}, 3),
		Simulate: func(x, c vec) (float64, error) {
			c[0], c[1], c[2] = flag(x[1]+0.3*x[2]-1.3), flag(x[2]+0.2*x[0]*x[0]-1.2), x[3]*x[3]*x[3]-1
			return -linear(x) + 0*math.Sqrt(2-x[0]-0.5*x[1]-0.5*x[3]), nil
		}}
}

func TestStepsSlideAlongFlagsAndFailures(t *testing.T) {
	for k, x0 := range []vec{{0.1, 0.2, -0.5, 0.3}, {-0.8, 0.9, 0.5, -0.5}, {-0.5, 1.9, 1.8, 0.1}} {
		for _, o := range []options{{"maxfev": 250}, {"maxfev": 600, "batch_size": 4}} {
			if r := solve(t, simulator(x0), o); r.Fun > -3.98 || r.Reason == gosolver.Infeasible {
				t.Errorf("start %d, %v: %g, %s", k, o, r.Fun, r.Message)
			}
		}
	}
}

func TestASaturatedConstraintFarAwayIsFound(t *testing.T) {
	for k, far := range []float64{5, 50, 1000} {
		sigmoid := func(x vec) float64 { return 1 / (1 + math.Exp(10*(far-linear(x)))) }
		r := solve(t, subjectTo(vec{0.5, 1}, squares, sigmoid, 0.5, inf), nil)
		wantSolved(t, k, r, math.Abs(r.Fun/(far*far/2)-1), 1e-6)
	}
}

// The first steps end at the minimum of f, and the feasible point that is then found along an axis is no answer.
func TestASaturatedConstraintIsFollowedToItsMinimum(t *testing.T) {
	for k, rng := range family(40) {
		outward, far := make(vec, 2+k%3), math.Pow(10, 1+2*rng.Float64())
		dense.RandomUnit(outward, rng)
		level := func(x vec) float64 { return math.Tanh(far - dense.Dot(outward, x)) }
		r := solve(t, subjectTo(normal(rng, len(outward), 1), squares, level, -inf, 0), nil)
		if r.Success && r.Fun > 1.001*far*far {
			t.Errorf("case %d: %g times the minimum. %s", k, r.Fun/far/far, r.Message)
		}
	}
}

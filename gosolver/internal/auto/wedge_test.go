package auto_test

import (
	"math"
	"strings"
	"testing"

	"gosolver/gosolver"
)

// slanted is least at (1, 1) and, where x[0] + x[1] <= 1, at (0.5, 0.5), with the value 0.5.
func slanted(x vec) float64 { return 2*math.Abs(x[0]-x[1]) + math.Abs(x[0]+x[1]-2)/2 }

func TestAKinkAgainstAWallGivesNoFalseClaim(t *testing.T) {
	advised := 0
	for k, rng := range family(40) {
		beyond := [...]float64{math.NaN(), 1e6}[k%2]
		f := func(x vec) float64 {
			if x[0]+x[1]/2 > 0.75 {
				return beyond
			}
			return slanted(x)
		}
		r := solve(t, problem{X0: vec{-1 - rng.Float64(), 3*rng.Float64() - 1}, Func: f}, nil)
		if r.Success && r.Fun > 0.5+1e-4 {
			t.Errorf("case %d: %g. %s", k, r.Fun, r.Message)
		}
		if r.Reason == gosolver.Stalled && strings.Contains(r.Message, "State the wall") {
			advised++
		}
	}
	if advised == 0 {
		t.Error("no run says what to do about the wall")
	}
}

func TestASteepPenaltyIsNoWall(t *testing.T) {
	for k, rng := range family(20) {
		f := func(x vec) float64 { return slanted(x) + 1e5*max(0, x[0]+x[1]/2-0.75) }
		r := solve(t, problem{X0: vec{-1 - rng.Float64(), 3*rng.Float64() - 1}, Func: f}, nil)
		wantSolved(t, k, r, r.Fun-0.5, 1e-4)
	}
}

func TestASteepPenaltyDoesNotWidenTheTolerance(t *testing.T) {
	f := func(x vec) float64 { return squares(vec{x[0] - 1.8, x[1] - 2.4}) + 1e6*max(0, squares(x)-1) }
	for k, rng := range family(20) {
		if r := solve(t, problem{X0: normal(rng, 2, 1), Func: f}, nil); r.Success && r.Fun > 4.004 {
			t.Errorf("case %d: %g. %s", k, r.Fun, r.Message)
		}
	}
}

func TestScatteredCrashesAreNoWall(t *testing.T) {
	for k, rng := range family(20) {
		x0 := normal(rng, 3, 2)
		f := func(x vec) float64 {
			if rng.Float64() < 0.1 {
				return math.NaN()
			}
			return funnel(x)
		}
		r := solve(t, problem{X0: x0, Func: f}, nil)
		wantSolved(t, k, r, r.Fun, 1e-6)
	}
}

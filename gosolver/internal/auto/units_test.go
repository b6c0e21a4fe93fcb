package auto_test

import (
	"math"
	"math/rand/v2"
	"testing"
)

// units gives each variable, and f, a unit and an origin of its own.
type units struct {
	unit, origin   vec
	unitF, originF float64
}

func drawUnits(rng *rand.Rand, n int) units {
	power := func(least, most float64) float64 { return math.Pow(10, least+(most-least)*rng.Float64()) }
	// Half of the origins are 0.
	origin := func(most float64) float64 { return [...]float64{0, 0, 1, -1}[rng.IntN(4)] * power(1, most) }
	u := units{unitF: power(-12, 12)}
	u.originF = origin(5) * u.unitF
	for range n {
		unit := power(-8, 8)
		u.unit, u.origin = append(u.unit, unit), append(u.origin, origin(8)*unit)
	}
	return u
}

func (u units) plain(x vec) vec {
	plain := make(vec, len(x))
	for i := range x {
		plain[i] = (x[i] - u.origin[i]) / u.unit[i]
	}
	return plain
}

func (u units) restate(f func(vec) float64, start vec) problem {
	p := problem{Func: func(x vec) float64 { return u.originF + u.unitF*f(u.plain(x)) }}
	for i, x := range start {
		p.X0 = append(p.X0, u.origin[i]+u.unit[i]*x)
	}
	return p
}

func TestNoShiftOrScaleTurnsASolvedProblemIntoAFalseSuccess(t *testing.T) {
	const cases = 60
	dip := func(x vec) float64 { return 1 - 1/(1+bowl(x)) }
	for name, f := range map[string]func(vec) float64{"bowl": bowl, "valley": rosenbrock, "funnel": funnel, "dip": dip} {
		successes := 0
		for k, rng := range family(cases) {
			start := normal(rng, 2+k%2, 0.7)
			plain := solve(t, problem{X0: start, Func: f}, nil)
			wantSolved(t, k, plain, plain.Fun, 1e-6)
			u := drawUnits(rng, len(start))
			r := solve(t, u.restate(f, start), nil)
			if !r.Success {
				continue
			}
			if successes++; f(u.plain(r.X)) > 1e-4 {
				t.Errorf("%s %d in %+v: %g is left. %s", name, k, u, f(u.plain(r.X)), r.Message)
			}
		}
		if successes < 0.8*cases {
			t.Errorf("%s: only %d of %d runs claim success", name, successes, cases)
		}
	}
}

package auto_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func normal(rng *rand.Rand, n int, deviation float64) vec {
	v := make(vec, n)
	for i := range v {
		v[i] = 1 + deviation*rng.NormFloat64()
	}
	return v
}

// Its first probes are too short to show anything above the noise.
func TestAVariableThatStartsNearZeroIsNotTakenForIdle(t *testing.T) {
	for k, rng := range family(6) {
		x0 := normal(rng, 8, 1)
		x0[k] = -0.01
		r := solve(t, problem{X0: x0, Func: noisy(bowl, 0.1, uint64(k))}, options{"maxfev": 1500})
		if left := bowl(r.X); left > 0.05 {
			t.Errorf("case %d: %g is left. %s", k, left, r.Message)
		}
	}
}

func TestNoiseThatGrowsWithTheValueLeavesNoFalseClaim(t *testing.T) {
	for k, rng := range family(16) {
		offset := float64(k%2) * 100
		f := func(x vec) float64 { return offset + bowl(x)*(1+0.1*rng.NormFloat64()) + 0.01*rng.NormFloat64() }
		r := solve(t, problem{X0: normal(rng, 4, 30), Func: f}, nil)
		if left := bowl(r.X); r.Success && left > 0.05 {
			t.Errorf("case %d: %g is left. %s", k, left, r.Message)
		}
	}
}

func TestAnIdleDirectionThatIsNoAxisStaysNearby(t *testing.T) {
	trough := func(x vec) float64 { return math.Pow(x[0]+x[1]-1, 2) }
	for k, rng := range family(20) {
		x0 := normal(rng, 2, 2)
		r := solve(t, problem{X0: x0, Func: noisy(trough, 0.01, uint64(k))}, nil)
		if floats.Distance(r.X, x0, 2) > 15 || trough(r.X) > 1e-3 {
			t.Errorf("case %d: from %v to %v. %s", k, x0, r.X, r.Message)
		}
	}
}

func TestAFeatureFarFromZeroIsFoundUnderNoise(t *testing.T) {
	for k, rng := range family(24) {
		date := [...]float64{1e4, 2460000, 1.7e9}[k%3]
		dip := func(x vec) float64 { return 1 - 1/(1+math.Pow(x[0]-date, 2)) }
		r := solve(t, problem{X0: vec{date + 0.5 + 0.3*rng.Float64()}, Func: noisy(dip, 0.02, uint64(k))}, nil)
		if left := dip(r.X); left > 0.04 {
			t.Errorf("case %d: %g is left. %s", k, left, r.Message)
		}
	}
}

// What it has to gain is too little for a single sample to prove.
func TestAVariableThatStartsOrdersTooSmallIsFoundUnderNoise(t *testing.T) {
	far := func(x vec) float64 { return bowl(vec{x[0], x[1] / 1e5}) }
	for k := range family(12) {
		if r := solve(t, problem{X0: vec{3, 1}, Func: noisy(far, 0.1, uint64(k))}, nil); r.Success && far(r.X) > 0.2 {
			t.Errorf("case %d: %v. %s", k, r.X, r.Message)
		}
	}
}

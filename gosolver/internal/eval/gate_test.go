package eval

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

func TestRepeatedAndInfeasiblePointsCostNothing(t *testing.T) {
	r, _ := script(line(), func(g *Gate) {
		got := ask(g, 0, math.Copysign(0, -1), -11, nan, 60, 3, 3, 4, 5, 60, 0)
		if !slices.Equal(got, []float64{0, 0, inf, inf, inf, 3, 3, 4, 5, inf, 0}) {
			t.Error(got)
		}
	})
	if want(t, r, stop.Converged, 5, 0); r.NFail != 1 {
		t.Errorf("%d failures", r.NFail)
	}
}

func TestAgainRepeatsAPointUnlessThereIsNoNoise(t *testing.T) {
	for exact, nfev := range map[bool]int{false: 2, true: 1} {
		c, again := line(), Request{Y: []float64{2}, Again: true}
		c.Exact = exact
		r, _ := script(c, func(g *Gate) { g.Evaluate([]Request{again, again}) })
		want(t, r, stop.Converged, nfev, 2)
	}
}

func TestLimitsEndTheRun(t *testing.T) {
	descend := func(g *Gate) {
		for x := g.Start().F; ; x -= 3 {
			ask(g, x-1, x-2, x-3)
			g.Iterate()
		}
	}
	for _, c := range []struct {
		change func(*Config)
		reason stop.Reason
		nfev   int
		fun    float64
	}{
		{func(c *Config) { c.MaxFev = 6 }, stop.MaxFev, 6, -4},
		{func(c *Config) { c.MaxIter = 0 }, stop.MaxIter, 1, 1},
		{func(c *Config) { c.MaxIter = 2 }, stop.MaxIter, 7, -5},
		{func(c *Config) { c.Target = -1 }, stop.Target, 4, -2},
		{func(c *Config) { c.Progress = func(Progress) error { return stop.ErrStop } }, stop.Callback, 4, -2},
		{func(*Config) {}, stop.Error, 12, -10}, // it asks for infeasible points for ever
	} {
		config := line()
		c.change(&config)
		r, _ := script(config, descend)
		want(t, r, c.reason, c.nfev, c.fun)
	}
}

func TestPointsOutsideAreEvaluatedOnRequestButNeverReturned(t *testing.T) {
	c := line()
	c.Spec.Sets, c.AllowInfeasible = []region.Set{region.NewBall([]float64{1}, 1)}, true
	c.Known = []Record{{X: []float64{-7}, Fun: -7}, {X: []float64{0.5}, Fun: 0.5}}
	r, _ := script(c, func(g *Gate) {
		if got := ask(g, 1, -5, -7); !slices.Equal(got, []float64{1, -5, -7}) || len(g.Known()) != 2 {
			t.Error(got, g.Known())
		}
	})
	want(t, r, stop.Converged, 2, 0.5)
}

// constrained is line with the nonlinear constraint x >= 5, and the value -Inf at 0.
func constrained() Config {
	c := line()
	c.Limits = Limits{Lower: []float64{5}, Upper: []float64{inf}}
	c.Evaluate = each(func(x float64) (float64, []float64) { return math.Log(x), []float64{x} })
	return c
}

func TestFeasibleBeatsInfeasible(t *testing.T) {
	r, _ := script(constrained(), func(g *Gate) { ask(g, 1, 4, 2) })
	if want(t, r, stop.Infeasible, 3, math.Log(4)); r.MaxCV != 1 || r.Success {
		t.Errorf("%+v", r)
	}
	r, _ = script(constrained(), func(g *Gate) {
		if got := ask(g, 0, 9, 6, 4); got[0] != inf {
			t.Errorf("the method was given %g", got[0])
		}
	})
	want(t, r, stop.Converged, 4, math.Log(6))
}

func TestMinusInfinityAtAFeasiblePointIsUnbounded(t *testing.T) {
	c := constrained()
	c.Limits.Lower[0] = 0
	r, _ := script(c, func(g *Gate) { ask(g, 1, 0) })
	want(t, r, stop.Unbounded, 2, -inf)
}

func TestFTolCountsFromTheFirstFeasiblePoint(t *testing.T) {
	c := constrained()
	c.FTol, c.FTolCap = 1e-3, math.Inf(1)
	r, _ := script(c, func(g *Gate) {
		for k := 1.0; ; k++ {
			ask(g, k/16)
			g.Iterate()
		}
	})
	want(t, r, stop.Converged, 5*16+30, math.Log(5))
}

func TestBeliefStandsInForTheLuckiestSample(t *testing.T) {
	for noise, fun := range map[float64]float64{0.5: 2.5, 0: 1} {
		r, _ := script(line(), func(g *Gate) {
			ask(g, 1, 2)
			g.Believe(Point{Y: []float64{2}, F: 2.5})
			g.Believe(Point{Y: []float64{-11}, F: -11})
			g.Found("noisy", noise)
		})
		if want(t, r, stop.Converged, 2, fun); strings.Contains(r.Message, "estimate") != (noise > 0) {
			t.Error(r.Message)
		}
	}
}

func TestHistoryKeepsTheLatestAndSnapshotsStay(t *testing.T) {
	c := line()
	c.MaxHistory = 3
	var early history.List
	r, _ := script(c, func(g *Gate) {
		for k := range 5000 {
			if ask(g, float64(k)/128); k == 2 {
				early = g.archive.history.List
			}
		}
		ask(g, 4999.0/128, 1.0/128)
	})
	want(t, r, stop.Converged, 5001, 0)
	if r.History.Len() != 3 || r.History.At(2).Fun != 1.0/128 || early.Len() != 3 || early.At(2).Fun != 2.0/128 {
		t.Error(r.History.At(2), early.At(2))
	}
}

func TestMisuseOfABatchIsRefused(t *testing.T) {
	var kept *Batch
	c := line()
	c.Evaluate = func(b *Batch) error {
		kept = b
		if err := b.Tell(0, 1, nil); err != nil {
			return err
		}
		for _, err := range []error{b.Tell(0, 0, nil), b.Abort(0, nil), b.Tell(2, 0, nil), b.Tell(1, 0, []float64{1})} {
			if !errors.Is(err, stop.ErrInput) {
				t.Errorf("got %v", err)
			}
		}
		return nil
	}
	r, err := script(c, func(g *Gate) { ask(g, 1, 2) })
	if want(t, r, stop.Error, 1, 1); err == nil || !errors.Is(kept.Tell(1, 0, nil), stop.ErrInput) {
		t.Error("an untold point or a late answer passed")
	}
}

func TestPanicInAMethodBecomesAnError(t *testing.T) {
	r, err := script(line(), func(g *Gate) { _ = ask(g, 3)[1] })
	if want(t, r, stop.Error, 1, 3); err == nil || strings.Contains(r.Message, "\n") {
		t.Error(err, r.Message)
	}
}

// The history takes a new chunk, and its index more room, once in hundreds of evaluations.
func steady(c Config, measure func(step func())) {
	c.Progress = func(Progress) error { return nil }
	_, _ = script(c, func(g *Gate) {
		y := []float64{0}
		measure(func() {
			y[0] += 1e-9
			g.Value("test", y)
			g.Iterate()
		})
	})
}

func TestSteadyLoopAllocatesNothing(t *testing.T) {
	allocations := inf
	steady(line(), func(step func()) { allocations = testing.AllocsPerRun(10_000, step) })
	if allocations != 0 {
		t.Errorf("%g allocations for each evaluation", allocations)
	}
}

func BenchmarkGate(b *testing.B) {
	b.ReportAllocs()
	steady(line(), func(step func()) {
		for b.Loop() {
			step()
		}
	})
}

package auto_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gosolver/gosolver/internal/auto"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/step"
	"gosolver/gosolver/internal/verify"
)

// A ridge is all that an asynchronous run is challenged on, since the papers' methods work in batches.
func TestAnAsynchronousChallengeBearsTheNameOfTheCheck(t *testing.T) {
	steps := map[string]int{}
	gate := eval.New(t.Context(), eval.Config{X0: vec{0.5, 0.25}, Asynchronous: true, BatchSize: 4,
		Spec:   region.Spec{Lower: all(2, -inf), Upper: all(2, inf)},
		MaxFev: 5000, MaxIter: math.MaxInt, MaxHistory: math.MaxInt, Target: -inf,
		Evaluate: func(b *eval.Batch) error {
			steps[b.Step(0)]++
			return b.Tell(0, ridge(b.X(0)), nil)
		}})
	r, _ := gate.Run(func() string {
		run, start := &step.Run{Gate: gate, Rand: rand.New(rand.NewPCG(1, 2))}, gate.Start()
		clear(steps)
		auto.Challenge(run, verify.Finding{Best: start, Kinked: true, Variation: 1})
		return ""
	})
	if delete(steps, eval.SpareStep); len(steps) != 1 || steps[verify.Step] == 0 || r.Fun >= 0.5 {
		t.Errorf("the steps are %v, and end at %g: %s", steps, r.Fun, r.Message)
	}
}

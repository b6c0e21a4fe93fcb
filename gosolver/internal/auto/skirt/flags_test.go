package skirt

import (
	"math"
	"testing"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/rig"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/surrogate"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

// flagged returns an asynchronous gate in one variable, with a flag that is raised above 0.
func flagged(t *testing.T) *eval.Gate {
	return eval.New(t.Context(), eval.Config{X0: []float64{-1}, Asynchronous: true, BatchSize: 1,
		Spec:   region.Spec{Lower: rig.All(1, -9), Upper: rig.All(1, 9)},
		Limits: eval.Limits{Lower: rig.All(1, math.Inf(-1)), Upper: rig.All(1, 0)},
		MaxFev: 100, MaxIter: math.MaxInt, MaxHistory: math.MaxInt, Target: math.Inf(-1),
		Evaluate: func(b *eval.Batch) error {
			return b.Tell(0, -b.X(0)[0], []float64{max(0, math.Copysign(1, b.X(0)[0]))})
		}})
}

func TestARaisedFlagFailsAPointWhetherAwaitedOrLaunched(t *testing.T) {
	gate := flagged(t)
	r, _ := gate.Run(func() string {
		flags := NewFlags(gate.Limits(), 1)
		for _, c := range []float64{0, 1, 0} {
			flags.Observe([]float64{c})
		}
		f, level := frame.New(gate.Region, gate.Start().Clone(), rig.All(1, 1), gate.Tick), noise.New(-1, 1)
		models := surrogate.New(f, merit.New(gate.Limits()), level)
		models.Forget()
		group := sample.New(gate, f, level, models)
		flags.Bar(group, f.At)
		for u, raised := range map[float64]bool{0.5: false, 2: true} {
			if p := group.Try("test", []float64{u}); p.Failed() != raised {
				t.Errorf("an awaited point is %+v", p)
			}
			group.Begin(f.At.Y)
			group.Ask("test", []float64{1.5 * u})
			traffic := group.Traffic()
			traffic.Launch(t)
			trip := traffic.Next()
			for ; trip == nil || trip.Note == nil; trip = traffic.Next() {
				traffic.Wait()
			}
			if trip.Failed() != raised {
				t.Errorf("a launched point is %+v", trip.Point)
			}
		}
		return ""
	})
	if r.Reason != stop.Converged {
		t.Error(r.Message)
	}
}

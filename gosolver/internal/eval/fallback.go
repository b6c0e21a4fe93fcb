package eval

import (
	"math"
	"math/rand/v2"
	"slices"
)

// SpareStep names, in the history, a point that was made up for a worker that would have been idle.
const SpareStep = "spare"

// fallback is the crew of last resort, which tries neighbours of the best point. They may teach little, but without
// other answers an asynchronous run could not tell that a point is late.
type fallback struct {
	gate   *Gate
	random *rand.Rand
}

func (*fallback) Hear(Record, any) {}

func (f *fallback) Spare() bool {
	const tries = 30
	g := f.gate
	centre := g.tally.best.X
	if centre == nil {
		centre = g.whole.Start
	}
	for try := range tries {
		if x := f.neighbour(centre, try); g.flight.trips.isNew(x) {
			g.flight.LaunchAt(Request{Y: x, Step: SpareStep}, nil)
			return true
		}
	}
	return false
}

// neighbour moves one variable, and more of them further as the tries fail. It returns nil if that is infeasible.
func (f *fallback) neighbour(centre []float64, try int) []float64 {
	const nearest, furthest = 1e-6, 1e-3 // of a continuous variable's size
	g, x := f.gate, slices.Clone(centre)
	for range 1 + try/8 {
		i, side := f.random.IntN(len(x)), float64(2*f.random.IntN(2)-1)
		if kinds := g.config.Variables; kinds != nil && kinds[i].Steps != nil {
			steps := kinds[i].Steps
			x[i] = steps.Value(steps.Index(x[i]) + side*float64(1+f.random.IntN(1+try/4)))
			continue
		}
		size := math.Abs(x[i])
		if size == 0 {
			size = 1
		}
		x[i] += side * min(size, g.whole.Upper[i]-g.whole.Lower[i]) * nearest * math.Pow(furthest/nearest, f.random.Float64())
	}
	if !g.config.contains(x) {
		y := make([]float64, g.whole.Dim)
		if g.whole.Reduce(y, x); !g.whole.Restore(y) || !g.whole.Expand(x, y) || !g.config.Variables.Allows(x) {
			return nil
		}
	}
	return x
}

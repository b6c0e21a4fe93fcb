package eval

import (
	"math"
	"math/rand/v2"
	"slices"

	"gosolver/gosolver/internal/history"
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
		if x := f.neighbour(centre, try); g.isNew(x) {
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

// isNew reports whether x is a point, and neither evaluated nor under way.
func (g *Gate) isNew(x []float64) bool {
	hash := history.Hash(x)
	_, found := g.archive.recall(&Request{}, x, hash)
	return x != nil && !found && g.batch.find(x, hash) < 0
}

// twinOf returns a new feasible point that differs from x by the rounding of one continuous variable, or nil. It takes
// one on a bound or at 0 only if there is no other.
func (g *Gate) twinOf(x []float64) []float64 {
	const least = 1e-300 // clear of the subnormal numbers, which some programs cannot read
	twin, spec := slices.Clone(x), &g.config.Spec
	for _, choosy := range [...]bool{true, false} {
		for i, xi := range x {
			if kinds := g.config.Variables; kinds != nil && kinds[i].Steps != nil ||
				choosy && (xi == 0 || xi == spec.Lower[i] || xi == spec.Upper[i]) {
				continue
			}
			for _, side := range [...]float64{1, -1} {
				if twin[i] = xi + side*max(0x1p-52*math.Abs(xi), least); g.isNew(twin) && spec.Contains(twin) {
					return twin
				}
			}
			twin[i] = xi
		}
	}
	return nil
}

package eval

import (
	"maps"
	"slices"

	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

// Run builds the region and runs solve, which returns once it has converged, with a sentence on the test that it met.
// The error is that of user code, the journal or the context. The result is valid with or without one.
func (g *Gate) Run(solve func() string) (Result, error) {
	halt := stop.Guard(func() {
		g.Region = region.New(g.config.Spec, g.config.X0, g.Tick)
		if g.whole = g.Region; g.Region.Empty {
			panic(stop.New(stop.Infeasible,
				"No point satisfies the bounds, linear constraints and convex sets together."))
		}
		if g.config.Loss != nil {
			g.config.price()
			g.tape.Records = g.config.Replay
		}
		for _, record := range g.config.Known {
			g.tally.offerIfFeasible(g.archive.known.Add(record, history.Hash(record.X)), &g.config)
		}
		message := solve()
		if g.tally.nfev > g.tally.iterated {
			g.report()
		}
		panic(&stop.Cause{Reason: stop.Converged, Message: message})
	})
	if g.flight != nil {
		halt = g.flight.ending.finish(halt)
	}
	// A run that ends before its checkpoint does must not be worse than what is stored there.
	if g.tally.nreplayed < len(g.config.Replay) && g.Region != nil {
		stop.Guard(func() {
			for _, id := range slices.Sorted(maps.Keys(g.config.Replay)) {
				g.tally.offerIfFeasible(g.config.Replay[id], &g.config)
			}
		})
	}
	r := g.result(g.tally, nil, halt)
	if of := g.config.Loss; of != nil && of.Rho != nil && r.Fit.R != nil && halt.Err == nil {
		slope, bend := make([]float64, len(r.Fit.R)), make([]float64, len(r.Fit.R))
		if stop.Guard(func() { of.Derive(slope, bend, r.Fit.R) }) == nil {
			r.Fit.Slope, r.Fit.Bend = slope, bend
		}
	}
	return r, halt.Err
}

func (t *tally) offerIfFeasible(r Record, c *Config) {
	if c.Limits.Better(r, t.best) && c.contains(r.X) {
		t.best = r
	}
}

package eval

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/stop"
)

const (
	suspectStreak = 3 // failures in a row at the end of a run, from which its convergence is in doubt
	retrials      = 8 // so many seldom all fail by chance, even where half of all evaluations do
)

// CheckBreakdown ends as Failed a run whose steps have shrunk only because the objective has stopped giving values, as
// one does that has lost its licence or its disk. A minimum beside a wall ends in failures too, but there the points
// between the best one and others that had a value still have one.
func (g *Gate) CheckBreakdown() {
	best, past := g.view.local(&g.tally).best.X, &g.archive.history.List
	if best == nil || g.view.chart == nil && g.config.Variables.Discrete() || !endsInFailures(past, suspectStreak) {
		return
	}
	others, finite := g.view.otherGoodPoints(past, g.Region.Start, best), g.tally.nfev-g.tally.nfail
	x, y := make([]float64, len(best)), make([]float64, g.Region.Dim)
	for k := 0; k < retrials && len(others) > 0; k++ {
		const share = 0.382 // off the grids that polls make, where the history would answer
		floats.AddScaledTo(x, best, share/float64(k+1), floats.SubTo(x, others[k%len(others)], best))
		g.Region.Reduce(y, g.view.fromUser(x))
		if g.Value("probe", y); g.tally.nfev-g.tally.nfail > finite {
			return
		}
	}
	panic(stop.New(stop.Failed, "The objective has stopped giving values, so the best point may be no minimum: "+
		"%d of %d evaluations failed, the last ones among them.", g.tally.nfail, g.tally.nfev))
}

// endsInFailures reports whether there are evaluations, and the last count of them all failed.
func endsInFailures(h *history.List, count int) bool {
	for i := max(0, h.Len()-count); i < h.Len(); i++ {
		if !h.At(i).Failed() {
			return false
		}
	}
	return h.Len() > 0
}

// otherGoodPoints returns the start and the latest points that had a value, without the best one.
func (v *view) otherGoodPoints(past *history.List, start, best []float64) [][]float64 {
	points := [][]float64{v.toUser(start)}
	for i := past.Len() - 1; i >= 0 && len(points) < retrials; i-- {
		if record := past.At(i); !record.Failed() && v.covers(record.X) {
			points = append(points, record.X)
		}
	}
	return slices.DeleteFunc(points, func(x []float64) bool { return slices.Equal(x, best) })
}

package eval

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/variable"
)

// Record is one evaluation.
type Record = history.Record

// archive holds the evaluations that can answer a request at no cost.
type archive struct {
	history history.Store // of this run
	known   history.Store // made elsewhere
	exact   bool          // there is no noise, so no point is worth repeating
}

func newArchive(c *Config) archive {
	n, m, fit := len(c.X0), len(c.Limits.Lower), c.Loss != nil
	a := archive{history.NewStore(n, m, c.MaxHistory, fit), history.NewStore(n, m, math.MaxInt, fit), c.Exact}
	usualRun := 1500 // evaluations; an index of this size from the start saves a short run its rehashing
	if fit {
		usualRun = 100
	}
	a.history.Reserve(min(c.MaxFev, usualRun))
	a.known.KeepResiduals()
	return a
}

// repeats reports whether r is to be evaluated even if its point has been.
func (a *archive) repeats(r *Request) bool { return r.Again && !a.exact }

// recall returns the evaluation that answers r at the user's point x, if there is one.
func (a *archive) recall(r *Request, x []float64, hash uint64) (record Record, found bool) {
	if a.repeats(r) {
		return record, false
	}
	if record, found = a.history.Find(x, hash); !found {
		record, found = a.known.Find(x, hash)
	}
	return record, found
}

// earlier returns the known evaluations, and in a chart those of it that are known or in the history.
func (a *archive) earlier(chart *variable.Chart) (records []Record) {
	for i := range a.known.Len() {
		records = append(records, a.known.At(i))
	}
	if chart == nil {
		return records
	}
	for i := range a.history.Len() {
		records = append(records, a.history.At(i))
	}
	return slices.DeleteFunc(records, func(r Record) bool { return !chart.Covers(r.X) })
}

// checkMemory ends a run whose history has grown too large.
func (a *archive) checkMemory() {
	if err := a.history.CheckMemory(); err != nil {
		panic(stop.For(err))
	}
}

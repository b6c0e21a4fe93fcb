package eval

import (
	"maps"
	"math"
	"slices"
	"time"

	"gosolver/gosolver/internal/eval/replay"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/variable"
)

// Config is what a run is given. Every limit must be set, to its type's largest value if there is none.
type Config struct {
	Method    string // its name
	X0        []float64
	Spec      region.Spec
	Variables variable.Space // nil if none were declared
	Limits    Limits
	Loss      *loss.Loss // makes the run a fit
	Residuals int        // their number, if the data fix it
	Evaluate  func(*Batch) error
	Progress  func(Progress) error // may be nil

	MaxFev, MaxIter, MaxHistory, BatchSize int
	Deadline                               time.Time // zero for none
	Target, FTol, FTolCap                  float64
	SkipErrors, AllowInfeasible            bool
	Exact                                  bool // the user says that there is no noise

	// Asynchronous gives Evaluate all points under way, and lets it return once it has told any.
	Asynchronous bool
	Pooled       bool // Evaluate is then called for those even after an error,
	Patient      bool // and for lost ones too, since it cannot end them

	Known    []Record       // evaluations made elsewhere
	Replay   map[int]Record // evaluations of this very run, from a checkpoint, by id
	Order    replay.Order   // of those, if the run was asynchronous
	Warnings []string       // what every result of the run begins with
	Journal  Journal        // may be nil
}

// Journal stores evaluations as they finish.
type Journal interface {
	// Begin is called before the first evaluation, with the best feasible point known or replayed, if that has an X.
	Begin(best Record) error
	Append(id int, r Record, feasible bool, when replay.Moment) error
}

// price gives the known and stored evaluations of a fit their cost, since they may have been made under another loss.
func (c *Config) price() {
	priced := func(r Record) Record {
		var err error
		if r.Fun, err = c.Loss.Try(r.R); err != nil {
			panic(stop.For(err))
		}
		if math.IsNaN(r.Fun) {
			r.R = nil
		}
		return r
	}
	c.Known, c.Replay = slices.Clone(c.Known), maps.Clone(c.Replay)
	for i, r := range c.Known {
		c.Known[i] = priced(r)
	}
	for _, id := range slices.Sorted(maps.Keys(c.Replay)) {
		c.Replay[id] = priced(c.Replay[id])
	}
}

func (c *Config) contains(x []float64) bool {
	return c.Variables.Allows(x) && c.Spec.Contains(x)
}

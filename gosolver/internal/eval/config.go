package eval

import (
	"time"

	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/region"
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
	Order    Order          // of those, if the run was asynchronous
	Warnings []string       // what every result of the run begins with
	Journal  Journal        // may be nil
}

// Journal stores evaluations as they finish.
type Journal interface {
	// Begin is called before the first evaluation, with the best feasible point known or replayed, if that has an X.
	Begin(best Record) error
	Append(id int, r Record, feasible bool, when Moment) error
}

// Package job is what a problem file of either kind comes to.
package job

import (
	"context"
	"errors"
	"io"
	"math"

	"gosolver/cmd/gosolver/internal/workspace"
	"gosolver/gosolver"
)

// Job is a problem, and the program that evaluates it.
type Job struct {
	Problem     gosolver.Problem // without a function; it is a fit if its loss has a name
	Options     gosolver.Options
	Constraints []string // the names of Problem.Nonlinear
	Simulator   Simulator
	Notes       []string // for the user, before the run

	Starts  [][]float64 // if there are several: all are evaluated, and the run begins at the best
	Block   int         // if above 1, the most points that one run of the program takes
	Budget  int         // if positive, the most evaluations that are not Free
	TempDir string      // "" for the system's
	Quiet   bool        // show no progress
	Log     Log         // may be nil
}

// Simulator runs the user's program. It is safe for concurrent use.
type Simulator interface {
	// Simulate returns an outcome for each point, or an error that fails them all.
	Simulate(ctx context.Context, trial *workspace.Trial, points [][]float64) ([]Outcome, error)
}

// Log writes files as a run goes. Its methods are called one at a time.
type Log interface {
	// Begin gets the final options, a place to display lines, and the result in the checkpoint if there is one.
	Begin(options gosolver.Options, display io.Writer, resumed *gosolver.Result) error
	// Add gets each evaluation as it ends.
	Add(x []float64, outcome Outcome) error
	// End closes the files. The result is nil unless it is feasible.
	End(result *gosolver.Result) error
}

// Outcome is what the program said of a point.
type Outcome struct {
	Fun     float64
	C, R    []float64
	Outputs []string // as printed, for a Log
	Free    bool     // it does not count against Job.Budget
	Err     error    // why the evaluation failed, or nil
}

// ErrNoValue is wrapped by a failure that casts no doubt on the setup, as when the program prints NaN.
var ErrNoValue = errors.New("no value")

// Violation returns how far the constraints c are outside their ranges, at most.
func Violation(c []float64, ranges []gosolver.Range) (most float64) {
	for j, value := range c {
		most = max(most, ranges[j].Lower-value, value-ranges[j].Upper)
	}
	return most
}

// Best returns the index of the best record that has not failed, the least violation coming first, or -1.
func Best(records []gosolver.Record, ranges []gosolver.Range) int {
	best, least := -1, math.Inf(1)
	for i, r := range records {
		if r.Failed() {
			continue
		}
		if v := Violation(r.C, ranges); best < 0 || v < least || v == least && r.Fun < records[best].Fun {
			best, least = i, v
		}
	}
	return best
}

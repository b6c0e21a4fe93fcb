package gosolver

import "context"

// Limits on the size of a problem. Beyond them the dense matrices of the methods would not fit in memory.
const (
	MaxVariables    = 10_000      // variables
	MaxRows         = 1_000_000   // linear rows, and likewise nonlinear constraints
	MaxCoefficients = 100_000_000 // linear rows times variables
)

// Problem is a function to minimize, with its constraints. A limit that is infinite, or at least 1e20 in magnitude,
// is no limit. Nothing in a Problem is changed by a run.
//
// Set one of Func, Simulate, Residuals, their forms with a context, and Batch. The points that all but Batch get are
// theirs to overwrite, but not to keep.
// A value of NaN or +Inf marks a failed evaluation, from which the solver steps back.
type Problem struct {
	X0 []float64 // the start, which is projected if it is infeasible; may be nil for "global" within finite bounds
	// Variables, if not nil, gives each variable a name and a kind. One whose start is NaN, or all if X0 is nil, then
	// starts in the middle of its range.
	Variables []Variable

	// Func returns the objective at x.
	Func func(x []float64) float64
	// Simulate returns the objective at x and writes the nonlinear constraints to c. An error ends the run, unless the
	// option on_error is "skip".
	Simulate func(x, c []float64) (float64, error)
	// Residuals is Simulate for a fit. It returns as many residuals each time, and may reuse their storage. The
	// evaluation has failed if there are none, or one is not finite.
	Residuals func(x, c []float64) ([]float64, error)
	// SimulateContext is Simulate for a function that returns soon after ctx is done, as the option eval_timeout needs.
	// That is when its time is up, the run is cancelled, or an asynchronous run ends without it. What it returns then
	// is ignored.
	SimulateContext func(ctx context.Context, x, c []float64) (float64, error)
	// ResidualsContext is the same for Residuals.
	ResidualsContext func(ctx context.Context, x, c []float64) ([]float64, error)
	// Batch evaluates up to batch_size points, in any order, and tells each as it finishes. An error ends the run.
	//
	// In an asynchronous run it gets all points that have no answer yet. It starts those whose ID it has not seen, and
	// returns once it has told any or called Resize. After an Abort it is not called again, so it should first tell
	// those under way.
	Batch func(*Batch) error

	Loss Loss // of a fit. A session whose problem has one is told residuals

	Lower, Upper []float64 // bounds on x; nil for none
	Linear       []Row     // linear constraints
	Sets         []Set     // convex sets
	Nonlinear    []Range   // the range of each value in c; unlike the others, these may be violated on the way

	// Known holds evaluations made earlier. They cost nothing, and those that are infeasible are never returned.
	Known []Record
	// Progress, if set, is called after each iteration. It may return ErrStop.
	Progress func(Progress) error
}

// Row is the linear constraint Lower <= A x <= Upper.
type Row struct {
	A            []float64 // a coefficient for each variable
	Lower, Upper float64   // equal for an equality
}

// Range is the interval in which a nonlinear constraint must lie.
type Range struct {
	Lower, Upper float64 // equal for an equality
}

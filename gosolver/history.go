package gosolver

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/history"
)

// Record is one evaluation.
type Record struct {
	X    []float64 // the point
	Fun  float64   // the objective; NaN or +Inf if the evaluation failed
	C    []float64 // the nonlinear constraints
	Step string    // what asked for the point

	// R holds the residuals of a fit, whose cost is Fun. It is nil if the evaluation failed. A history keeps those of
	// its latest evaluations, up to 128 MB of them.
	R []float64
}

// Failed reports whether the evaluation gave nothing to compare: Fun is NaN or +Inf, or a value of C is not finite.
func (r Record) Failed() bool { return eval.Record(r).Failed() }

// History is a read-only list of evaluations in the order asked, or in an asynchronous run answered. Later
// evaluations do not change it.
type History struct{ records history.List }

// Len returns the number of evaluations held: all, or the latest max_history.
func (h History) Len() int { return h.records.Len() }

// At returns evaluation i. Its slices must not be changed.
func (h History) At(i int) Record { return Record(h.records.At(i)) }

// Package history holds the evaluations of a run, finds them by their point, and bounds their memory.
package history

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

// Record is one evaluation.
type Record struct {
	X    []float64
	Fun  float64   // NaN or +Inf if the evaluation failed
	C    []float64 // the nonlinear constraints
	Step string    // what asked for the point
	R    []float64 // the residuals of a fit, whose cost is Fun; nil if it failed, or the history has let go of them
}

// Failed reports whether the evaluation gave nothing to compare or to model.
func (r Record) Failed() bool { return !(r.Fun < math.Inf(1)) || !dense.Finite(r.C...) }

// List is a read-only list of evaluations in the order asked, or in an asynchronous run answered. Later
// evaluations do not change it.
type List struct {
	n, m        int
	perChunk    int
	chunks      [][]float64 // rows of x, c, f and the step's index. Chunks never move, so growth copies nothing
	first, size int         // the rows in use, counted from the start of chunks[0]
	steps       []string
	residuals   vectors
	tail        []Record // finished points of a batch that is still open
}

// NewList returns the list that holds the given records.
func NewList(records []Record) List { return List{tail: records} }

// With returns the list with the finished points of an open batch at its end.
func (h List) With(told []Record) List {
	h.tail = told
	return h
}

// Len returns the number of evaluations held.
func (h List) Len() int { return h.size + len(h.tail) }

// At returns evaluation i. Its slices must not be changed.
func (h List) At(i int) Record { return h.at(i) }

func (h *List) at(i int) Record {
	if i >= h.size {
		return h.tail[i-h.size]
	}
	row, end := h.row(i), h.n+h.m
	return Record{X: row[:h.n:h.n], C: row[h.n:end:end], Fun: row[end], Step: h.steps[int(row[end+1])],
		R: h.residuals.fromEnd(h.size - 1 - i)}
}

func (h *List) row(i int) []float64 {
	width, k := h.n+h.m+2, h.first+i
	return h.chunks[k/h.perChunk][k%h.perChunk*width:][:width]
}

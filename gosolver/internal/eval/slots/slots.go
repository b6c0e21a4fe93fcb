// Package slots holds the points that a run has asked for, until their answers are on record.
package slots

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/history"
)

// Slot is the state of one point.
type Slot struct {
	ID   int // its number among all that the run has asked for
	Step string
	Hash uint64 // of the point

	Feasible, Again bool
	Offered         bool // user code has seen it
	Told, Replayed  bool // it has its answer; and that from a checkpoint

	f float64
	r []float64
}

// Table holds slots in the order asked. It does no locking.
type Table struct {
	All   []Slot
	Open  []int // the slots that user code is asked for
	Asked int   // points in the whole run

	n      int
	values dense.Matrix   // a row of x and c for each slot
	index  map[uint64]int // from the hash of a point to its slot; nil if there is never more than one
}

// New returns a table for n variables and m constraints. Unless it is for several points at once, Find finds none.
func New(n, m int, several bool) Table {
	t := Table{n: n}
	if t.values.Reset(0, n+m); several {
		t.index = map[uint64]int{}
	}
	return t
}

// Add gives the point x a slot, with the next id.
func (t *Table) Add(x []float64, hash uint64, step string, feasible, again bool) {
	if t.index != nil {
		t.index[hash] = len(t.All)
	}
	t.values.Append(x)
	t.All = append(t.All, Slot{ID: t.Asked, Step: step, Hash: hash, Feasible: feasible, Again: again})
	t.Asked++
}

// X returns the point of slot k.
func (t *Table) X(k int) []float64 { return t.values.Row(k)[:t.n:t.n] }

// Record returns the evaluation in slot k, in the table's storage.
func (t *Table) Record(k int) history.Record {
	s, row := &t.All[k], t.values.Row(k)
	return history.Record{X: row[:t.n:t.n], Fun: s.f, C: row[t.n:], Step: s.Step, R: s.r}
}

// Set answers slot k. Constraints that c lacks are NaN.
func (t *Table) Set(k int, f float64, c, r []float64) {
	t.All[k].f, t.All[k].r, t.All[k].Told = f, r, true
	dst := t.values.Row(k)[t.n:]
	for j := copy(dst, c); j < len(dst); j++ {
		dst[j] = math.NaN()
	}
}

// Offer opens the slots that have no answer, and reports whether any is open.
func (t *Table) Offer() bool {
	for k := range t.All {
		if !t.All[k].Told {
			t.Open, t.All[k].Offered = append(t.Open, k), true
		}
	}
	return len(t.Open) > 0
}

// Find returns the slot of a point, or -1.
func (t *Table) Find(x []float64, hash uint64) int {
	if k, found := t.index[hash]; found && slices.Equal(t.X(k), x) {
		return k
	}
	return -1
}

// WithID returns the slot with an id, or -1.
func (t *Table) WithID(id int) int {
	if k, found := slices.BinarySearchFunc(t.All, id, func(s Slot, id int) int { return s.ID - id }); found {
		return k
	}
	return -1
}

// Drop removes some slots, and keeps the order of the others. The table must be for several points.
func (t *Table) Drop(gone func(*Slot) bool) {
	clear(t.index)
	kept := 0
	for k := range t.All {
		if s := &t.All[k]; !gone(s) {
			copy(t.values.Row(kept), t.values.Row(k))
			t.All[kept], t.index[s.Hash] = *s, kept
			kept++
		}
	}
	t.values.Truncate(kept)
	t.All, t.Open = slices.Delete(t.All, kept, len(t.All)), t.Open[:0]
}

// Clear removes all slots.
func (t *Table) Clear() {
	t.values.Truncate(0)
	clear(t.index)
	t.All, t.Open = t.All[:0], t.Open[:0]
}

// Package replay answers a resumed run from its checkpoint, and finds out whether the run is still the stored one.
package replay

import (
	"slices"

	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/history"
)

// Tape hands out the evaluations of a checkpoint as the method asks for their points again.
type Tape struct {
	Records map[int]history.Record // by id; their values may change until the first is handed out

	end   int           // above every id
	turns map[int][]int // ids by turn; under 0 are those of a run in batches
	last  int           // of the turns
}

// New returns the tape for a run in batches.
func New(records map[int]history.Record) Tape {
	t := Tape{Records: records}
	for id := range records {
		t.end = max(t.end, id+1)
	}
	return t
}

// InTurns returns the tape for an asynchronous run.
func InTurns(records map[int]history.Record, order Order) Tape {
	t := Tape{Records: records, turns: map[int][]int{}}
	for id := range records {
		turn := order.Turns[id]
		t.turns[turn], t.last = append(t.turns[turn], id), max(t.last, turn, 1)
	}
	return t
}

// Turns returns the number of stored turns.
func (t *Tape) Turns() int { return t.last }

// Batch answers what it can of a batch whose ids begin at first, and reports whether the run is still the stored one.
// Only the last stored batch can have gaps. A final batch may be the start of that one, cut off by a smaller budget.
func (t *Tape) Batch(table *slots.Table, first int, final bool) bool {
	if first >= t.end {
		return true
	}
	for k := range table.All {
		record, stored := t.Records[first+k]
		if stored && !answer(table, k, record) || !stored && t.end > first+len(table.All) && !final {
			return false
		}
	}
	return true
}

// Turn gives the answers of a stored turn, and reports whether the run is still the stored one. If that is ending, the
// method asks for no more, so the checkpoint may hold points that it never did.
func (t *Tape) Turn(table *slots.Table, turn int, ending bool) bool {
	if len(t.turns[0]) > 0 {
		return false
	}
	for k := range table.All {
		table.All[k].Offered = table.All[k].Offered || !ending // a run that is ending offers no more
	}
	for _, id := range t.turns[turn] {
		if id >= table.Asked && ending {
			continue
		}
		if k := table.WithID(id); k < 0 || !answer(table, k, t.Records[id]) {
			return false
		}
	}
	return true
}

// answer gives slot k the values of the record, and reports false instead if that is of another point.
func answer(table *slots.Table, k int, record history.Record) bool {
	if !slices.Equal(record.X, table.X(k)) {
		return false
	}
	table.Set(k, record.Fun, record.C, record.R)
	table.All[k].Replayed = true
	return true
}

package eval

import (
	"errors"
	"math"
	"slices"

	"gosolver/gosolver/internal/stop"
)

// This file is the side of a batch that the gate sees.

type slot struct {
	request                         *Request // nil in an asynchronous run
	id                              int
	step                            string
	hash                            uint64
	f                               float64
	r                               []float64
	feasible, again, told, replayed bool

	errands       []*errand // that an asynchronous run has for it
	since         int       // evaluations that had finished when it was asked for
	twin, offered bool      // it stands in for another, and user code has seen it
}

// sharer is a second request for the point in a slot.
type sharer struct {
	request *Request
	slot    int
}

func (b *Batch) x(k int) []float64 {
	n := len(b.gate.x)
	return b.values.Row(k)[:n:n]
}

func (b *Batch) record(k int) Record {
	return Record{X: b.x(k), Fun: b.slots[k].f, C: b.values.Row(k)[len(b.gate.x):], Step: b.slots[k].step,
		R: b.slots[k].r}
}

func (b *Batch) set(k int, f float64, c, r []float64) {
	b.slots[k].f, b.slots[k].r, b.slots[k].told = f, r, true
	dst := b.record(k).C
	for j := copy(dst, c); j < len(dst); j++ {
		dst[j] = math.NaN()
	}
}

func (b *Batch) add(r *Request, x []float64, hash uint64, feasible bool) {
	if b.gate.config.BatchSize > 1 || b.gate.flight != nil {
		b.index[hash] = len(b.slots)
	}
	b.values.Append(x)
	b.slots = append(b.slots, slot{request: r, id: b.asked, step: r.Step, hash: hash, feasible: feasible, again: r.Again})
	b.asked++
}

// find returns the slot of a point, or -1.
func (b *Batch) find(x []float64, hash uint64) int {
	if k, found := b.index[hash]; found && slices.Equal(b.x(k), x) {
		return k
	}
	return -1
}

// share lets r wait for an equal point of the batch, if there is one.
func (b *Batch) share(r *Request, x []float64, hash uint64) bool {
	k := b.find(x, hash)
	if k >= 0 {
		b.shared = append(b.shared, sharer{r, k})
	}
	return k >= 0
}

// slotOf returns the slot with an id, or -1.
func (b *Batch) slotOf(id int) int {
	if k, found := slices.BinarySearchFunc(b.slots, id, func(s slot, id int) int { return s.id - id }); found {
		return k
	}
	return -1
}

// drop removes some slots, and keeps the order of the others.
func (b *Batch) drop(gone func(*slot) bool) {
	clear(b.index)
	kept := 0
	for k := range b.slots {
		if s := b.slots[k]; !gone(&s) {
			copy(b.values.Row(kept), b.values.Row(k))
			b.slots[kept], b.index[s.hash] = s, kept
			kept++
		}
	}
	b.values.Truncate(kept)
	b.slots, b.open = slices.Delete(b.slots, kept, len(b.slots)), b.open[:0]
}

func (b *Batch) setSize(size int) {
	b.gate.config.BatchSize, b.resized = size, true
	b.moment.Resized = append(b.moment.Resized, [2]int{b.moment.Turn, size})
}

func (b *Batch) clear() {
	b.values.Truncate(0)
	clear(b.index)
	b.slots, b.shared, b.open = b.slots[:0], b.shared[:0], b.open[:0]
}

// run hands the untold slots to user code, and returns the cause to stop, if any.
func (b *Batch) run() *stop.Cause {
	g := b.gate
	for k := range b.slots {
		if !b.slots[k].told {
			b.open, b.slots[k].offered = append(b.open, k), true
		}
	}
	if len(b.open) == 0 {
		return nil
	}
	if g.config.Journal != nil && !b.begun {
		b.begun = true
		t, _ := b.tally()
		if err := g.config.Journal.Begin(t.best); err != nil {
			return stop.For(err)
		}
	}
	b.started, b.resized = g.clock.Elapsed(), false
	return b.finish(stop.Protect(func() error { return g.config.Evaluate(b) }))
}

// finish takes the batch back from user code, which returned err.
func (b *Batch) finish(err error) *stop.Cause {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.gate.tally.userTime += b.gate.clock.Elapsed() - b.started
	if err != nil {
		b.end(stop.For(err))
	}
	if neglect := b.neglect(); b.halt == nil && neglect != nil {
		if b.halt = b.gate.clock.Due(); b.halt == nil {
			b.halt = stop.For(neglect)
		}
	}
	b.over = b.halt != nil
	return b.halt
}

// neglect returns an error if user code has given the batch back too soon.
func (b *Batch) neglect() error {
	switch {
	case b.gate.flight == nil && slices.ContainsFunc(b.slots, func(s slot) bool { return !s.told }):
		return errors.New("the batch function returned without telling every point")
	case !Moved(b):
		return errors.New("the batch function returned without telling any point")
	}
	return nil
}

// tally returns what the run's tally would be with the told points of the open batch, and copies of those.
func (b *Batch) tally() (t tally, told []Record) {
	t = b.gate.tally
	for k := range b.slots {
		if b.slots[k].told {
			r := b.record(k)
			r.X, r.C = slices.Clone(r.X), slices.Clone(r.C)
			t.count(r, &b.slots[k], b.gate.config.Limits)
			told = append(told, r)
		}
	}
	return t, told
}

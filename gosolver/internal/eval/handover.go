package eval

import (
	"errors"
	"slices"

	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/stop"
)

// This file is the side of a batch that the gate sees.

func (b *Batch) setSize(size int) {
	b.gate.config.BatchSize, b.resized = size, true
	b.moment.Resized = append(b.moment.Resized, [2]int{b.moment.Turn, size})
}

// run hands the untold slots to user code, and returns the cause to stop, if any.
func (b *Batch) run() *stop.Cause {
	g := b.gate
	if !b.slots.Offer() {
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
	case b.gate.flight == nil && slices.ContainsFunc(b.slots.All, func(s slots.Slot) bool { return !s.Told }):
		return errors.New("the batch function returned without telling every point")
	case !Moved(b):
		return errors.New("the batch function returned without telling any point")
	}
	return nil
}

// tally returns what the run's tally would be with the told points of the open batch, and copies of those.
func (b *Batch) tally() (t tally, told []Record) {
	t = b.gate.tally
	for k := range b.slots.All {
		if b.slots.All[k].Told {
			r := b.slots.Record(k)
			r.X, r.C = slices.Clone(r.X), slices.Clone(r.C)
			t.count(r, &b.slots.All[k], b.gate.config.Limits)
			told = append(told, r)
		}
	}
	return t, told
}

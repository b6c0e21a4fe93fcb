package eval

import (
	"maps"
	"slices"

	"gosolver/gosolver/internal/stop"
)

// Order is what the points of an asynchronous run depend on besides the values. The run goes in turns, counted from 1,
// each of which ends when user code has answered some points or changed the batch size.
type Order struct {
	Turns map[int]int // by id, that in which the point was answered
	Sizes map[int]int // by turn, the batch size from its end on; under 0 is the first
}

// Moment places an answer in the order. It is zero unless the run is asynchronous.
type Moment struct {
	Turn    int
	Resized [][2]int // the turn and the size of each change since the last answer
}

// Add notes when a point was answered.
func (o Order) Add(id int, when Moment) {
	for _, change := range when.Resized {
		o.Sizes[change[0]] = change[1]
	}
	if when.Turn > 0 {
		o.Turns[id] = when.Turn
	}
}

// Size returns the latest batch size, or 0 if there is none.
func (o Order) Size() int {
	if len(o.Sizes) == 0 {
		return 0
	}
	return o.Sizes[slices.Max(slices.Collect(maps.Keys(o.Sizes)))]
}

// turns takes the turns of a run: first those of its checkpoint, and then new ones with user code.
type turns struct {
	gate   *Gate
	stored map[int][]int // ids by turn
	last   int           // of the stored turns
	wanted int           // the batch size after them
	ending bool          // the method asks for no more, so the checkpoint may hold points that it never did
}

func newTurns(g *Gate) turns {
	t := turns{gate: g, stored: map[int][]int{}, wanted: g.config.BatchSize}
	for id := range g.config.Replay {
		turn := g.config.Order.Turns[id]
		t.stored[turn], t.last = append(t.stored[turn], id), max(t.last, turn, 1)
	}
	if size := g.config.Order.Sizes[0]; t.last > 0 && size > 0 {
		g.config.BatchSize = size
	} else {
		g.batch.setSize(t.wanted)
	}
	return t
}

// replaying reports whether the next turn is a stored one.
func (t *turns) replaying() bool { return t.gate.batch.moment.Turn < t.last }

// take has the batch answered in part, and returns the cause to stop, if any.
func (t *turns) take() *stop.Cause {
	g, b := t.gate, &t.gate.batch
	replaying := t.replaying()
	if b.moment.Turn++; !replaying {
		return b.run()
	}
	if !t.replay(b) {
		return stop.For(stop.ErrDiverged)
	}
	if size := g.config.Order.Sizes[b.moment.Turn]; size > 0 {
		g.config.BatchSize = size
	}
	if !t.replaying() && g.config.BatchSize != t.wanted {
		b.setSize(t.wanted)
	}
	return nil
}

// replay answers from the checkpoint, and reports whether the run is still the stored one.
func (t *turns) replay(b *Batch) bool {
	if len(t.stored[0]) > 0 { // of a run in batches
		return false
	}
	for k := range b.slots {
		b.slots[k].offered = true
	}
	for _, id := range t.stored[b.moment.Turn] {
		if id >= b.asked && t.ending {
			continue
		}
		record := t.gate.config.Replay[id]
		k := b.slotOf(id)
		if k < 0 || !slices.Equal(record.X, b.x(k)) {
			return false
		}
		b.set(k, record.Fun, record.C, record.R)
		b.slots[k].replayed = true
	}
	return true
}

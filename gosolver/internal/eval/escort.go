package eval

import (
	"errors"
	"slices"

	"gosolver/gosolver/internal/eval/replay"
)

// escort is the crew of an asynchronous nest. It passes the points of the inner run through the outer flight, and gives
// the other workers to the search.
type escort struct {
	flight *Flight
	scouts Crew // the search's; hears of all points that no inner run waits for

	run      int          // counts the inner runs
	launched map[int]bool // by the inner run's ids
	answers  map[int]Record
}

// ticket is the tag of an inner run's point.
type ticket struct{ run, id int }

func (e *escort) Spare() bool { return e.scouts != nil && e.scouts.Spare() }

func (e *escort) Hear(r Record, tag any) {
	if t, ok := tag.(ticket); ok && t.run == e.run {
		e.answers[t.id] = r
	} else if e.scouts != nil {
		e.scouts.Hear(r, tag)
	}
}

// share returns how many workers an inner run gets. More would hardly speed it up.
func (e *escort) share() int {
	const least = 4
	g := e.flight.gate
	return min(g.config.BatchSize, max(least, len(g.x)+2))
}

// begin readies an inner run, which repeats the outing's turns so far.
func (e *escort) begin(o *Outing, config *Config) {
	e.launched, e.answers = map[int]bool{}, map[int]Record{}
	if len(o.Log) == 0 {
		o.ids, o.order = nil, replay.Order{Turns: map[int]int{}, Sizes: map[int]int{}}
	}
	config.BatchSize, config.Journal, config.Order, config.Replay = e.share(), diary{o}, o.order, map[int]Record{}
	for k, id := range o.ids {
		config.Replay[id] = o.Log[k]
	}
}

// end leaves the inner run's last points to the search.
func (e *escort) end() { e.run++ }

// fresh returns the first point of the batch that has not been launched, or -1.
func (e *escort) fresh(b *Batch) int {
	return slices.IndexFunc(b.slots.Open, func(k int) bool { return !e.launched[b.slots.All[k].ID] })
}

// forward launches the new points of an inner batch, and tells it the first answers.
func (e *escort) forward(b *Batch) error {
	for i := e.fresh(b); i >= 0; i = e.fresh(b) {
		s := &b.slots.All[b.slots.Open[i]]
		e.launched[s.ID] = true
		request := Request{Step: s.Step, Again: s.Again}
		e.flight.submit(&errand{tag: ticket{e.run, s.ID}}, &request, b.X(i), s.Feasible)
	}
	for len(e.answers) == 0 && e.share() == b.gate.config.BatchSize {
		e.flight.Wait()
	}
	err := b.Resize(e.share())
	for i := range b.Len() {
		if record, found := e.answers[b.ID(i)]; found {
			var r Request
			r.answer(record)
			err = errors.Join(err, TellPriced(b, i, r.F, r.R, r.C))
			delete(e.launched, b.ID(i))
		}
	}
	clear(e.answers)
	return err
}

// diary is an outing as the journal of its run.
type diary struct{ *Outing }

func (diary) Begin(Record) error { return nil }

func (d diary) Append(id int, r Record, _ bool, when replay.Moment) error {
	r.X, r.C = slices.Clone(r.X), slices.Clone(r.C)
	if len(r.R)*len(d.Log) > loggedResiduals {
		r.R, d.Partial = nil, true
	}
	d.Log, d.ids = append(d.Log, r), append(d.ids, id)
	d.order.Add(id, when)
	return nil
}

package nest

import (
	"errors"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/eval/replay"
)

// escort is the crew of an asynchronous nest. It passes the points of the inner run through the outer flight, and gives
// the other workers to the search.
type escort struct {
	host      *eval.Host
	gate      *eval.Gate // the outer one
	variables int
	scouts    eval.Crew // the search's; hears of all points that no inner run waits for

	run      int          // counts the inner runs
	launched map[int]bool // by the inner run's ids
	answers  map[int]eval.Record
}

// ticket is the tag of an inner run's point.
type ticket struct{ run, id int }

func (e *escort) Spare() bool { return e.scouts != nil && e.scouts.Spare() }

func (e *escort) Hear(r eval.Record, tag any) {
	if t, ok := tag.(ticket); ok && t.run == e.run {
		e.answers[t.id] = r
	} else if e.scouts != nil {
		e.scouts.Hear(r, tag)
	}
}

// share returns how many workers an inner run gets. More would hardly speed it up.
func (e *escort) share() int {
	const least = 4
	return min(e.gate.BatchSize(), max(least, e.variables+2))
}

// begin readies an inner run, which repeats the outing's turns so far.
func (e *escort) begin(o *Outing, config *eval.Config) {
	e.launched, e.answers = map[int]bool{}, map[int]eval.Record{}
	if len(o.Log) == 0 {
		o.ids, o.order = nil, replay.Order{Turns: map[int]int{}, Sizes: map[int]int{}}
	}
	config.BatchSize, config.Journal, config.Order, config.Replay = e.share(), diary{o}, o.order, map[int]eval.Record{}
	for k, id := range o.ids {
		config.Replay[id] = o.Log[k]
	}
}

// end leaves the inner run's last points to the search.
func (e *escort) end() { e.run++ }

// fresh returns the first point of the batch that has not been launched, or -1.
func (e *escort) fresh(b *eval.Batch) int {
	for i := range b.Len() {
		if !e.launched[b.ID(i)] {
			return i
		}
	}
	return -1
}

// forward launches the new points of an inner batch, and tells it the first answers.
func (e *escort) forward(inner *eval.Gate, b *eval.Batch) error {
	for i := e.fresh(b); i >= 0; i = e.fresh(b) {
		e.launched[b.ID(i)] = true
		e.host.Launch(b, i, ticket{e.run, b.ID(i)})
	}
	for len(e.answers) == 0 && e.share() == inner.BatchSize() {
		e.gate.Flight().Wait()
	}
	err := b.Resize(e.share())
	for i := range b.Len() {
		if record, found := e.answers[b.ID(i)]; found {
			err = errors.Join(err, eval.Relay(b, i, record))
			delete(e.launched, b.ID(i))
		}
	}
	clear(e.answers)
	return err
}

package nest

import (
	"errors"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/eval/replay"
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/stop"
)

// loggedResiduals is how many values of residuals the log of an inner run holds.
const loggedResiduals = history.KeptResiduals / 8

// Outing describes an inner run. The same description gives the same run, so one that was stopped can be taken up
// again: Log answers what it has asked before.
type Outing struct {
	Start   []float64
	Known   []eval.Record
	Log     []eval.Record
	Partial bool // the log has let go of residuals, so the run cannot be taken up again

	Standing eval.Standing
	Reason   stop.Reason // Callback if it was stopped
	Message  string

	ids   []int // of the log, if the run is asynchronous
	order replay.Order
}

var errAstray = errors.New("a local run did not repeat its path; a projection or a loss must be deterministic")

// answer tells the batch its values from the log.
func (o *Outing) answer(b *eval.Batch) error {
	for i := range b.Len() {
		if b.ID(i) >= len(o.Log) || !slices.Equal(o.Log[b.ID(i)].X, b.X(i)) {
			return errAstray
		}
		r := &o.Log[b.ID(i)]
		if err := eval.TellPriced(b, i, r.Fun, r.R, r.C); err != nil {
			return err
		}
		if len(r.R)*b.ID(i) > loggedResiduals {
			r.R, o.Partial = nil, true
		}
	}
	return nil
}

// diary is an outing as the journal of its run.
type diary struct{ *Outing }

func (diary) Begin(eval.Record) error { return nil }

func (d diary) Append(id int, r eval.Record, _ bool, when replay.Moment) error {
	r.X, r.C = slices.Clone(r.X), slices.Clone(r.C)
	if len(r.R)*len(d.Log) > loggedResiduals {
		r.R, d.Partial = nil, true
	}
	d.Log, d.ids = append(d.Log, r), append(d.ids, id)
	d.order.Add(id, when)
	return nil
}

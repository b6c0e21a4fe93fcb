package lattice

import "gosolver/gosolver/internal/eval"

// inbox is the crew of an asynchronous search. It keeps the answers that nothing waited for, and has spare workers try
// the points that a step had beside its main one. After those, the gate gives them neighbours of the best point.
type inbox struct {
	flight  *eval.Flight
	waiting []eval.Request
	arrived []eval.Record
}

// Spare implements eval.Crew.
func (in *inbox) Spare() bool {
	if len(in.waiting) == 0 {
		return false
	}
	next := in.waiting[0]
	in.waiting = in.waiting[1:]
	in.flight.LaunchAt(next, nil)
	return true
}

// Hear implements eval.Crew. Points with a tag are a refinement's, and reach the ledger by another way.
func (in *inbox) Hear(r eval.Record, tag any) {
	if tag == nil {
		in.arrived = append(in.arrived, r)
	}
}

// askFirst is ask, but an asynchronous run waits only for the first point. Its entry is followed by those of whatever
// has arrived meanwhile.
func (l *ledger) askFirst(step string, points [][]float64) []*entry {
	if l.inbox == nil {
		return l.ask(step, points...)
	}
	for _, v := range points[1:] {
		l.inbox.waiting = append(l.inbox.waiting, eval.Request{Y: l.grid.User(v), Step: step})
	}
	first := l.ask(step, points[0])
	l.inbox.waiting = nil
	return append(first, l.arrivals()...)
}

// arrivals enters the answers that nothing waited for, and returns their entries.
func (l *ledger) arrivals() (entries []*entry) {
	if l.inbox == nil {
		return nil
	}
	for _, r := range l.inbox.arrived {
		e := l.take(r)
		if e.Failed() && !r.Failed() && (l.residuals == 0 || len(r.R) == l.residuals) { // it had been given up for lost
			if e.F, e.C = r.Fun, r.C; l.residuals > 0 {
				e.R = r.R
			}
		}
		entries = append(entries, e)
	}
	l.inbox.arrived = nil
	return entries
}

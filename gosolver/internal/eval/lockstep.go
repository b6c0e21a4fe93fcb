package eval

import (
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/stop"
)

// lockstep gathers the requests of a run that is not asynchronous, and has each batch answered in full.
type lockstep struct {
	gate     *Gate
	requests []*Request // by slot
	shared   []sharer
}

// sharer is a second request for the point in a slot.
type sharer struct {
	request *Request
	slot    int
}

// await asks for a point in the user's units, which has its answer after the next flush.
func (l *lockstep) await(r *Request, x []float64, feasible bool) {
	g, hash := l.gate, history.Hash(x)
	if record, found := g.archive.recall(r, x, hash); found {
		r.answer(record)
		g.countIdle()
		return
	}
	if k := g.slots.Find(x, hash); k >= 0 && !g.archive.repeats(r) {
		l.shared = append(l.shared, sharer{r, k})
		return
	}
	if g.slots.Asked >= g.config.MaxFev {
		l.flush()
		panic(g.config.outOfEvaluations())
	}
	g.slots.Add(x, hash, r.Step, feasible, r.Again)
	if l.requests = append(l.requests, r); len(l.requests) == g.config.BatchSize {
		l.flush()
	}
}

// flush evaluates the open batch, records what finished and ends the run if that is due.
func (l *lockstep) flush() {
	if len(l.requests) == 0 {
		return
	}
	g := l.gate
	g.Tick()
	if !g.tape.Batch(&g.slots, g.tally.nfev, g.tally.nfev+len(l.requests) == g.config.MaxFev) {
		panic(stop.For(stop.ErrDiverged))
	}
	halt := g.batch.run()
	for k, r := range l.requests {
		if g.slots.All[k].Told {
			r.answer(g.enter(k))
		}
	}
	for _, s := range l.shared {
		first := l.requests[s.slot]
		s.request.F, s.request.C, s.request.R = first.F, first.C, first.R
	}
	g.slots.Clear()
	l.requests, l.shared, g.idle = l.requests[:0], l.shared[:0], 0
	if halt != nil {
		panic(halt)
	}
	g.checkBest()
	g.archive.checkMemory()
}

package eval

import (
	"math"
	"math/rand/v2"
	"slices"

	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/history"
)

// Flight is the side of an asynchronous gate: the points that are under way. A method launches points, and hears of
// them through its crew. It may also call Evaluate as ever, and the crews keep the other workers busy meanwhile.
type Flight struct {
	gate     *Gate
	turns    turns
	fallback fallback
	crews    roster
	trips    trips
	ending   ending
	awaited  []*errand
	foreseen []Request
}

func newFlight(g *Gate) *Flight {
	f := &Flight{gate: g, turns: newTurns(g), fallback: fallback{g, rand.New(rand.NewPCG(0, 0))}, trips: trips{gate: g}}
	f.ending = ending{f, math.Inf(1)}
	return f
}

// Flight returns that side, or nil if the run is not asynchronous.
func (g *Gate) Flight() *Flight { return g.flight }

// Enlist replaces the crew of a rank. It may be nil.
func (f *Flight) Enlist(rank Rank, crew Crew) { f.crews[rank] = crew }

// Room returns the number of free workers.
func (f *Flight) Room() int { return f.trips.room() }

// Answers returns the number of evaluations that have finished, which is the only clock that a method may use.
func (f *Flight) Answers() int { return f.gate.tally.nfev }

// Launch starts an evaluation as soon as a worker is free. The crews hear at once of a point that needs none.
// It reports false for one that is refused as infeasible.
func (f *Flight) Launch(r Request, tag any) bool { return f.launch(&errand{tag: tag}, r) }

// Foresee names points that the method is likely to ask for next, the likeliest first. Spare workers start on them
// during the next call of Evaluate, and no crew hears of them.
func (f *Flight) Foresee(requests ...Request) { f.foreseen = append(f.foreseen, requests...) }

func (f *Flight) foresee() {
	for ; len(f.foreseen) > 0 && f.Room() > 0; f.foreseen = f.foreseen[1:] {
		f.launch(&errand{done: true}, f.foreseen[0])
	}
}

func (f *Flight) launch(e *errand, r Request) bool {
	g := f.gate
	feasible, allowed := g.place(r.Y)
	if allowed {
		f.submit(e, &r, g.view.toUser(g.x), feasible)
	} else {
		g.countIdle()
	}
	return allowed
}

// TryInside gives answered requests the second chance that Evaluate gives those which fail on the boundary.
func (f *Flight) TryInside(requests []Request) { f.gate.edge.tryInside(f.gate, requests) }

// LaunchAt is Launch for a point in the user's units.
func (f *Flight) LaunchAt(r Request, tag any) {
	if f.gate.config.contains(r.Y) {
		f.submit(&errand{tag: tag}, &r, r.Y, true)
	}
}

// Point returns a record that a Local crew has heard of in the coordinates y.
func (f *Flight) Point(r Record) Point { return f.gate.point(r) }

// Wait gives work to all free workers, and returns when answers have come in or their number has changed.
func (f *Flight) Wait() {
	f.foresee()
	if !f.trips.standIn() {
		f.exhaust()
	}
	f.crews.employ(f.Room, &f.fallback)
	if len(f.trips.all) == 0 {
		f.gate.countIdle()
		return
	}
	f.land()
}

// await asks for a point in the user's units, whose answer the next flush waits for.
func (f *Flight) await(r *Request, x []float64, feasible bool) {
	e := &errand{request: r}
	f.submit(e, r, x, feasible)
	f.awaited = append(f.awaited, e)
}

func (f *Flight) submit(e *errand, r *Request, x []float64, feasible bool) {
	g, hash := f.gate, history.Hash(x)
	if record, found := g.archive.recall(r, x, hash); found {
		f.fulfil(e, record)
		g.countIdle()
		return
	}
	if k := g.slots.Find(x, hash); k >= 0 && !g.archive.repeats(r) {
		trip := &f.trips.all[k]
		e.since, trip.errands = trip.since, append(trip.errands, e)
		return
	}
	if f.Room() <= 0 {
		for x = slices.Clone(x); f.Room() <= 0; {
			f.land()
		}
	}
	e.since = f.Answers()
	if !f.trips.start(r, x, feasible, []*errand{e}) {
		f.exhaust()
	}
}

// exhaust ends a run whose budget is spent.
func (f *Flight) exhaust() {
	f.awaited = nil
	panic(f.gate.config.outOfEvaluations())
}

// flush returns when all points that were awaited have their answers. One that is lost counts as failed.
func (f *Flight) flush() {
	for {
		f.awaited = slices.DeleteFunc(f.awaited, func(e *errand) bool {
			if !e.done && f.trips.older(e.since, lostRounds) {
				e.request.answer(Record{Fun: math.Inf(1)})
				e.request, e.missed = nil, true
				return true
			}
			return e.done
		})
		if len(f.awaited) == 0 {
			f.foreseen = nil
			return
		}
		f.Wait()
	}
}

// land takes a turn, hands out its answers, and ends the run if that is due.
func (f *Flight) land() {
	g := f.gate
	g.Tick()
	halt := f.turns.take()
	f.collect(f.fulfil)
	if halt != nil {
		panic(halt)
	}
	g.checkBest()
	g.archive.checkMemory()
}

// collect moves the told points from the batch to the history.
func (f *Flight) collect(fulfil func(*errand, Record)) {
	g := f.gate
	for k := range g.slots.All {
		if g.slots.All[k].Told {
			record := g.enter(k)
			for _, e := range f.trips.all[k].errands {
				if f.trips.all[k].twin && !e.done && e.request != nil {
					e.request.Twin = record.X
				}
				fulfil(e, record)
			}
			g.idle = 0
		}
	}
	f.trips.drop(func(s *slots.Slot) bool { return s.Told })
}

func (f *Flight) fulfil(e *errand, r Record) {
	if e.done {
		return
	}
	if e.done = true; e.request != nil {
		e.request.answer(r)
		return
	}
	f.crews.tell(r, e.tag, &f.gate.view)
}

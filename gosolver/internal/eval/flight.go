package eval

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/history"
)

// Ages are counted in rounds, of as many answers as there are workers. A clock would make a resume inexact.
const (
	lateRounds = 0.5 // a point that the method waits for then gets a stand-in,
	lostRounds = 10  // and then nothing waits for it any more
)

// Flight is the side of an asynchronous gate: the points that are under way. A method launches points, and hears of
// them through its crew. It may also call Evaluate as ever, and the crews keep the other workers busy meanwhile.
type Flight struct {
	gate     *Gate
	turns    turns
	fallback fallback
	crews    [2]Crew // by Rank
	awaited  []*errand
	foreseen []Request
}

// Crew finds work for spare workers, and hears what comes of it. Its methods must not wait for evaluations.
type Crew interface {
	// Spare launches at most one point, and reports whether it is worth asking again.
	Spare() bool
	// Hear gets each answer that Evaluate does not return, with the tag that it was launched with.
	Hear(r Record, tag any)
}

// Rank says whose crew it is. The lower is asked for work first.
type Rank int

const (
	Local Rank = iota // that of the search on the present chart; it hears only of points on that
	Outer             // that of a search which makes local ones, in the user's units
)

// errand is one wish for the value of a point.
type errand struct {
	request *Request // to fill in; nil if the crews are to hear of it
	tag     any
	since   int // evaluations that had finished when it was made
	done    bool
	doubled bool // its point has had a stand-in
	missed  bool // the method has had to do without it
}

// Flight returns that side, or nil if the run is not asynchronous.
func (g *Gate) Flight() *Flight { return g.flight }

// Enlist replaces the crew of a rank. It may be nil.
func (f *Flight) Enlist(rank Rank, crew Crew) { f.crews[rank] = crew }

// Room returns the number of free workers.
func (f *Flight) Room() int { return f.gate.config.BatchSize - len(f.gate.batch.slots) }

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
	f.standIn()
	for _, crew := range f.crews {
		f.employ(crew)
	}
	f.employ(&f.fallback)
	if len(f.gate.batch.slots) == 0 {
		f.gate.countIdle()
		return
	}
	f.land()
}

// employ takes work from a crew until the workers are busy, or it keeps naming points that need none.
func (f *Flight) employ(crew Crew) {
	const mostMisses = 8
	for misses := 0; crew != nil && f.Room() > 0 && misses < mostMisses; {
		room := f.Room()
		if !crew.Spare() {
			return
		}
		if f.Room() == room {
			misses++
		}
	}
}

// await asks for a point in the user's units, whose answer the next flush waits for.
func (f *Flight) await(r *Request, x []float64, feasible bool) {
	e := &errand{request: r}
	f.submit(e, r, x, feasible)
	f.awaited = append(f.awaited, e)
}

func (f *Flight) submit(e *errand, r *Request, x []float64, feasible bool) {
	g, b, hash := f.gate, &f.gate.batch, history.Hash(x)
	if record, found := g.archive.recall(r, x, hash); found {
		f.fulfil(e, record)
		g.countIdle()
		return
	}
	if k := b.find(x, hash); k >= 0 && !g.archive.repeats(r) {
		e.since, b.slots[k].errands = b.slots[k].since, append(b.slots[k].errands, e)
		return
	}
	if f.Room() <= 0 {
		for x = slices.Clone(x); f.Room() <= 0; {
			f.land()
		}
	}
	e.since = f.Answers()
	f.start(r, x, feasible, []*errand{e})
}

// start gives a point to a free worker.
func (f *Flight) start(r *Request, x []float64, feasible bool, errands []*errand) {
	g, b := f.gate, &f.gate.batch
	if b.asked >= g.config.MaxFev {
		f.awaited = nil
		panic(g.config.outOfEvaluations())
	}
	b.add(r, x, history.Hash(x), feasible)
	s := &b.slots[len(b.slots)-1]
	s.request, s.errands, s.since = nil, errands, f.Answers()
}

// flush returns when all points that were awaited have their answers. One that is lost counts as failed.
func (f *Flight) flush() {
	for {
		f.awaited = slices.DeleteFunc(f.awaited, func(e *errand) bool {
			if !e.done && f.older(e.since, lostRounds) {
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

func (f *Flight) older(since int, rounds float64) bool {
	const leastRound = 4 // among fewer workers, chance alone often lets one overtake another many times
	return float64(f.Answers()-since) >= rounds*float64(max(f.gate.config.BatchSize, leastRound))
}

// standIn starts a twin of each late point that is awaited, and whichever finishes first answers for both. A point may
// hang for where it is, and its twin too, so one worker is always kept free of them.
func (f *Flight) standIn() {
	b, tied := &f.gate.batch, 0
	for _, s := range b.slots {
		if s.twin || f.older(s.since, lateRounds) {
			tied++
		}
	}
	needs := func(e *errand) bool { return e.request != nil && !e.done && !e.doubled }
	for k := 0; k < len(b.slots) && f.Room() > 0 && tied+1 < f.gate.config.BatchSize; k++ {
		s := b.slots[k]
		if !f.older(s.since, lateRounds) || !slices.ContainsFunc(s.errands, needs) {
			continue
		}
		for _, e := range s.errands {
			e.doubled = true
		}
		x := b.x(k)
		if !f.gate.archive.repeats(&Request{Again: s.again}) {
			x = f.gate.twinOf(x)
		}
		if x != nil {
			f.start(&Request{Step: s.step, Again: s.again}, slices.Clone(x), true, slices.Clip(s.errands))
			b.slots[len(b.slots)-1].twin = true
			tied++
		}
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
	g, b := f.gate, &f.gate.batch
	for k := range b.slots {
		if b.slots[k].told {
			record := g.enter(k)
			for _, e := range b.slots[k].errands {
				if b.slots[k].twin && !e.done && e.request != nil {
					e.request.Twin = record.X
				}
				fulfil(e, record)
			}
			g.idle = 0
		}
	}
	b.drop(func(s *slot) bool { return s.told })
}

func (f *Flight) fulfil(e *errand, r Record) {
	if e.done {
		return
	}
	if e.done = true; e.request != nil {
		e.request.answer(r)
		return
	}
	for rank, crew := range f.crews {
		if crew != nil && (Rank(rank) == Outer || f.gate.view.covers(r.X)) {
			crew.Hear(r, e.tag)
		}
	}
}

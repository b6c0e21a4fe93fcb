package eval

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/history"
)

// Ages are counted in rounds, of as many answers as there are workers. A clock would make a resume inexact.
const (
	lateRounds = 0.5 // a point that the method waits for then gets a stand-in,
	lostRounds = 10  // and then nothing waits for it any more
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

// trip is what an asynchronous run knows of a point under way.
type trip struct {
	errands []*errand
	since   int  // evaluations that had finished when it was asked for
	twin    bool // it stands in for another
}

// trips keeps the points under way: who waits for each, and for how long.
type trips struct {
	gate *Gate
	all  []trip // by slot
}

// room returns the number of free workers.
func (t *trips) room() int { return t.gate.config.BatchSize - len(t.all) }

// start gives a point to a free worker, and reports false instead if the budget is spent.
func (t *trips) start(r *Request, x []float64, feasible bool, errands []*errand) bool {
	g := t.gate
	if g.slots.Asked >= g.config.MaxFev {
		return false
	}
	g.slots.Add(x, history.Hash(x), r.Step, feasible, r.Again)
	t.all = append(t.all, trip{errands: errands, since: g.tally.nfev})
	return true
}

// drop removes some trips, and their slots.
func (t *trips) drop(gone func(*slots.Slot) bool) {
	table, kept := &t.gate.slots, 0
	for k := range t.all {
		if !gone(&table.All[k]) {
			t.all[kept] = t.all[k]
			kept++
		}
	}
	t.all = slices.Delete(t.all, kept, len(t.all))
	table.Drop(gone)
}

func (t *trips) older(since int, rounds float64) bool {
	const leastRound = 4 // among fewer workers, chance alone often lets one overtake another many times
	return float64(t.gate.tally.nfev-since) >= rounds*float64(max(t.gate.config.BatchSize, leastRound))
}

// standIn starts a twin of each late point that is awaited, and whichever finishes first answers for both. A point may
// hang for where it is, and its twin too, so one worker is always kept free of them. It reports false if the budget
// runs out.
func (t *trips) standIn() bool {
	g, tied := t.gate, 0
	for _, trip := range t.all {
		if trip.twin || t.older(trip.since, lateRounds) {
			tied++
		}
	}
	needs := func(e *errand) bool { return e.request != nil && !e.done && !e.doubled }
	for k := 0; k < len(t.all) && t.room() > 0 && tied+1 < g.config.BatchSize; k++ {
		late := t.all[k]
		if !t.older(late.since, lateRounds) || !slices.ContainsFunc(late.errands, needs) {
			continue
		}
		for _, e := range late.errands {
			e.doubled = true
		}
		x, r := g.slots.X(k), Request{Step: g.slots.All[k].Step, Again: g.slots.All[k].Again}
		if !g.archive.repeats(&r) {
			x = t.twinOf(x)
		}
		if x != nil {
			if !t.start(&r, slices.Clone(x), true, slices.Clip(late.errands)) {
				return false
			}
			t.all[len(t.all)-1].twin = true
			tied++
		}
	}
	return true
}

// isNew reports whether x is a point, and neither evaluated nor under way.
func (t *trips) isNew(x []float64) bool {
	g, hash := t.gate, history.Hash(x)
	_, found := g.archive.recall(&Request{}, x, hash)
	return x != nil && !found && g.slots.Find(x, hash) < 0
}

// twinOf returns a new feasible point that differs from x by the rounding of one continuous variable, or nil. It takes
// one on a bound or at 0 only if there is no other.
func (t *trips) twinOf(x []float64) []float64 {
	const least = 1e-300 // clear of the subnormal numbers, which some programs cannot read
	twin, spec := slices.Clone(x), &t.gate.config.Spec
	for _, choosy := range [...]bool{true, false} {
		for i, xi := range x {
			if kinds := t.gate.config.Variables; kinds != nil && kinds[i].Steps != nil ||
				choosy && (xi == 0 || xi == spec.Lower[i] || xi == spec.Upper[i]) {
				continue
			}
			for _, side := range [...]float64{1, -1} {
				if twin[i] = xi + side*max(0x1p-52*math.Abs(xi), least); t.isNew(twin) && spec.Contains(twin) {
					return twin
				}
			}
			twin[i] = xi
		}
	}
	return nil
}

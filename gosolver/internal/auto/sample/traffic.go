package sample

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// Ages are counted in rounds, of as many answers as there are workers.
const (
	hopeRounds = 3 // an older point is no longer counted on,
	keepRounds = 8 // and an answer that no step has taken by then is dropped
)

// spareRadius is how far from the centre spare workers sample, unless there is noise to rise above.
const spareRadius = 0.5

// Trip is a point that was launched without waiting for it.
type Trip struct {
	eval.Point     // only Y until it has arrived
	Note       any // the launcher's; nil for a spare worker's point

	step         string
	from         []float64
	since, tries int
	admitted     bool // it has entered the models
}

// Traffic keeps the points of an asynchronous search that are under way, and the answers that no step has taken yet.
// While a group is evaluated, it has the spare workers sample around the centre.
type Traffic struct {
	group   *Group
	flight  *eval.Flight
	random  *rand.Rand
	away    []*Trip
	arrived []*Trip
	queued  []*Trip // for the next spare workers
	u       []float64
}

func newTraffic(g *Group, flight *eval.Flight) *Traffic {
	t := &Traffic{group: g, flight: flight, u: make([]float64, g.frame.N),
		random: rand.New(rand.NewPCG(uint64(flight.Answers()), 0))}
	flight.Enlist(eval.Local, t)
	return t
}

// Room returns the number of free workers.
func (t *Traffic) Room() int { return t.flight.Room() }

// Wait returns when answers may have arrived, or at once if one with a note has. Others may be from the history, time
// and again.
func (t *Traffic) Wait() {
	if !slices.ContainsFunc(t.arrived, func(trip *Trip) bool { return trip.Note != nil }) {
		t.flight.Wait()
	}
}

// Launch starts the points of the group, each with the note.
func (t *Traffic) Launch(note any) {
	for i := range t.group.Len() {
		t.launch(t.tripOf(i, note))
	}
}

func (t *Traffic) tripOf(i int, note any) *Trip {
	g := t.group
	return &Trip{Point: eval.Point{Y: slices.Clone(g.Asked(i))}, Note: note, step: g.requests[i].Step,
		from: slices.Clone(g.from)}
}

// Foresee has spare workers start on the group's points while the next group is evaluated, since they are likely to be
// asked for then. Under noise they would be evaluated again.
func (t *Traffic) Foresee() {
	g := t.group
	for i := 0; i < g.Len() && !g.noise.Found(); i++ {
		t.flight.Foresee(eval.Request{Y: slices.Clone(g.Asked(i)), Step: g.requests[i].Step})
	}
}

// launchRest leaves the group its first point, and gives the others to the spare workers.
func (t *Traffic) launchRest() {
	const kept = 1
	g := t.group
	t.queued = t.queued[:0]
	for i := kept; i < g.Len(); i++ {
		t.queued = append(t.queued, t.tripOf(i, nil))
	}
	g.requests = g.requests[:kept]
}

func (t *Traffic) launch(trip *Trip) {
	if trip.step != eval.SpareStep {
		t.group.spent++
	}
	trip.since, t.away = t.flight.Answers(), append(t.Away(), trip)
	if !t.flight.Launch(eval.Request{Y: trip.Y, Step: trip.step, Again: t.group.noise.Found()}, trip) {
		t.arrive(trip, eval.Point{Y: trip.Y, F: math.Inf(1)})
	}
}

// Away returns the points that are under way and still counted on.
func (t *Traffic) Away() []*Trip {
	t.away = slices.DeleteFunc(t.away, func(trip *Trip) bool { return t.older(trip, hopeRounds) })
	return t.away
}

func (t *Traffic) older(trip *Trip, rounds int) bool {
	return t.flight.Answers()-trip.since > rounds*t.group.BatchSize()
}

// Spare implements eval.Crew.
func (t *Traffic) Spare() bool {
	if len(t.queued) > 0 {
		t.launch(t.queued[0])
		t.queued = t.queued[1:]
		return true
	}
	f := t.group.frame
	if dense.RandomUnit(t.u, t.random); !t.group.noise.Found() {
		floats.Scale(spareRadius, t.u)
	}
	y := make([]float64, f.N)
	f.Metric.Axes.MulTransVec(y, t.u)
	floats.Scale(f.Region.SignShare(f.At.Y, y), t.u)
	if f.Point(y, t.u); f.Region.Restore(y) {
		t.launch(&Trip{Point: eval.Point{Y: y}, step: eval.SpareStep, from: slices.Clone(f.At.Y)})
	}
	return true
}

// Hear implements eval.Crew. It also takes points that others have launched.
func (t *Traffic) Hear(r eval.Record, tag any) {
	p := t.flight.Point(r)
	trip, own := tag.(*Trip)
	if own && slices.Contains(t.away, trip) {
		p.Y = trip.Y
	} else {
		trip = &Trip{from: p.Y}
	}
	t.arrive(trip, p)
}

func (t *Traffic) arrive(trip *Trip, p eval.Point) {
	trip.Point, trip.since = p, t.flight.Answers()
	t.away = slices.DeleteFunc(t.away, func(other *Trip) bool { return other == trip })
	t.arrived = append(slices.DeleteFunc(t.arrived, func(old *Trip) bool { return t.older(old, keepRounds) }), trip)
}

// Next returns the earliest answer that has not been taken, or nil. It has entered the models.
func (t *Traffic) Next() *Trip {
	if t.absorb(); len(t.arrived) == 0 {
		return nil
	}
	trip := t.arrived[0]
	t.arrived = t.arrived[1:]
	return trip
}

// absorb lets the answers enter the models. More may arrive meanwhile.
func (t *Traffic) absorb() {
	for {
		i := slices.IndexFunc(t.arrived, func(trip *Trip) bool { return !trip.admitted })
		if i < 0 {
			return
		}
		trip := t.arrived[i]
		if t.arrived = slices.Delete(t.arrived, i, i+1); t.admit(trip) {
			t.group.memory.Remember(trip.Point)
			trip.admitted, t.arrived = true, append(t.arrived, trip)
		}
	}
}

// admit screens an answer as the group does its own. It reports false if it has launched the point again.
func (t *Traffic) admit(trip *Trip) bool {
	g := t.group
	r := []eval.Request{{Y: trip.Y, Step: "retry", F: trip.F, C: trip.C, R: trip.R}}
	if trip.Failed() {
		t.flight.TryInside(r)
	}
	g.screen(&r[0])
	trip.Point = r[0].Point()
	if trip.tries > 0 {
		g.countRetry(trip.Failed())
	}
	if !trip.Failed() || !g.mayRetry(trip.tries) || floats.Equal(trip.Y, trip.from) {
		return true
	}
	shorten(trip.Y, trip.from)
	trip.step, trip.tries = "retry", trip.tries+1
	t.launch(trip)
	return false
}

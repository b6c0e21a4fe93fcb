// Package eval is the one gate between the methods and user code. It keeps the contract for all of them: it passes
// only feasible points, counts the budget, answers repeated points from the history, tracks the best point, journals
// and replays evaluations, and ends the run.
package eval

import (
	"context"
	"math"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval/replay"
	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

// Gate serves one run. Methods give it points in the region's coordinates y. Any of its methods may end the run, and
// then does not return.
type Gate struct {
	Region *region.Region

	whole    *region.Region // Region outside any chart
	measured *region.Region // that of the last chart, if it had the user's units
	view     view
	config   Config
	clock    stop.Clock
	archive  archive
	tape     replay.Tape
	slots    slots.Table
	batch    Batch
	tally    tally
	idle     int // requests and iterations since the last evaluation
	stall    stall
	edge     edge
	host     *Host // nil unless the method makes runs of another
	lockstep lockstep
	flight   *Flight  // nil unless the run is asynchronous
	bounded  *float64 // identifies the best point that last passed checkUnbounded
	x        []float64
	one      [1]Request
	many     []Request
}

// Request asks for one evaluation, and receives the answer.
type Request struct {
	Y     []float64
	Step  string // names what asks, in the history
	Again bool   // evaluate even a point that is in the history, to find or average noise

	F float64   // +Inf if the evaluation failed or the point was refused as infeasible; never NaN
	C []float64 // the nonlinear constraints if F is finite; read-only, and valid for good
	R []float64 // likewise the residuals of a fit, whose cost is F

	Twin []float64 // the user's point that gave the answer, if that stood in for a late one
}

// New returns the gate for a run.
func New(ctx context.Context, config Config) *Gate {
	n, m := len(config.X0), len(config.Limits.Lower)
	g := &Gate{
		config: config, clock: stop.NewClock(ctx, config.Deadline), x: make([]float64, n),
		archive: newArchive(&config), slots: slots.New(n, m, config.BatchSize > 1 || config.Asynchronous),
	}
	g.batch.gate, g.batch.slots, g.batch.shape = g, &g.slots, shape{&g.config, CountResiduals(config)}
	if config.Asynchronous {
		g.tape = replay.InTurns(config.Replay, config.Order)
		g.flight = newFlight(g)
	} else {
		g.tape, g.lockstep.gate = replay.New(config.Replay), g
	}
	return g
}

// BatchSize returns how many points are evaluated at once. A method should ask for that many where it can use them.
func (g *Gate) BatchSize() int { return g.config.BatchSize }

// Limits returns the ranges of the nonlinear constraints.
func (g *Gate) Limits() Limits { return g.config.Limits }

// Value evaluates one point. It returns +Inf if the evaluation failed or the point is infeasible.
func (g *Gate) Value(step string, y []float64) float64 {
	g.one[0] = Request{Y: y, Step: step}
	g.Evaluate(g.one[:])
	return g.one[0].F
}

// Values evaluates the rows of ys, in batches, and returns their values as Value does, in the storage of dst.
func (g *Gate) Values(dst []float64, step string, ys *dense.Matrix) []float64 {
	g.many = g.many[:0]
	for i := range ys.Rows {
		g.many = append(g.many, Request{Y: ys.Row(i), Step: step})
	}
	g.Evaluate(g.many)
	dst = dst[:0]
	for i := range g.many {
		dst = append(dst, g.many[i].F)
	}
	return dst
}

// Evaluate answers the requests, in batches. Infeasible points and points in the history cost nothing.
func (g *Gate) Evaluate(requests []Request) {
	for i := range requests {
		g.request(&requests[i])
	}
	if g.flush(); g.tally.nfail > 0 {
		g.edge.tryInside(g, requests)
	}
}

func (g *Gate) request(r *Request) {
	if feasible, allowed := g.place(r.Y); allowed {
		g.submit(r, g.x, feasible)
	} else {
		g.refuse(r)
	}
}

// place sets g.x to the point that is evaluated for y, if one may be.
func (g *Gate) place(y []float64) (feasible, allowed bool) {
	if feasible = g.Region.Expand(g.x, y); feasible && g.edge.open {
		g.Region.Inset(g.x)
	}
	return feasible, feasible || g.config.AllowInfeasible && dense.Finite(g.x...)
}

func (g *Gate) submit(r *Request, x []float64, feasible bool) {
	if x = g.view.toUser(x); !g.config.Variables.Allows(x) {
		g.refuse(r)
		return
	}
	if g.flight != nil {
		g.flight.await(r, x, feasible)
	} else {
		g.lockstep.await(r, x, feasible)
	}
}

// flush returns when all requests have their answers, and ends the run if that is due.
func (g *Gate) flush() {
	if g.flight != nil {
		g.flight.flush()
	} else {
		g.lockstep.flush()
	}
}

// answer passes -Inf on as a failure: at a feasible point it ends the run, and elsewhere no model could use it.
func (r *Request) answer(record Record) {
	if r.F, r.C, r.R = record.Fun, record.C, record.R; record.Failed() || math.IsInf(r.F, -1) {
		r.F, r.C, r.R = math.Inf(1), nil, nil
	}
}

// enter puts a told slot of the batch on record.
func (g *Gate) enter(k int) Record {
	s := &g.slots.All[k]
	record := g.archive.history.Add(g.slots.Record(k), s.Hash)
	g.tally.count(record, s, g.config.Limits)
	g.view.observe(record, s.Feasible && (g.flight == nil || g.view.covers(record.X)), g.config.Limits)
	return record
}

// countIdle ends a method that goes on without ever reaching a new point.
func (g *Gate) countIdle() {
	// Far more than any search needs to shrink its steps to nothing, or to cross ground that known points cover.
	const base, perVariable, perKnown = 100_000, 1000, 100
	g.Tick()
	if g.idle++; g.idle > base+perVariable*len(g.x)+perKnown*g.archive.known.Len() {
		panic(stop.New(stop.Error, "The method made %d requests without reaching a new feasible point.", g.idle))
	}
}

// Tick ends the run if it is cancelled or out of time. Long computations call it now and then.
func (g *Gate) Tick() {
	if s := g.clock.Due(); s != nil {
		panic(s)
	}
}

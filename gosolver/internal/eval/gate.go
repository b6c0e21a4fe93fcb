// Package eval is the one gate between the methods and user code. It keeps the contract for all of them: it passes
// only feasible points, counts the budget, answers repeated points from the history, tracks the best point, journals
// and replays evaluations, and ends the run.
package eval

import (
	"context"
	"math"
	"slices"
	"time"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/region"
)

// Config is what a run is given. Every limit must be set, to its type's largest value if there is none.
type Config struct {
	X0       []float64
	Spec     region.Spec
	Limits   Limits
	Evaluate func(*Batch) error
	Progress func(Progress) error // may be nil

	MaxFev, MaxIter, MaxHistory, BatchSize int
	Deadline                               time.Time // zero for none
	Target, FTol                           float64
	SkipErrors, AllowInfeasible            bool
	Exact                                  bool // the user says that there is no noise

	Known   []Record       // evaluations made elsewhere
	Replay  map[int]Record // evaluations of this very run, from a checkpoint, by id
	Journal Journal        // may be nil
}

// Journal stores evaluations as they finish.
type Journal interface {
	// Begin is called before the first evaluation, with the best feasible point known or replayed, if that has an X.
	Begin(best Record) error
	Append(id int, r Record, feasible bool) error
}

// Gate serves one run. Methods give it points in the region's coordinates y. Any of its methods may end the run, and
// then does not return.
type Gate struct {
	Region *region.Region

	config  Config
	ctx     context.Context
	started time.Time
	history store
	known   store
	replay  replay
	batch   Batch
	tally   tally
	idle    int // requests and iterations since the last evaluation
	stall   stall
	x       []float64
	one     [1]Request
	many    []Request
}

// Request asks for one evaluation, and receives the answer.
type Request struct {
	Y     []float64
	Step  string // names what asks, in the history
	Again bool   // evaluate even a point that is in the history, to find or average noise

	F float64   // +Inf if the evaluation failed or the point was refused as infeasible; never NaN
	C []float64 // the nonlinear constraints if F is finite; read-only, and valid for good
}

// New returns the gate for a run.
func New(ctx context.Context, config Config) *Gate {
	n, m := len(config.X0), len(config.Limits.Lower)
	g := &Gate{config: config, ctx: ctx, started: time.Now(), x: make([]float64, n), replay: newReplay(config.Replay),
		history: newStore(n, m, config.MaxHistory), known: newStore(n, m, math.MaxInt)}
	g.batch.gate = g
	g.batch.values.Reset(0, n+m)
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
		r := &requests[i]
		feasible := g.Region.Expand(g.x, r.Y)
		if feasible || g.config.AllowInfeasible && dense.Finite(g.x...) {
			g.submit(r, g.x, feasible)
		} else {
			r.F, r.C = math.Inf(1), nil
			g.countIdle()
		}
	}
	g.flush()
}

func (g *Gate) submit(r *Request, x []float64, feasible bool) {
	hash := hashPoint(x)
	if !r.Again || g.config.Exact {
		record, found := g.history.find(x, hash)
		if !found {
			record, found = g.known.find(x, hash)
		}
		if found {
			r.answer(record)
			g.countIdle()
			return
		}
		if g.batch.share(r, x, hash) {
			return
		}
	}
	if g.tally.nfev+len(g.batch.slots) >= g.config.MaxFev {
		g.flush()
		panic(stopf(MaxFev, "The budget of %d evaluations (maxfev) is spent.", g.config.MaxFev))
	}
	if g.batch.add(r, x, hash, feasible); len(g.batch.slots) == g.config.BatchSize {
		g.flush()
	}
}

func (r *Request) answer(record Record) {
	if r.F, r.C = record.Fun, record.C; record.Failed() {
		r.F, r.C = math.Inf(1), nil
	}
}

// Failed reports whether the evaluation gave nothing to compare or to model.
func (r Record) Failed() bool { return !(r.Fun < math.Inf(1)) || !dense.Finite(r.C...) }

// flush evaluates the open batch, records what finished and ends the run if that is due.
func (g *Gate) flush() {
	b := &g.batch
	if len(b.slots) == 0 {
		return
	}
	g.Tick()
	if !g.replay.fill(b, g.tally.nfev, g.tally.nfev+len(b.slots) == g.config.MaxFev) {
		panic(stopFor(ErrDiverged))
	}
	halt := b.run()
	for k := range b.slots {
		if s := &b.slots[k]; s.told {
			record := g.history.add(b.record(k), s.hash)
			g.tally.count(record, s, g.config.Limits)
			g.stall.observe(record, g.tally.nfev, g.config.FTol)
			b.deliver(k, record)
		}
	}
	b.clear()
	g.idle = 0
	if halt != nil {
		panic(halt)
	}
	g.checkBest()
}

// countIdle ends a method that goes on without ever reaching a new point.
func (g *Gate) countIdle() {
	g.Tick()
	if g.idle++; g.idle > 100_000+1000*len(g.x)+g.known.size*100 {
		panic(stopf(Error, "The method made %d requests without reaching a new feasible point.", g.idle))
	}
}

// Tick ends the run if it is cancelled or out of time. Long computations call it now and then.
func (g *Gate) Tick() {
	if s := g.due(); s != nil {
		panic(s)
	}
}

func (g *Gate) due() *stop {
	if err := g.ctx.Err(); err != nil {
		return &stop{Interrupted, "The run was interrupted.", err}
	}
	if !g.config.Deadline.IsZero() && time.Now().After(g.config.Deadline) {
		return stopf(MaxTime, "The time limit (maxtime) passed after %.3g s.", time.Since(g.started).Seconds())
	}
	return nil
}

// Point is an evaluated point in the coordinates y.
type Point struct {
	Y []float64
	F float64 // +Inf if the evaluation failed
	C []float64
}

// Best returns a copy of the best point so far, known points included, and whether any evaluation has succeeded.
func (g *Gate) Best() (Point, bool) {
	if g.tally.best.X == nil {
		return Point{}, false
	}
	return g.point(g.tally.best), true
}

func (g *Gate) point(record Record) Point {
	var r Request
	r.answer(record)
	y := make([]float64, g.Region.Dim)
	g.Region.Reduce(y, record.X)
	return Point{y, r.F, slices.Clone(r.C)}
}

// Start evaluates the first point, exactly as the region has it.
func (g *Gate) Start() Point {
	r := Request{Step: "start"}
	g.submit(&r, g.Region.Start, true)
	g.flush()
	g.checkBest()
	if g.config.MaxIter == 0 {
		panic(g.outOfIterations())
	}
	return g.point(Record{X: g.Region.Start, Fun: r.F, C: r.C})
}

// Known returns the evaluations made elsewhere that satisfy the equalities. They may be failed or infeasible.
func (g *Gate) Known() (points []Point) {
	for i := range g.known.size {
		record := g.known.at(i)
		if p := g.point(record); g.Region.Spans(record.X) && p.F > math.Inf(-1) {
			points = append(points, p)
		}
	}
	return points
}

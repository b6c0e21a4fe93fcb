// Package sample turns moves into evaluations. It retries scattered crashes, and recognizes failures in disguise.
package sample

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// retryShare is the share of its move at which a point that failed is tried again.
const retryShare = 0.999

// Evaluator answers requests. The gate is one.
type Evaluator interface {
	Evaluate([]eval.Request)
	BatchSize() int
	Flight() *eval.Flight // nil unless the run is asynchronous
}

// Memory keeps the points that models are made from.
type Memory interface {
	Remember(eval.Point)
	Disown(least, most float64) // the points with values in this range have turned out to be failures
}

// Group is a set of points that are evaluated together, all reached from one point.
type Group struct {
	gate    Evaluator
	frame   *frame.Frame
	noise   *noise.Level
	memory  Memory
	flag    flag
	traffic *Traffic               // nil unless the run is asynchronous
	cliff   float64                // a rise from the centre by half of this is a failure; 0 for no limit
	bars    func(c []float64) bool // may be nil

	requests []eval.Request
	points   dense.Matrix
	from     []float64
	reached  []float64 // for each point, the share of its move that was made
	spent    int       // requests in all groups so far

	failures         int
	mended, repeated int // retries that succeeded, and that failed again
	retries          []eval.Request
	places           []int
}

// New returns an empty group for a search that starts at the frame's centre.
func New(gate Evaluator, f *frame.Frame, level *noise.Level, memory Memory) *Group {
	g := &Group{gate: gate, frame: f, noise: level, memory: memory, flag: newFlag(f.At.F)}
	g.points.Reset(0, f.N)
	if flight := gate.Flight(); flight != nil {
		g.traffic = newTraffic(g, flight)
	}
	return g
}

// Traffic returns the way to launch points without waiting for them. It is nil unless the run is asynchronous.
func (g *Group) Traffic() *Traffic { return g.traffic }

// BatchSize returns how many points are evaluated at once.
func (g *Group) BatchSize() int { return g.gate.BatchSize() }

// Begin empties the group. Its moves will start at the point from.
func (g *Group) Begin(from []float64) {
	g.requests, g.reached, g.from = g.requests[:0], g.reached[:0], append(g.from[:0], from...)
	g.points.Truncate(0)
}

// Ask adds the move u, brought into the feasible set if rounding or curvature has left it outside.
func (g *Group) Ask(name string, u []float64) {
	to, within := g.points.Append(nil), g.frame.Region
	if g.frame.PointFrom(to, g.from, u); !within.Free() && !within.Inside(to) {
		within.Restore(to)
	}
	g.requests, g.reached = append(g.requests, eval.Request{Step: name, Again: g.noise.Found()}), append(g.reached, 1)
}

// Len returns the number of points.
func (g *Group) Len() int { return len(g.requests) }

// Answer returns a view of point i, valid until the next Begin.
func (g *Group) Answer(i int) eval.Point { return g.requests[i].Point() }

// Asked returns a view of where point i lies.
func (g *Group) Asked(i int) []float64 { return g.points.Row(i) }

// Reached returns the share of move i that was made, which is below 1 after a retry.
func (g *Group) Reached(i int) float64 { return g.reached[i] }

// Spent returns the number of requests in all groups so far.
func (g *Group) Spent() int { return g.spent }

// Evaluate answers the group, without letting its points enter the models.
func (g *Group) Evaluate() {
	for i := range g.requests {
		g.requests[i].Y = g.points.Row(i)
	}
	g.send(g.requests)
	for attempt := 0; g.mayRetry(attempt); attempt++ {
		g.retry()
	}
}

// Sample answers the group and remembers its points.
func (g *Group) Sample() {
	g.Evaluate()
	for i := range g.Len() {
		g.memory.Remember(g.Answer(i))
	}
	if g.traffic != nil {
		g.traffic.absorb()
	}
}

// SampleFirst is Sample, but an asynchronous run waits only for the first point, which is then all of the group.
func (g *Group) SampleFirst() {
	if g.traffic != nil {
		g.traffic.launchRest()
	}
	g.Sample()
}

// Try samples the one point at u from the centre.
func (g *Group) Try(name string, u []float64) eval.Point {
	g.Begin(g.frame.At.Y)
	g.Ask(name, u)
	g.Sample()
	return g.Answer(0)
}

// Peek evaluates the one point at u from the point from, without letting it enter the models.
func (g *Group) Peek(name string, from, u []float64) eval.Point {
	g.Begin(from)
	g.Ask(name, u)
	g.Evaluate()
	return g.Answer(0)
}

// Cliff returns the height of the jump whose top counts as failed, or 0.
func (g *Group) Cliff() float64 { return g.cliff }

// SetCliff makes the points on top of a jump of the given height count as failed, so that steps slide along it as
// along a wall. A height of 0 ends that.
func (g *Group) SetCliff(height float64) {
	if g.cliff = height; height > 0 {
		g.memory.Disown(g.frame.At.F+height/2, g.frame.At.F+2*height)
	}
}

// SetBar has bars see the constraints of every answer, awaited or launched. One for which it is true counts as failed.
func (g *Group) SetBar(bars func(c []float64) bool) { g.bars = bars }

func (g *Group) send(requests []eval.Request) {
	g.gate.Evaluate(requests)
	g.spent += len(requests)
	for i := range requests {
		g.screen(&requests[i])
	}
}

// screen turns an answer that stands for a failure into one, and counts the failures.
func (g *Group) screen(r *eval.Request) {
	if g.bars != nil && g.bars(r.C) {
		r.F, r.C, r.R = math.Inf(1), nil, nil
	}
	disguised, unmasked := g.flag.screen(r, g.frame.At.F)
	if unmasked {
		g.memory.Disown(r.F, r.F)
	}
	if disguised || g.cliff > 0 && r.F-g.frame.At.F > g.cliff/2 {
		r.F, r.C, r.R = math.Inf(1), nil, nil
	}
	if math.IsInf(r.F, 1) {
		g.failures++
	}
}

// mayRetry reports whether a point is worth another try after so many.
func (g *Group) mayRetry(retries int) bool { return retries < min(2, 1+g.mended) && g.scattered() }

// scattered reports whether failures may be scattered crashes, and not a region where the function does not exist, by
// whether retries have paid. A few unlucky ones must not settle that for good, so the allowance grows slowly.
func (g *Group) scattered() bool { return g.repeated < 2+2*g.mended+bits.Len(uint(g.failures))/3 }

func (g *Group) retry() {
	g.retries, g.places = g.retries[:0], g.places[:0]
	for i, r := range g.requests {
		if math.IsInf(r.F, 1) && !floats.Equal(r.Y, g.from) {
			shorten(r.Y, g.from)
			r.Step = "retry"
			g.reached[i] *= retryShare
			g.retries, g.places = append(g.retries, r), append(g.places, i)
		}
	}
	g.send(g.retries)
	for k, i := range g.places {
		g.requests[i] = g.retries[k]
		g.countRetry(math.IsInf(g.requests[i].F, 1))
	}
}

// shorten moves y to where it is tried again.
func shorten(y, from []float64) {
	for k := range y {
		y[k] = from[k] + retryShare*(y[k]-from[k])
	}
}

func (g *Group) countRetry(failed bool) {
	if failed {
		g.repeated++
	} else {
		g.mended++
	}
}

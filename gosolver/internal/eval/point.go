package eval

import (
	"math"
	"slices"
)

// Point is an evaluated point in the coordinates y.
type Point struct {
	Y []float64
	F float64 // +Inf if the evaluation failed
	C []float64
	R []float64 // the residuals of a fit, whose cost is F; shared between copies, and never changed
}

// Failed reports whether the evaluation gave no value.
func (p Point) Failed() bool { return math.IsInf(p.F, 1) }

// Output returns F for j = 0, else constraint j - 1.
func (p Point) Output(j int) float64 {
	if j == 0 {
		return p.F
	}
	return p.C[j-1]
}

// Clone returns a copy that shares only the residuals with p.
func (p Point) Clone() Point { return Point{slices.Clone(p.Y), p.F, slices.Clone(p.C), p.R} }

// Set makes p a copy of from, in its own storage.
func (p *Point) Set(from Point) {
	p.Y, p.F, p.C = append(p.Y[:0], from.Y...), from.F, append(p.C[:0], from.C...)
	p.R = from.R
}

// Point returns an answered request as a point that shares its storage.
func (r *Request) Point() Point { return Point{r.Y, r.F, r.C, r.R} }

// Best returns a copy of the best point so far, known points included, and whether any evaluation has succeeded.
func (g *Gate) Best() (Point, bool) {
	best := g.view.local(&g.tally).best
	if best.X == nil {
		return Point{}, false
	}
	return g.point(best), true
}

// Answer returns a copy of the point that the run would report now, and the standard deviation of the noise found.
func (g *Gate) Answer() (Point, float64) {
	answer, _ := g.view.local(&g.tally).answer(g.config.Limits)
	return g.point(answer), g.tally.noise
}

// Landscape returns what the method has found the function to be.
func (g *Gate) Landscape() string { return g.tally.landscape }

// Varied reports whether the objective has had two different values.
func (g *Gate) Varied() bool { return g.tally.varied }

func (g *Gate) point(record Record) Point {
	var r Request
	r.answer(record)
	y := make([]float64, g.Region.Dim)
	g.Region.Reduce(y, g.view.fromUser(record.X))
	return Point{y, r.F, slices.Clone(r.C), r.R}
}

// Start evaluates the first point, exactly as the region has it.
func (g *Gate) Start() Point {
	first := []Request{{Y: make([]float64, g.Region.Dim), Step: "start"}}
	r := &first[0]
	g.Region.Reduce(r.Y, g.Region.Start)
	g.submit(r, g.Region.Start, true)
	g.flush()
	g.edge.tryInside(g, first)
	g.checkBest()
	if g.config.MaxIter == 0 {
		panic(g.config.outOfIterations())
	}
	return g.point(Record{X: g.view.toUser(g.Region.Start), Fun: r.F, C: r.C, R: r.R})
}

// Known returns the evaluations made elsewhere that satisfy the equalities. They may be failed or infeasible.
func (g *Gate) Known() (points []Point) {
	for _, record := range g.archive.earlier(g.view.chart) {
		if g.Region.Spans(g.view.fromUser(record.X)) {
			points = append(points, g.point(record))
		}
	}
	return points
}

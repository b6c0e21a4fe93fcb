package eval

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/variable"
)

// Kinds is the side of a gate that deals with kinds of variable: points in the user's units, and charts.
type Kinds struct{ gate *Gate }

// Kinds returns that side.
func (g *Gate) Kinds() Kinds { return Kinds{g} }

// view is the chart in which a method works for a while. The zero value is the whole problem in the user's units.
type view struct {
	chart *variable.Chart
	best  Record       // of the chart
	seen  func(Record) // may be nil
}

// Variables returns the kinds of the variables. It is nil if the user gave none.
func (g *Gate) Variables() variable.Space { return g.config.Variables }

// Within runs f on a chart. Meanwhile Region is the chart's, and Start, Best, Answer and Known keep to its points,
// which include the earlier evaluations. seen, unless it is nil, gets each new one.
func (k Kinds) Within(chart *variable.Chart, seen func(Record), f func()) {
	g := k.gate
	outer, outerRegion := g.view, g.Region
	defer func() { g.view, g.Region = outer, outerRegion }()
	if g.flight != nil {
		defer g.flight.Enlist(Local, nil)
	}
	g.view, g.Region = view{chart: chart, seen: seen}, region.New(chart.Spec, chart.Start, g.Tick)
	g.Region.Moved, g.tally.linearization, g.measured = g.whole.Moved, nil, nil
	if !chart.Curved() {
		g.measured = g.Region
	}
	for _, record := range g.archive.earlier(g.view.chart) {
		if g.config.Limits.Better(record, g.view.best) && g.config.Spec.Contains(record.X) {
			g.view.best = record
		}
	}
	if belief := g.tally.belief.X; belief != nil && !chart.Covers(belief) {
		g.tally.belief = Record{}
	}
	f()
}

// covers reports whether the user's point x has coordinates in the view.
func (v *view) covers(x []float64) bool { return v.chart == nil || v.chart.Covers(x) }

// local returns the tally with the best point of the view.
func (v *view) local(whole *tally) *tally {
	if v.chart == nil {
		return whole
	}
	t := *whole
	t.best = v.best
	return &t
}

// observe notes a new evaluation in the view.
func (v *view) observe(r Record, feasible bool, limits Limits) {
	if v.chart == nil || !feasible {
		return
	}
	if limits.Better(r, v.best) {
		v.best = r
	}
	if v.seen != nil {
		v.seen(r)
	}
}

// toUser returns a point of the view in the user's units.
func (v *view) toUser(z []float64) []float64 {
	if v.chart != nil && v.chart.Curved() {
		z = slices.Clone(z)
		v.chart.ToUser(z)
	}
	return z
}

// fromUser is the inverse of toUser.
func (v *view) fromUser(x []float64) []float64 {
	if v.chart != nil && v.chart.Curved() {
		x = slices.Clone(x)
		v.chart.FromUser(x)
	}
	return x
}

// EvaluateAt is Evaluate for requests whose Y is a point in the user's units. It must not be called within a chart.
func (k Kinds) EvaluateAt(requests []Request) {
	g := k.gate
	for i := range requests {
		if r := &requests[i]; g.config.Spec.Contains(r.Y) {
			g.submit(r, r.Y, true)
		} else {
			g.refuse(r)
		}
	}
	g.flush()
}

func (g *Gate) refuse(r *Request) {
	r.answer(Record{Fun: math.Inf(1)})
	g.countIdle()
}

// BelieveAt is Believe for a point in the user's units that has been evaluated.
func (k Kinds) BelieveAt(r Record) {
	g := k.gate
	if sample, found := g.archive.history.Find(r.X, history.Hash(r.X)); found {
		r.R = sample.R
	}
	g.tally.belief = Record{X: slices.Clone(r.X), Fun: r.Fun, C: slices.Clone(r.C), R: r.R}
	g.checkBest()
}

// AnswerAt is Answer in the user's units. The point has no X if no evaluation has succeeded.
func (k Kinds) AnswerAt() (Record, float64) {
	g := k.gate
	answer, _ := g.view.local(&g.tally).answer(g.config.Limits)
	answer.X, answer.C = slices.Clone(answer.X), slices.Clone(answer.C)
	return answer, g.tally.noise
}

// StartAt makes the feasible point x the start, and returns it evaluated, followed by the feasible known points.
func (k Kinds) StartAt(x []float64) []Record {
	g := k.gate
	g.whole.Start, g.whole.Moved = x, !slices.Equal(x, g.config.X0)
	first := []Request{{Y: x, Step: "start"}}
	k.EvaluateAt(first)
	if g.checkBest(); g.config.MaxIter == 0 {
		panic(g.config.outOfIterations())
	}
	known := slices.DeleteFunc(g.archive.earlier(g.view.chart), func(r Record) bool { return !g.config.contains(r.X) })
	return append([]Record{{X: x, Fun: first[0].F, C: first[0].C, R: first[0].R}}, known...)
}

// End ends the run for a reason that the method has found.
func (k Kinds) End(reason stop.Reason, format string, args ...any) {
	g := k.gate
	g.whole.Empty = reason == stop.Infeasible && g.tally.nfev == 0
	panic(stop.New(reason, format, args...))
}

// measuredAt returns the region in whose coordinates a fit that ends at x has its Jacobian, if it has one.
func (k Kinds) measuredAt(x []float64, l *Linearization) (*region.Region, *Linearization) {
	g := k.gate
	switch {
	case g.config.Variables.Plain():
		return g.Region, l
	case g.measured == nil || x == nil || !g.measured.Contains(x):
		return nil, nil
	}
	return g.measured, l
}

package lattice

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/lattice/choose"
	"gosolver/gosolver/internal/lattice/grid"
)

// mendable is the violation, in widths, that a point may have before its cell is refined and still count as feasible.
const mendable = 1e-3

// A cell is all points with the same whole values. Its flags say how far the search has got with it.
type cell struct {
	entries   []*entry
	descended bool // steps from it have ended
	adapted   int  // the last era in which its continuous variables had their chance
	surveyed  int  // the last era in which its neighbours were tried
	defended  int  // the last era in which none of them beat it by a whole descent
	refined   bool // the method for continuous variables has finished with it
	tried     tally
	verdict   string
}

// An entry is an evaluated point. Under noise its values are means.
type entry struct {
	choose.Sample
	cell    *cell
	repeats float64 // the evaluations in the mean
	retired bool    // an estimate speaks for its cell
}

// ledger evaluates points, keeps them by cell, and ranks them.
type ledger struct {
	gate      Gate
	inbox     *inbox // nil unless the run is asynchronous
	grid      *grid.Grid
	models    *choose.Models
	merit     *merit.Merit
	noise     float64 // the standard deviation of f
	residuals int     // how many the models take of a fit; 0 if they are of its cost

	entries []*entry
	samples []*choose.Sample // of the same
	cells   map[string]*cell
}

// cellOf returns the cell of v, which is nil until it has a point.
func (l *ledger) cellOf(v []float64) *cell { return l.cells[l.grid.Key(v)] }

// find returns the entry at v, or nil.
func (l *ledger) find(v []float64) *entry {
	if c := l.cellOf(v); c != nil {
		if i := slices.IndexFunc(c.entries, func(e *entry) bool { return slices.Equal(e.Y, v) }); i >= 0 {
			return c.entries[i]
		}
	}
	return nil
}

// add enters a point in the grid's coordinates, unless it is there already, and returns its entry.
func (l *ledger) add(p eval.Point) *entry {
	const compared = 200 // a point crowds the latest ones, if any
	if e := l.find(p.Y); e != nil {
		return e
	}
	if l.residuals == 0 {
		p.R = nil
	} else if len(p.R) != l.residuals { // the history has let go of them, so the point can enter no model
		p.F, p.C = math.Inf(1), nil
	}
	e := &entry{Sample: choose.Sample{Point: p, Room: math.Inf(1)}, repeats: 1}
	for _, other := range l.samples[max(0, len(l.samples)-compared):] {
		e.Room = min(e.Room, l.models.Distance(p.Y, other.Y))
	}
	if e.cell = l.cellOf(p.Y); e.cell == nil {
		e.cell = new(cell)
		l.cells[l.grid.Key(p.Y)] = e.cell
	}
	e.cell.entries, l.entries, l.samples = append(e.cell.entries, e), append(l.entries, e), append(l.samples, &e.Sample)
	return e
}

// take enters a point in the user's units.
func (l *ledger) take(r eval.Record) *entry {
	p := eval.Point{Y: l.grid.Coordinates(r.X), F: r.Fun, C: r.C, R: r.R}
	if r.Failed() || math.IsInf(r.Fun, -1) {
		p.F, p.C = math.Inf(1), nil
	}
	return l.add(p)
}

// ask evaluates feasible points together, and returns their entries.
func (l *ledger) ask(step string, points ...[]float64) []*entry {
	requests := make([]eval.Request, len(points))
	for i, v := range points {
		requests[i] = eval.Request{Y: l.grid.User(v), Step: step}
	}
	l.gate.EvaluateAt(requests)
	entries := make([]*entry, len(points))
	for i, r := range requests {
		p := r.Point()
		p.Y = points[i]
		if r.Twin != nil { // or a repeat would differ, as if by noise
			p.Y = l.grid.Coordinates(r.Twin)
		}
		entries[i] = l.add(p)
	}
	l.gate.Iterate()
	return entries
}

// feasible reports whether e meets the nonlinear constraints, or is so close that its continuous variables can.
func (l *ledger) feasible(e *entry) bool {
	within := l.merit.Violation(e.C) <= l.merit.Tolerance
	if within || l.grid.Continuous == 0 || e.cell.refined {
		return within
	}
	breach := l.merit.Breach(e.C)
	return breach > 0 && breach <= mendable
}

// lead returns by how much a is better than b. That is infinite unless both are feasible.
func (l *ledger) lead(a, b *entry) float64 {
	sign := func(ahead bool) float64 {
		if ahead {
			return math.Inf(1)
		}
		return math.Inf(-1)
	}
	if a.Failed() || a.retired || b.Failed() || b.retired {
		return sign(!a.Failed() && !a.retired)
	}
	switch fa, fb := l.feasible(a), l.feasible(b); {
	case fa != fb:
		return sign(fa)
	case !fa:
		ba, bb := l.merit.Breach(a.C), l.merit.Breach(b.C)
		if ba == bb {
			ba, bb = l.merit.Violation(a.C), l.merit.Violation(b.C)
		}
		return sign(ba < bb || ba == bb && a.F < b.F)
	}
	return b.F - a.F + l.penalty(b) - l.penalty(a)
}

func (l *ledger) penalty(e *entry) float64 {
	if l.merit.Violation(e.C) <= l.merit.Tolerance {
		return 0
	}
	return l.merit.Penalty * l.merit.Breach(e.C)
}

// best returns the first of the best entries.
func (l *ledger) best(entries []*entry) *entry {
	best := entries[0]
	for _, e := range entries[1:] {
		if l.lead(e, best) > 0 {
			best = e
		}
	}
	return best
}

// leader returns the best entry of all.
func (l *ledger) leader() *entry { return l.best(l.entries) }

// margin returns by how much the merit of e differs from the nearest of the other cells' best, or +Inf.
func (l *ledger) margin(e *entry) float64 {
	least := math.Inf(1)
	for _, other := range l.entries {
		if other.cell != e.cell {
			if gap := math.Abs(l.lead(e, other)); gap > 0 {
				least = min(least, gap)
			}
		}
	}
	return least
}

// Package store keeps evaluated points, and finds those nearest to a centre.
package store

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// Pool holds the evaluations that may enter a model, with a view of them from a frame. It forgets the furthest, so that
// a step costs the same however long the run is.
type Pool struct {
	Y, Values dense.Matrix // Values holds f, then c
	R         [][]float64  // the residuals of a fit
	U         dense.Matrix // the first entries as seen from the centre; Measure completes it
	Distances []float64    // as of the last Measure
	Order     []int        // nearest first, as of the last Sort

	measured      int // distances that still hold
	moves, turned dense.Matrix
	ones          []float64
	keys          []uint64
}

// New returns an empty pool of points with n coordinates and m nonlinear constraints.
func New(n, m int) *Pool {
	p := new(Pool)
	p.Y.Reset(0, n)
	p.U.Reset(0, n)
	p.Values.Reset(0, 1+m)
	return p
}

// Len returns the number of points.
func (p *Pool) Len() int { return p.Y.Rows }

// F returns the objective at point i.
func (p *Pool) F(i int) float64 { return p.Values.Row(i)[0] }

// Add appends a copy of e.
func (p *Pool) Add(e eval.Point) {
	p.Y.Append(e.Y)
	p.R = append(p.R, e.R)
	row := p.Values.Append(nil)
	row[0] = e.F
	copy(row[1:], e.C)
}

// Holds reports whether y is one of the points.
func (p *Pool) Holds(y []float64) bool {
	for i := range p.Y.Rows {
		if p.Y.Data[i*len(y)] == y[0] && slices.Equal(p.Y.Row(i), y) {
			return true
		}
	}
	return false
}

// Lowest returns the least value of the objective.
func (p *Pool) Lowest() float64 {
	lowest := math.Inf(1)
	for i := range p.Len() {
		lowest = min(lowest, p.F(i))
	}
	return lowest
}

// LeastGap returns the smallest difference from f, other than 0, among the values of the objective, or else +Inf.
func (p *Pool) LeastGap(f float64) float64 {
	least := math.Inf(1)
	for i := range p.Len() {
		if gap := math.Abs(p.F(i) - f); gap > 0 {
			least = min(least, gap)
		}
	}
	return least
}

// Shift follows a move u of the centre.
func (p *Pool) Shift(u []float64) {
	for len(p.ones) < p.U.Rows {
		p.ones = append(p.ones, 1)
	}
	p.U.AddOuter(-1, p.ones[:p.U.Rows], u)
	p.measured = 0
}

// Scale follows a metric that was multiplied by factor.
func (p *Pool) Scale(factor float64) {
	floats.Scale(1/factor, p.U.Data)
	floats.Scale(1/factor, p.Distances[:p.measured])
}

// Outdate discards the view.
func (p *Pool) Outdate() {
	p.U.Truncate(0)
	p.measured = 0
}

// Measure brings the view and the distances up to date.
func (p *Pool) Measure(from *frame.Frame) {
	seen, n := p.U.Rows, p.Y.Cols
	p.U.Rows, p.U.Data = p.Len(), slices.Grow(p.U.Data, (p.Len()-seen)*n)[:p.Len()*n]
	p.moves.Resize(p.Len()-seen, n)
	for i := range p.moves.Rows {
		from.Count(p.moves.Row(i), p.Y.Row(seen+i))
	}
	if fresh := (dense.Matrix{Data: p.U.Data[seen*n:]}); p.moves.Rows > n/4 {
		p.turned.Transpose(&from.Metric.Inverse)
		fresh.Mul(&p.moves, &p.turned)
	} else {
		fresh.MulTrans(&p.moves, &from.Metric.Inverse)
	}
	p.Distances = slices.Grow(p.Distances[:p.measured], p.Len()-p.measured)[:p.Len()]
	for ; p.measured < p.Len(); p.measured++ {
		p.Distances[p.measured] = dense.Norm(p.U.Row(p.measured))
	}
}

// Look views the pool afresh and sorts it. If it holds more than limit points, it first drops the furthest.
func (p *Pool) Look(from *frame.Frame, limit int) {
	p.Outdate()
	p.Measure(from)
	p.Sort()
	if p.Y.Rows <= limit {
		return
	}
	kept := p.Order[:limit*3/4]
	slices.Sort(kept)
	p.Keep(kept)
	p.Measure(from)
	p.Sort()
}

// Keep drops all entries but the given ones, which are in ascending order.
func (p *Pool) Keep(kept []int) {
	for _, rows := range [...]*dense.Matrix{&p.Y, &p.Values} {
		for to, from := range kept {
			copy(rows.Row(to), rows.Row(from))
		}
		rows.Truncate(len(kept))
	}
	for to, from := range kept {
		p.R[to] = p.R[from]
	}
	p.R = slices.Delete(p.R, len(kept), len(p.R))
	p.Outdate()
}

// Sort orders the points by their distances, to eight digits, and the latest first among equals.
func (p *Pool) Sort() {
	const places = 1<<24 - 1 // the last bits of a distance make way for its place, since plain numbers sort fastest
	p.keys, p.Order = p.keys[:0], p.Order[:0]
	for i, distance := range p.Distances {
		p.keys = append(p.keys, math.Float64bits(distance)|places-uint64(i))
	}
	slices.Sort(p.keys)
	for _, key := range p.keys {
		p.Order = append(p.Order, int(^key&places))
	}
}

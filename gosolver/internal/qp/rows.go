package qp

import (
	"cmp"
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

// Holds reports whether x satisfies every row.
func (p *Polyhedron) Holds(x []float64) bool { return p.holdsWithin(x, 0) }

func (p *Polyhedron) holdsWithin(x []float64, distance float64) bool {
	for i, b := range p.B {
		if excess := dense.Dot(p.A.Row(i), x) - b; excess > 0 && excess > distance*dense.Norm(p.A.Row(i)) {
			return false
		}
	}
	return true
}

// ratioTest returns how far, up to 1, x can go along move, and the row that stops it there, or -1.
func (p *Polyhedron) ratioTest(x, move []float64) (length float64, blocking int) {
	length, blocking = 1, -1
	parallel := 1e-12 * max(dense.Norm(move), dense.Norm(x))
	for i, b := range p.B {
		a := p.A.Row(i)
		if rate := dense.Dot(a, move); rate > parallel*dense.Norm(a) {
			if reach := max(0, b-dense.Dot(a, x)) / rate; reach < length {
				length, blocking = reach, i
			}
		}
	}
	return length, blocking
}

// violationTol is the share of the size of its terms beyond which a row counts as violated.
const violationTol = 1e-14

type violation struct {
	row      int
	distance float64
}

// nextViolated returns a row that x violates, or -1. A scan of all rows costs far more than taking in one, so the rows
// that it finds are used up, worst first, for as long as they stay about as violated.
func (p *Polyhedron) nextViolated(x []float64) int {
	for len(p.waiting) > 0 {
		next := p.waiting[len(p.waiting)-1]
		if p.waiting = p.waiting[:len(p.waiting)-1]; p.distance(next.row, x) > next.distance/2 {
			return next.row
		}
	}
	for i := range p.B {
		if distance := p.distance(i, x); distance > 0 {
			p.waiting = append(p.waiting, violation{i, distance})
		}
	}
	if len(p.waiting) == 0 {
		return -1
	}
	slices.SortFunc(p.waiting, func(a, b violation) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), b.row-a.row)
	})
	worst := p.waiting[len(p.waiting)-1]
	p.waiting = slices.Delete(p.waiting[:len(p.waiting)-1], 0, len(p.waiting)/2)
	return worst.row
}

// distance returns how far x lies beyond a row that is not yet dealt with, or 0.
func (p *Polyhedron) distance(row int, x []float64) float64 {
	if p.passed[row] {
		return 0
	}
	a, b := p.A.Row(row), p.B[row]
	if excess := dense.Dot(a, x) - b; excess > 0 && excess > violationTol*(dense.AbsDot(a, x)+math.Abs(b)) {
		return excess / dense.Norm(a)
	}
	return 0
}

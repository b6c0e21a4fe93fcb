package qp

import "gosolver/gosolver/internal/dense"

// Holds reports whether x satisfies every row.
func (p *Polyhedron) Holds(x []float64) bool {
	for i, b := range p.B {
		if dense.Dot(p.A.Row(i), x) > b {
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

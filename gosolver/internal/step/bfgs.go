package step

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// BFGS is a quasi-Newton Hessian B = L'L. It updates the lower triangular L, in O(n^2) operations, so B stays positive
// definite whatever the rounding.
type BFGS struct {
	l    dense.Matrix
	u, v []float64
}

// Reset makes B diagonal, with entry i the square of root(i).
func (b *BFGS) Reset(n int, root func(i int) float64) {
	b.l.Reset(n, n)
	b.u, b.v = dense.Zeros(b.u, n), dense.Zeros(b.v, n)
	for i := range n {
		b.l.Row(i)[i] = root(i)
	}
}

// Copy makes b a copy of a.
func (b *BFGS) Copy(a *BFGS) {
	b.l.Copy(&a.l)
	b.u, b.v = dense.Zeros(b.u, a.l.Rows), dense.Zeros(b.v, a.l.Rows)
}

// Root returns the square root of pivot i of B's Cholesky factorization, which runs from the last variable to the
// first.
func (b *BFGS) Root(i int) float64 { return math.Abs(b.l.Row(i)[i]) }

// Update makes B s = y, for a move s and a change y of the gradient with s'y > 0.
func (b *BFGS) Update(s, y []float64) {
	// With v the unit vector along L s, the new factor is L + v u'. Rotations make it triangular again.
	b.l.MulVec(b.v, s)
	dense.Normalize(b.v)
	floats.ScaleTo(b.u, 1/math.Sqrt(dense.Dot(s, y)), y)
	b.l.AddRows(b.u, -1, b.v)
	if !dense.Finite(b.u...) || !dense.Finite(b.v...) {
		return
	}
	last := len(s) - 1
	for i := range last {
		b.v[i+1] = b.rotate(i, b.v[i], b.v[i+1])
	}
	dense.AddScaled(b.l.Row(last), b.v[last], b.u)
	for i := last - 1; i >= 0; i-- {
		b.rotate(i, b.l.Row(i)[i+1], b.l.Row(i + 1)[i+1])
		b.l.Row(i)[i+1] = 0
	}
}

// rotate applies to rows i and i + 1 the rotation that takes (p, q) to (0, r), and returns r.
func (b *BFGS) rotate(i int, p, q float64) float64 {
	r := math.Hypot(p, q)
	if r > 0 {
		blas64.Implementation().Drot(i+2, b.l.Row(i), 1, b.l.Row(i+1), 1, q/r, -p/r)
	}
	return r
}

// Direction sets d to -B^-1 g.
func (b *BFGS) Direction(d, g []float64) {
	b.l.SolveLowerTrans(floats.ScaleTo(d, -1, g))
	b.l.SolveLower(d)
}

// model returns g'd + d'B d / 2.
func (b *BFGS) model(g, d []float64) float64 {
	b.l.MulVec(b.v, d)
	return dense.Dot(g, d) + dense.Dot(b.v, b.v)/2
}

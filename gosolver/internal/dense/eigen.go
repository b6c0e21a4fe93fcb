package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Eigen is the spectral decomposition of a symmetric matrix. The zero value is ready for Factor.
// The method is LAPACK's: Householder's reduction, then implicit QR steps with Wilkinson's shift (Golub and Van Loan,
// section 8.3). But it turns rows where gonum's turns columns, which at the solver's sizes is many times faster.
type Eigen struct {
	Values  []float64 // ascending
	Vectors Matrix    // one in each row

	reduced      Matrix // row k ends up holding the reflector that cleared it
	beside, work []float64
}

// Factor decomposes the matrix whose lower triangle a holds. If that is not finite, it decomposes the zero matrix instead
// and returns false.
func (e *Eigen) Factor(a *Matrix) bool {
	n := a.Rows
	e.Values, e.beside, e.work = Zeros(e.Values, n), Zeros(e.beside, n), Zeros(e.work, n)
	e.Vectors.Reset(n, n).AddDiagonal(1)
	if !Finite(a.Data...) {
		return false
	}
	e.reduced.Copy(a)
	e.reduced.Mirror()
	size := max(MaxAbs(e.reduced.Data), 1e-300)
	floats.Scale(1/size, e.reduced.Data)
	if e.tridiagonalize(); !e.diagonalize() {
		clear(e.Values)
		e.Vectors.Reset(n, n).AddDiagonal(1)
		return false
	}
	floats.Scale(size, e.Values)
	for i := range n {
		least := i + floats.MinIdx(e.Values[i:])
		e.Values[i], e.Values[least] = e.Values[least], e.Values[i]
		e.Vectors.swapRows(i, least)
	}
	return true
}

// negligible is an entry that may count as 0 in a matrix whose largest is 1. Its square does not underflow.
const negligible = 1e-140

// tridiagonalize sets Values to the diagonal, beside[k] to the entry left of Values[k], and Vectors to the basis.
func (e *Eigen) tridiagonalize() {
	a, n := &e.reduced, e.reduced.Rows
	for k := n - 1; k >= 0; k-- {
		v, w := a.Row(k)[:k], e.work[:k]
		if e.Values[k] = a.Row(k)[k]; k == 0 {
			break
		}
		if e.beside[k] = v[k-1]; Norm(v[:k-1]) <= negligible {
			clear(v)
			continue
		}
		e.beside[k] = -math.Copysign(Norm(v), v[k-1])
		v[k-1] -= e.beside[k]
		floats.Scale(1/Norm(v), v)
		dots(w, a.Data, n, v)
		AddScaled(w, -Dot(v, w), v)
		scatter(v, a.Data, n, w, -2)
		scatter(w, a.Data, n, v, -2)
	}
	for k := 2; k < n; k++ {
		v, w := a.Row(k)[:k], e.work[:k]
		dots(w, e.Vectors.Data, n, v)
		scatter(v, e.Vectors.Data, n, w, -2)
	}
}

// diagonalize reports whether the QR steps have converged.
func (e *Eigen) diagonalize() bool {
	d, steps := e.Values, 30*len(e.Values)
	for last := len(d) - 1; last > 0 && steps > 0; {
		first := last
		for first > 0 && math.Abs(e.beside[first]) > 0x1p-53*(math.Abs(d[first-1])+math.Abs(d[first]))+negligible {
			first--
		}
		if e.beside[first] = 0; first == last {
			last--
		} else {
			e.chase(first, last)
			steps--
		}
	}
	return steps > 0 || len(d) == 0
}

// chase takes one QR step on the rows from first to last, by rotations that drive a bulge down the diagonal.
func (e *Eigen) chase(first, last int) {
	d, b := e.Values, e.beside
	half, square := (d[last-1]-d[last])/2, b[last]*b[last]
	shift := d[last] - square/(half+math.Copysign(math.Sqrt(half*half+square), half))
	x, bulge := d[first]-shift, b[first+1]
	for k := first; k < last; k++ {
		c, s, length := 1.0, 0.0, math.Sqrt(x*x+bulge*bulge)
		if length < negligible {
			length = math.Hypot(x, bulge)
		}
		if length > 0 {
			c, s = x/length, -bulge/length
		}
		if k > first {
			b[k] = length
		}
		t := s*(d[k]-d[k+1]) + 2*c*b[k+1]
		d[k], d[k+1], b[k+1] = d[k]-s*t, d[k+1]+s*t, c*t-b[k+1]
		if x = b[k+1]; k+1 < last {
			bulge, b[k+2] = -s*b[k+2], c*b[k+2]
		}
		rotate(e.Vectors.Row(k), e.Vectors.Row(k+1), c, s)
	}
}

package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	maxCoupled   = 24    // the most variables for which a regression has the terms that couple two of them
	maxCubic     = 6     // and cubic terms, which are fitted only so that they do not distort the others
	cubicDoubt   = 15.0  // the variance of a cubic term is the standard deviation of a quadratic one over this
	firmRate     = 1.5   // the most by which that variance falls in one fit,
	mostFirmness = 1e4   // and one over its least
	linearSlack  = 100.0 // the value and the slope may change this many times more than the curvature
)

// Regression fits quadratics to many noisy values by weighted least squares.
type Regression struct {
	n                   int
	columns             dense.Matrix // each weighted term, over the points
	normal              dense.Matrix
	weights             []float64
	terms, right        []float64
	cubicPrior, learned float64   // one over the variance of a cubic term, and what the data say of that
	Residuals           []float64 // of the last fit, weighted
}

// Terms returns the number of coefficients in n variables.
func Terms(n int) int {
	if n > maxCoupled {
		return 1 + 2*n
	}
	return (n + 1) * (n + 2) / 2
}

func (r *Regression) expand(u []float64) []float64 {
	r.terms = append(append(r.terms[:0], 1), u...)
	for i, ui := range u {
		if r.terms = append(r.terms, ui*ui/2); r.n <= maxCoupled {
			for _, uj := range u[:i] {
				r.terms = append(r.terms, ui*uj/math.Sqrt2)
			}
		}
	}
	if r.n <= maxCubic {
		r.expandCubic(u)
	}
	return r.terms
}

// expandCubic weighs each term by how many orders its factors have, so that the prior is the same in all directions.
func (r *Regression) expandCubic(u []float64) {
	for i, ui := range u {
		for j, uj := range u[:i+1] {
			for k, uk := range u[:j+1] {
				orders := 6.0
				if i == k {
					orders = 1
				} else if i == j || j == k {
					orders = 3
				}
				r.terms = append(r.terms, math.Sqrt(orders)*ui*uj*uk)
			}
		}
	}
}

// Factor prepares for fits on the rows of points. Each weight is one over the standard deviation of a value, and prior
// is one over that of a coefficient's change, in the same unit.
func (r *Regression) Factor(points *dense.Matrix, weights []float64, prior float64) bool {
	r.n, r.weights = points.Cols, weights
	p := len(r.expand(points.Row(0)))
	r.columns.Reset(p, points.Rows)
	for i, weight := range weights {
		for k, term := range r.expand(points.Row(i)) {
			r.columns.Data[k*points.Rows+i] = weight * term
		}
	}
	r.cubicPrior = max(cubicDoubt*prior, r.learned)
	r.normal.Reset(p, p)
	for i := range p {
		row := r.normal.Row(i)
		r.columns.MulVec(row[:i+1], r.columns.Row(i))
		if row[i] *= 1 + 1e-12; i >= Terms(r.n) {
			row[i] += r.cubicPrior
		} else if i > r.n {
			row[i] += prior * prior
		} else {
			row[i] += prior * prior / (linearSlack * linearSlack)
		}
	}
	return r.normal.Cholesky()
}

// Fit corrects q, its value included, to the values at the points.
func (r *Regression) Fit(q *Quadratic, points *dense.Matrix, values []float64) {
	r.Residuals, r.right = dense.Zeros(r.Residuals, len(values)), dense.Zeros(r.right, r.columns.Rows)
	for i, value := range values {
		r.Residuals[i] = r.weights[i] * (value - q.Value - q.Change(points.Row(i)))
	}
	r.columns.MulVec(r.right, r.Residuals)
	r.normal.SolveLower(r.right)
	r.normal.SolveLowerTrans(r.right)
	if !dense.Finite(r.right...) {
		return
	}
	r.columns.AddRows(r.Residuals, -1, r.right)
	q.Value += r.right[0]
	floats.Add(q.Slope, r.right[1:1+r.n])
	next := r.right[1+r.n:]
	for i := range r.n {
		q.Hessian.Row(i)[i] += next[0]
		if next = next[1:]; r.n <= maxCoupled {
			for j, c := range next[:i] {
				q.Hessian.Row(i)[j] += c / math.Sqrt2
				q.Hessian.Row(j)[i] += c / math.Sqrt2
			}
			next = next[i:]
		}
	}
}

// Learn moves the variance of the cubic terms toward what the last fit has shown of them, by MacKay's rule. On a sphere
// they mimic the slope, so where they are absent they must not keep it from being averaged. level is the
// standard deviation of a value whose weight is 1.
func (r *Regression) Learn(level float64) {
	first := Terms(r.n)
	if first == len(r.right) {
		return
	}
	squares, determined := math.Pow(dense.Norm(r.right[first:])/level, 2), 0.0
	for k := first; k < len(r.right); k++ {
		clear(r.right)
		r.right[k] = 1
		r.normal.SolveLower(r.right)
		determined += 1 - r.cubicPrior*dense.Dot(r.right, r.right)
	}
	if factor := determined / (squares * r.cubicPrior); factor > 0 {
		r.learned = min(r.cubicPrior*min(max(factor, 0.1), firmRate), mostFirmness)
	}
}

// Leverage returns the share of point i's own value in its fitted value.
func (r *Regression) Leverage(i int) float64 {
	for k := range r.right {
		r.right[k] = r.columns.Data[k*r.columns.Cols+i]
	}
	r.normal.SolveLower(r.right)
	return dense.Dot(r.right, r.right)
}

// Errors returns the standard errors of the last fit's slope and curvature along the unit vector u, in the standard
// deviation of a value whose weight is 1.
func (r *Regression) Errors(u []float64) (slope, curvature float64) {
	terms := r.expand(u)
	errorOf := func(from, to int) float64 {
		clear(r.right)
		copy(r.right[from:to], terms[from:to])
		r.normal.SolveLower(r.right)
		return dense.Norm(r.right)
	}
	return errorOf(1, 1+r.n), 2 * errorOf(1+r.n, Terms(r.n))
}

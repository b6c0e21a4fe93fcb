// Package model fits quadratic models to scattered evaluations.
package model

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Quadratic is the function Value + Slope'u + u'Hessian u/2.
type Quadratic struct {
	Value   float64
	Slope   []float64
	Hessian dense.Matrix
}

// Reset makes q zero, in n variables.
func (q *Quadratic) Reset(n int) {
	q.Value, q.Slope = 0, dense.Zeros(q.Slope, n)
	q.Hessian.Reset(n, n)
}

// Change returns q(u) - q(0).
func (q *Quadratic) Change(u []float64) float64 { return dense.Dot(q.Slope, u) + q.Hessian.Form(u)/2 }

// Gradient sets dst to the gradient at u.
func (q *Quadratic) Gradient(dst, u []float64) {
	q.Hessian.MulVec(dst, u)
	floats.Add(dst, q.Slope)
}

// Size returns about how much q varies over the unit ball.
func (q *Quadratic) Size() float64 { return dense.Norm(q.Slope) + dense.Norm(q.Hessian.Data)/2 }

// Shift moves the origin to u.
func (q *Quadratic) Shift(u []float64) {
	q.Value += q.Change(u)
	q.Hessian.AddRows(q.Slope, 1, u)
}

// Scale changes to variables in which a unit step is factor times as long.
func (q *Quadratic) Scale(factor float64) {
	floats.Scale(factor, q.Slope)
	floats.Scale(factor*factor, q.Hessian.Data)
}

// Multiply multiplies q's changes by factor.
func (q *Quadratic) Multiply(factor float64) {
	floats.Scale(factor, q.Slope)
	floats.Scale(factor, q.Hessian.Data)
}

// AddScaled adds factor times the changes of p to q.
func (q *Quadratic) AddScaled(factor float64, p *Quadratic) {
	dense.AddScaled(q.Slope, factor, p.Slope)
	dense.AddScaled(q.Hessian.Data, factor, p.Hessian.Data)
}

// Transform changes to variables v with u = m'v.
func (q *Quadratic) Transform(m, scratch *dense.Matrix) {
	m.MulVec(scratch.Reset(1, m.Rows).Data, q.Slope)
	copy(q.Slope, scratch.Data)
	scratch.Mul(m, &q.Hessian)
	q.Hessian.MulTrans(scratch, m)
}

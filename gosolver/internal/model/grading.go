package model

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Gradings weighs what a kernel's fit says of the variables' scales. If q held not in the variable z but in
// z - e z^2 / 2, the values would have the further cubic term -e z^2 / 2 times the change in q's slope along z.
// Those terms, one for each variable, are regressed on what the fit had to explain.
type Gradings struct {
	Precision dense.Matrix // of the coefficients e; only its lower triangle is set
	Pull      []float64    // the precision times their likeliest values

	terms, turned dense.Matrix
}

// Weigh must follow the kernel's Fit of q. Row i of along is the move that changes variable i alone, at any length,
// and coefficient i is in that unit. It reports false if the fit has left nothing to explain.
func (g *Gradings) Weigh(k *Kernel, q *Quadratic, along *dense.Matrix) bool {
	if !(k.deviation > 0) {
		return false
	}
	g.turned.MulTrans(&q.Hessian, along)
	g.terms.Mul(&k.Points, &g.turned)
	floats.Mul(g.terms.Data, k.squares.Data)
	floats.Scale(-0.5/k.deviation, g.terms.Data)
	g.Pull = dense.Zeros(g.Pull, along.Rows)
	g.terms.AddRows(g.Pull, 1/k.deviation, k.residuals)
	k.factor.SolveLowerColumns(&g.terms)
	g.Precision.Reset(along.Rows, along.Rows).AddLowerProduct(&g.terms, &g.terms)
	return true
}

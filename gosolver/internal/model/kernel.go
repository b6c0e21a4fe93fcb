package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// The prior on what a fit may add to a model, relative to a variance of 1 for the quadratic term.
const (
	linearWeight = 1e3   // the slope is all but free, yet keeps its old value where the points say nothing
	ownWeight    = 10.0  // times n, for the squares of single variables
	cubicWeight  = 0.1   // a cubic term absorbs what would otherwise distort the curvature
	remainder    = 0.002 // all higher terms, as an error of this times |u|^4 at each point
)

// Kernel updates quadratics by the least change that explains their values at a set of points, as a regression with a
// polynomial kernel. A point counts the less the further it is from the origin, so no set of points is singular.
type Kernel struct {
	Points dense.Matrix // displacements from the origin

	// Variables has a unit row for each of the user's variables, along its gradient. Curvature in those alone is
	// likelier than coupling, since most variables of real functions meet few others.
	Variables dense.Matrix

	squares                     dense.Matrix // of the variables, at each point
	origin                      float64      // the variance of the value at the origin
	factor                      dense.Matrix // Cholesky factor of the kernel matrix, in rows with room for more points
	residuals, previous, shared []float64
	slope, bend                 []float64 // the old model's linear and quadratic terms at the points
}

// Factor prepares for fits on the points, and for room more. The value at point i has the variance extra[i] beside that
// of its distance, and that at the origin has the variance origin, all relative to the square of the model's size.
func (k *Kernel) Factor(extra []float64, origin float64, room int) bool {
	k.origin = origin
	for jitter := 1e-14; jitter < 1; jitter *= 1e3 {
		k.squares.Reset(0, k.Variables.Rows)
		k.factor.Reset(0, k.Points.Rows+room)
		for i := range k.Points.Rows {
			square := dense.Dot(k.Points.Row(i), k.Points.Row(i))
			doubt := remainder * square * square
			if !k.extend(doubt*doubt+extra[i], jitter) {
				break
			}
		}
		if k.factor.Rows == k.Points.Rows {
			return true
		}
	}
	return false
}

// extend adds the next point's row to the factor.
func (k *Kernel) extend(variance, jitter float64) bool {
	i := k.factor.Rows
	row := k.factor.Append(nil)[:i+1]
	k.squares.Truncate(i)
	squares := k.squares.Append(nil)
	k.Variables.MulVec(squares, k.Points.Row(i))
	floats.Mul(squares, squares)
	k.shared = dense.Zeros(k.shared, i+1)
	k.squares.MulVec(k.shared, squares)
	k.Points.MulVec(row, k.Points.Row(i))
	own := ownWeight * float64(len(squares))
	for j, t := range row {
		row[j] = k.origin + t*(linearWeight+t*(1+t*cubicWeight)) + own*k.shared[j]
	}
	k.factor.SolveLower(row[:i])
	pivot := row[i]*(1+jitter) + variance - dense.Dot(row[:i], row[:i])
	if row[i] = math.Sqrt(pivot); !(pivot > 1e-200 && dense.Finite(pivot)) {
		k.factor.Truncate(i)
		return false
	}
	return true
}

// Fit updates q to the changes in value from the origin to each point. With flatten set it tries warps of the values
// on the scale size, and returns the likeliest; q is then a model of the warped values.
func (k *Kernel) Fit(q *Quadratic, changes []float64, flatten bool, size float64) (warp Warp) {
	k.slope, k.bend = dense.Zeros(k.slope, len(changes)), dense.Zeros(k.bend, len(changes))
	k.Points.MulVec(k.slope, q.Slope)
	for i := range k.bend {
		k.bend[i] = q.Hessian.Form(k.Points.Row(i)) / 2
	}
	if flatten {
		warp = k.likeliestWarp(changes, size)
	}
	trust, _ := k.explain(changes, warp)
	warp.Bend(q, -1)
	q.Multiply(trust)
	k.factor.SolveLowerTrans(k.residuals)
	k.expand(q, k.residuals, nil)
	if !dense.Finite(q.Size()) {
		q.Reset(len(q.Slope))
	}
	return warp
}

// explain whitens what the old model leaves of the warped changes. The old model is kept only as far as the data bear
// it out: explain returns that share, and the negative log-likelihood of the changes.
func (k *Kernel) explain(changes []float64, warp Warp) (trust, surprise float64) {
	k.residuals, k.previous = dense.Zeros(k.residuals, len(changes)), dense.Zeros(k.previous, len(changes))
	for i, change := range changes {
		k.residuals[i] = warp.Apply(change)
		k.previous[i] = k.slope[i] + k.bend[i] - float64(warp)*k.slope[i]*k.slope[i]/2
	}
	k.factor.SolveLower(k.residuals)
	k.factor.SolveLower(k.previous)
	if length := dense.Normalize(k.previous); length > 0 && dense.Finite(length) {
		trust = min(max(dense.Dot(k.previous, k.residuals)/length, 0), 1)
		dense.AddScaled(k.residuals, -trust*length, k.previous)
	}
	return trust, float64(len(changes))*math.Log(dense.Norm(k.residuals)) + warp.logCompression(changes)
}

// expand adds to q the Taylor terms at centre, or at the origin if that is nil, of a weighted sum of kernel functions.
func (k *Kernel) expand(q *Quadratic, weights, centre []float64) {
	n := len(q.Slope)
	for i, weight := range weights {
		u, t := k.Points.Row(i), 0.0
		if centre != nil {
			t = dense.Dot(u, centre)
		}
		dense.AddScaled(q.Slope, weight*(linearWeight+t*(2+3*cubicWeight*t)), u)
		q.Hessian.AddLowerOuter(weight*(2+6*cubicWeight*t), u)
	}
	k.shared = dense.Zeros(k.shared, k.squares.Cols)
	k.squares.AddRows(k.shared, 2*ownWeight*float64(n), weights)
	for j, bend := range k.shared {
		variable := k.Variables.Row(j)
		if q.Hessian.AddLowerOuter(bend, variable); centre != nil {
			dense.AddScaled(q.Slope, bend*dense.Dot(variable, centre), variable)
		}
	}
	for i := range n {
		for j, v := range q.Hessian.Row(i)[:i] {
			q.Hessian.Data[j*n+i] = v
		}
	}
}

// Add takes in one more point, in O(m^2) operations where a new fit takes O(m^3). It sets response to what a model
// around centre gains for each unit by which it missed the value there, and reports false if there is no room.
func (k *Kernel) Add(response *Quadratic, u, centre []float64, variance float64) bool {
	m := k.factor.Rows
	if m == k.factor.Cols {
		return false
	}
	k.Points.Append(u)
	square := floats.Distance(u, centre, 2)
	square *= square
	if doubt := remainder * square * square; !k.extend(doubt*doubt+variance, 1e-13) {
		k.Points.Truncate(m)
		return false
	}
	k.residuals = dense.Zeros(k.residuals, m+1)
	k.residuals[m] = 1 / k.factor.Row(m)[m]
	k.factor.SolveLowerTrans(k.residuals)
	response.Reset(len(u))
	k.expand(response, k.residuals, centre)
	return dense.Finite(response.Size())
}

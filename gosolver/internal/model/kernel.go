package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// The prior on what a fit may add to a model, relative to a variance of 1 for the quadratic term.
const (
	linearWeight = 1e3   // the slope is all but free, yet keeps its old value where the points say nothing
	ownWeight    = 10.0  // times n, for the squares of single variables,
	ownSize      = 10.0  // but for no larger n than this, or coupling would be learnt too slowly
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
	deviation                   float64      // the size of the last fit's change, as a multiple of the prior's
	factor                      dense.Matrix // Cholesky factor of the kernel matrix, in rows with room for more points
	turned                      dense.Matrix // scratch space
	trials, whitened            dense.Matrix // of the warps
	residuals, previous, shared []float64
	slope, bend                 []float64 // the old model's linear and quadratic terms at the points
}

// Factor prepares for fits on the points, and for room more. The value at point i has the variance extra[i] beside that
// of its distance, and that at the origin has the variance origin, all relative to the square of the model's size.
func (k *Kernel) Factor(extra []float64, origin float64, room int) bool {
	k.origin = origin
	m := k.Points.Rows
	k.turned.Transpose(&k.Variables)
	k.squares.Mul(&k.Points, &k.turned)
	floats.Mul(k.squares.Data, k.squares.Data)
	for jitter := 1e-14; jitter < 1; jitter *= 1e3 {
		k.factor.Reset(m, m+room)
		k.turned.Transpose(&k.Points)
		k.factor.AddLowerProduct(&k.turned, &k.turned)
		k.shared = dense.Zeros(k.shared, m)
		for i := range m {
			row := k.factor.Row(i)[:i+1]
			doubt := remainder * row[i] * row[i]
			k.expandPowers(row)
			k.shared[i] = doubt*doubt + extra[i]
		}
		k.turned.Transpose(&k.squares)
		floats.Scale(math.Sqrt(k.own()), k.turned.Data)
		k.factor.AddLowerProduct(&k.turned, &k.turned)
		for i, variance := range k.shared {
			k.factor.Row(i)[i] = k.factor.Row(i)[i]*(1+jitter) + variance
		}
		if k.factor.Cholesky() && k.sound(0) {
			return true
		}
	}
	return false
}

// expandPowers turns inner products of points into the terms of the kernel that depend on them alone.
func (k *Kernel) expandPowers(products []float64) {
	origin := k.origin
	for j, t := range products {
		products[j] = origin + t*(linearWeight+t*(1+t*cubicWeight))
	}
}

func (k *Kernel) own() float64 { return ownWeight * min(float64(k.Variables.Rows), ownSize) }

// sound reports whether the factor can be divided by, in the rows from first on.
func (k *Kernel) sound(first int) bool {
	for i := first; i < k.factor.Rows; i++ {
		if root := k.factor.Row(i)[i]; !(root > 1e-100 && dense.Finite(root)) {
			return false
		}
	}
	return true
}

// extend adds the last point's row to the factor.
func (k *Kernel) extend(variance float64) bool {
	const jitter = 1e-13
	i := k.factor.Rows
	row := k.factor.Append(nil)[:i+1]
	k.squares.Truncate(i)
	squares := k.squares.Append(nil)
	k.Variables.MulVec(squares, k.Points.Row(i))
	floats.Mul(squares, squares)
	k.shared = dense.Zeros(k.shared, i+1)
	k.squares.MulVec(k.shared, squares)
	k.Points.MulVec(row, k.Points.Row(i))
	k.expandPowers(row)
	dense.AddScaled(row, k.own(), k.shared)
	k.factor.SolveLower(row[:i])
	if row[i] = math.Sqrt(row[i]*(1+jitter) + variance - dense.Dot(row[:i], row[:i])); !k.sound(i) {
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
	k.turned.Mul(&k.Points, &q.Hessian)
	for i := range k.bend {
		k.bend[i] = dense.Dot(k.turned.Row(i), k.Points.Row(i)) / 2
	}
	if flatten {
		warp = k.likeliestWarp(changes, size)
	}
	trust := k.explain(changes, warp)
	k.deviation = dense.Norm(k.residuals) / math.Sqrt(float64(len(changes)))
	warp.Bend(q, -1)
	q.Multiply(trust)
	k.factor.SolveLowerTrans(k.residuals)
	k.expand(q, k.residuals, nil)
	if !dense.Finite(q.Size()) {
		q.Reset(len(q.Slope))
	}
	return warp
}

// explain whitens what the old model leaves of the warped changes, and returns the share by which that model is kept.
func (k *Kernel) explain(changes []float64, warp Warp) (trust float64) {
	k.residuals, k.previous = dense.Zeros(k.residuals, len(changes)), dense.Zeros(k.previous, len(changes))
	for i, change := range changes {
		k.residuals[i] = warp.Apply(change)
		k.previous[i] = k.slope[i] + k.bend[i] - float64(warp)*k.slope[i]*k.slope[i]/2
	}
	k.factor.SolveLower(k.residuals)
	k.factor.SolveLower(k.previous)
	return discount(k.residuals, k.previous)
}

// discount takes from the data as much of the old model's values as they bear out, and returns that share.
func discount(data, old []float64) (share float64) {
	if length := dense.Norm(old); length > 1e-300 && dense.Finite(length) {
		floats.Scale(1/length, old)
		share = min(max(dense.Dot(old, data)/length, 0), 1)
		dense.AddScaled(data, -share*length, old)
	}
	return share
}

// expand adds to q the Taylor terms at centre, or at the origin if that is nil, of a weighted sum of kernel functions.
func (k *Kernel) expand(q *Quadratic, weights, centre []float64) {
	n := len(q.Slope)
	k.slope, k.bend = dense.Zeros(k.slope, len(weights)), dense.Zeros(k.bend, len(weights))
	if centre != nil {
		k.Points.MulVec(k.slope, centre)
	}
	for i, t := range k.slope {
		k.slope[i], k.bend[i] = weights[i]*(linearWeight+t*(2+3*cubicWeight*t)), weights[i]*(2+6*cubicWeight*t)
	}
	k.Points.AddRows(q.Slope, 1, k.slope)
	k.turned.ScaleRows(&k.Points, k.bend)
	q.Hessian.AddLowerProduct(&k.turned, &k.Points)
	k.shared = dense.Zeros(k.shared, n)
	k.squares.AddRows(k.shared, 2*k.own(), weights)
	k.turned.ScaleRows(&k.Variables, k.shared)
	if q.Hessian.AddLowerProduct(&k.turned, &k.Variables); centre != nil {
		k.slope = dense.Zeros(k.slope, n)
		k.Variables.MulVec(k.slope, centre)
		floats.Mul(k.slope, k.shared)
		k.Variables.AddRows(q.Slope, 1, k.slope)
	}
	q.Hessian.Mirror()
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
	if doubt := remainder * square * square; !k.extend(doubt*doubt + variance) {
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

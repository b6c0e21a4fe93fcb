package qp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// ball minimizes a quadratic over a ball.
type ball struct {
	eigen    dense.Eigen
	factor   dense.Matrix
	slope, z []float64
}

// solveQuickly is solve to 1% of the radius, by a few Cholesky factorizations (Moré and Sorensen, 1983) in place of an
// eigendecomposition. It reports false if those do not suffice, as near the hard case.
func (b *ball) solveQuickly(s, g []float64, h *dense.Matrix, radius float64) bool {
	const attempts, tolerance = 10, 0.01
	low, high := 0.0, dense.Norm(g)/radius+dense.Norm(h.Data)
	for i := range h.Rows {
		low = max(low, -h.Row(i)[i])
	}
	shift := low
	for range attempts {
		b.factor.Copy(h)
		b.factor.AddDiagonal(shift)
		next := 0.0
		if b.factor.Cholesky() {
			floats.ScaleTo(s, -1, g)
			b.factor.SolveLower(s)
			b.factor.SolveLowerTrans(s)
			length := dense.Norm(s)
			if shift == 0 && length <= radius || math.Abs(length-radius) <= tolerance*radius {
				floats.Scale(min(1, radius/length), s)
				return true
			}
			b.z = append(b.z[:0], s...)
			b.factor.SolveLower(b.z)
			next = shift + (length/radius-1)*length*length/dense.Dot(b.z, b.z)
			if length < radius {
				high = shift
			} else {
				low = shift
			}
		} else {
			low = shift
		}
		if shift = next; !(low < next && next < high) {
			shift = max(math.Sqrt(low*high), low+0.01*(high-low))
		}
	}
	return false
}

// solve sets s to the minimizer of g's + s'Hs/2 over |s| <= radius, for the H that eigen holds, and returns the
// multiplier of the ball. g and H must be of order 1 at most.
func (b *ball) solve(s, g []float64, radius float64) (shift float64) {
	const flat = 1e-15 // curvature below this is rounding
	values := b.eigen.Values
	b.slope, b.z = dense.Zeros(b.slope, len(g)), dense.Zeros(b.z, len(g))
	b.eigen.Vectors.MulVec(b.slope, g)
	shift = max(0, flat-values[0])
	length := 0.0
	// Newton's method on 1/|z| - 1/radius, which is concave in the shift, rises to the root.
	for range 60 {
		rate := 0.0
		for i, slope := range b.slope {
			b.z[i] = -slope / (values[i] + shift)
			rate += b.z[i] * b.z[i] / (values[i] + shift)
		}
		if length = dense.Norm(b.z); length <= radius*(1+1e-10) {
			break
		}
		shift += max((length/radius-1)*length*length/rate, flat*shift)
	}
	if values[0] < -1e3*flat && length < radius { // the hard case: no slope along the most negative curvature
		b.z[0] = math.Copysign(math.Sqrt(b.z[0]*b.z[0]+radius*radius-length*length), b.z[0])
	}
	b.eigen.Vectors.MulTransVec(s, b.z)
	if length > radius {
		dense.AddScaled(s, radius/length-1, s)
	}
	return shift
}

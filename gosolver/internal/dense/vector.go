package dense

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Dot returns the inner product of a and b.
func Dot(a, b []float64) float64 { return floats.Dot(a, b) }

// AddScaled adds a v to dst.
func AddScaled(dst []float64, a float64, v []float64) { floats.AddScaled(dst, a, v) }

// Norm returns the Euclidean length of v. It pays for scaling only where the squares overflow or underflow.
func Norm(v []float64) float64 {
	if square := Dot(v, v); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	return floats.Norm(v, 2)
}

// MaxAbs returns the largest magnitude in v, or 0 if v is empty.
func MaxAbs(v []float64) (most float64) {
	for _, x := range v {
		if a := math.Abs(x); a > most {
			most = a
		}
	}
	return most
}

// AbsDot returns the sum of |a_i b_i|, the size against which the rounding in Dot(a, b) is measured.
func AbsDot(a, b []float64) (sum float64) {
	for i, ai := range a {
		sum += math.Abs(ai * b[i])
	}
	return sum
}

// Normalize scales v to unit length, unless it is zero, and returns the length it had.
func Normalize(v []float64) float64 {
	length := Norm(v)
	if length > 0 {
		for i := range v {
			v[i] /= length
		}
	}
	return length
}

// RandomUnit sets dst to a point drawn uniformly from the unit sphere.
func RandomUnit(dst []float64, rng *rand.Rand) {
	for i := range dst {
		dst[i] = rng.NormFloat64()
	}
	Normalize(dst)
}

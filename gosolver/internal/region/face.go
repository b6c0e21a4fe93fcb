package region

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

// FaceCount returns the number of linear faces: the lower bounds, the upper bounds and the rows, in that order.
func (r *Region) FaceCount() int { return 2*r.Dim + len(r.B) }

// Slack returns how far y lies inside a face: negative beyond it, and infinite for a bound that is absent.
func (r *Region) Slack(face int, y []float64) float64 {
	switch n := r.Dim; {
	case face < n:
		return y[face] - r.YLower[face]
	case face < 2*n:
		return r.YUpper[face-n] - y[face-n]
	default:
		return r.B[face-2*n] - dense.Dot(r.A.Row(face-2*n), y)
	}
}

// Normal sets dst to the outward unit normal of a face.
func (r *Region) Normal(dst []float64, face int) {
	if face >= 2*r.Dim {
		copy(dst, r.A.Row(face-2*r.Dim))
		return
	}
	clear(dst)
	dst[face%r.Dim] = float64(2*(face/r.Dim) - 1)
}

// Faces are half-spaces Normals d <= Slacks on a move d from some point. The normals have unit length.
type Faces struct {
	Normals dense.Matrix
	Slacks  []float64
}

// Near sets dst to the bounds and rows within radius of y. Cut gives the like for convex sets.
func (r *Region) Near(dst *Faces, y []float64, radius float64) {
	dst.Normals.Reset(0, r.Dim)
	dst.Slacks = dst.Slacks[:0]
	radius = min(radius, math.MaxFloat64)
	for face := range r.FaceCount() {
		if slack := r.Slack(face, y); slack <= radius {
			r.Normal(dst.Normals.Append(nil), face)
			dst.Slacks = append(dst.Slacks, max(slack, 0))
		}
	}
}

// Sizes sets dst to the magnitude against which each coordinate of y is rounded on its way to x.
func (r *Region) Sizes(dst, y []float64) {
	plain := len(r.space.plain)
	for i, yi := range y[:plain] {
		dst[i] = math.Abs(yi)
	}
	tied := max(dense.MaxAbs(y[plain:]), dense.MaxAbs(r.space.gather(r.space.origin)))
	for i := plain; i < len(y); i++ {
		dst[i] = tied
	}
}

// Extents returns, for each coordinate of y, about how far the bounds, balls and ellipsoids let it vary at most.
func (r *Region) Extents() []float64 {
	tied, diameter := 0.0, r.diameter()
	for _, i := range r.space.tied {
		tied = max(tied, r.Upper[i]-r.Lower[i])
	}
	extents := slices.Repeat([]float64{min(tied, diameter)}, r.Dim)
	for k := range r.space.plain {
		extents[k] = min(r.YUpper[k]-r.YLower[k], diameter)
	}
	return extents
}

package region

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

const (
	restoreRounds = 200 // sets that only touch halve the error in a round
	maxStalls     = 10  // after which the cuts lie about roundingShare inside
)

// Project sets dst to the feasible point nearest to y, and reports whether it found one. dst may be y.
func (r *Region) Project(dst, y []float64) bool {
	copy(dst, y)
	if !dense.Finite(y...) {
		return false
	}
	if len(r.Sets) > 0 && !r.Inside(dst) {
		if target := slices.Clone(y); !r.dykstra(dst) {
			r.enclose(dst, target)
		}
	}
	return r.Restore(dst)
}

// Restore moves y to a feasible point close by, and reports whether it found one. Without convex sets that is the
// nearest. With them it projects again and again on the bounds, the rows and the supporting half-spaces met so far,
// which converges fast, and proves the region empty when those contradict each other.
func (r *Region) Restore(y []float64) bool {
	if r.Box() {
		r.clipY(y)
		return dense.Finite(y...)
	}
	defer r.dropCuts()
	margin, nearest, stalls := 0.0, math.Inf(1), 0
	for range restoreRounds {
		// Rows that conflict by less than the tolerance still leave a feasible point.
		status := r.projectLinear(y)
		if inside := r.Inside(y); inside || status != qp.Solved {
			return inside
		}
		gap := r.addCuts(y, margin)
		// Where rounding stops the progress, the cuts move inward. Without any, another round still removes the
		// rounding that a long way left.
		if size := dense.MaxAbs(r.x); gap == 0 || gap > 0.9*nearest && gap < roundingShare*size {
			if margin, stalls = max(4*margin, 1e-15*size), stalls+1; stalls > maxStalls {
				break
			}
		}
		nearest = min(nearest, gap)
	}
	return false
}

// addCuts adds a half-space for each set that y lies outside, and returns the largest distance to one.
func (r *Region) addCuts(y []float64, margin float64) (gap float64) {
	for k := range r.Sets {
		if slack, ok := r.Cut(r.tmp, k, y); ok && slack < margin {
			r.polyhedron.Add(r.tmp, dense.Dot(r.tmp, y)+slack-margin)
			gap = max(gap, -slack)
		}
	}
	return gap
}

func (r *Region) dropCuts() {
	if len(r.polyhedron.B) > r.linearFaces {
		r.polyhedron.Truncate(r.linearFaces)
	}
}

// linearPart returns the bounds and rows as one polyhedron.
func (r *Region) linearPart() *qp.Polyhedron {
	if r.polyhedron.A.Cols != r.Dim {
		r.polyhedron.A.Copy(&r.A)
		r.polyhedron.B = slices.Clone(r.B)
		for i := range r.Dim {
			if isFinite(r.YLower[i]) {
				r.polyhedron.Add(nil, -r.YLower[i])[i] = -1
			}
			if isFinite(r.YUpper[i]) {
				r.polyhedron.Add(nil, r.YUpper[i])[i] = 1
			}
		}
		r.linearFaces = len(r.polyhedron.B)
	}
	return &r.polyhedron
}

func (r *Region) projectLinear(y []float64) qp.Status {
	copy(r.tmp, y)
	status := r.linearPart().Nearest(y, r.tmp)
	r.clipY(y)
	return status
}

// clipY moves y within the bounds.
func (r *Region) clipY(y []float64) {
	for i, yi := range y {
		y[i] = min(max(yi, r.YLower[i]), r.YUpper[i])
	}
}

// Cut finds a half-space that supports set k near y: feasible moves d from y have normal d <= slack, with a unit
// normal. It reports false where it knows none, as inside a set that is given by its projection alone.
func (r *Region) Cut(normal []float64, k int, y []float64) (slack float64, ok bool) {
	r.space.expand(r.x, y)
	if slack, ok = r.Sets[k].support(r.near, r.x); !ok {
		return 0, false
	}
	r.Reduce(normal, r.near)
	length := dense.Normalize(normal)
	return slack / length, length > vanishedTol
}

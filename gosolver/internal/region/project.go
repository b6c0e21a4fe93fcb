package region

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

const (
	// Dykstra's method needs cycles in proportion to the distance over the sets' size, and a start may be far away.
	dykstraCycles, startCycles = 1000, 50_000
	dykstraTol                 = 1e-13 // on the change of the increments in a cycle, relative to the size of the point
	restoreRounds              = 200   // sets that only touch halve the error in a round
)

// Project sets dst to the feasible point nearest to y, and reports whether it found one. dst may be y.
func (r *Region) Project(dst, y []float64) bool { return r.project(dst, y, dykstraCycles) }

func (r *Region) project(dst, y []float64, cycles int) bool {
	copy(dst, y)
	if !dense.Finite(y...) {
		return false
	}
	if len(r.Sets) > 0 && !r.Inside(dst) && !r.dykstra(dst, cycles) {
		return false
	}
	return r.Restore(dst)
}

// Restore moves y to a feasible point close by, and reports whether it found one. Without convex sets that is the
// nearest. With them it projects again and again on the bounds, the rows and the supporting half-spaces met so far,
// which converges fast, and proves the region empty when those contradict each other.
func (r *Region) Restore(y []float64) bool {
	if r.Box() {
		for i, yi := range y {
			y[i] = min(max(yi, r.YLower[i]), r.YUpper[i])
		}
		return dense.Finite(y...)
	}
	p := r.linearPart()
	if len(r.Sets) > 0 {
		defer p.Truncate(len(p.B))
	}
	margin, nearest, repeats := 0.0, math.Inf(1), 0
	for range restoreRounds {
		if r.projectLinear(y) != qp.Solved {
			return false
		}
		if r.Inside(y) {
			return true
		}
		gap := r.addCuts(y, margin)
		// Where rounding stops the progress, as for a small set far from the origin, the cuts move inward.
		if size := dense.MaxAbs(r.x); gap > 0.9*nearest && gap < roundingShare*size {
			margin = max(4*margin, 1e-15*size)
		}
		// Without a new cut, another round still removes the rounding that a long way left.
		if gap > 0 {
			nearest = min(nearest, gap)
		} else if repeats++; repeats > 3 {
			break
		}
	}
	return false
}

// addCuts adds a half-space for each set that y lies outside, and returns the largest distance to one.
func (r *Region) addCuts(y []float64, margin float64) (gap float64) {
	for k := range r.Sets {
		if slack, ok := r.Cut(r.tmp, k, y); ok && slack < margin {
			r.polyhedron.Add(r.tmp, dense.Dot(r.tmp, y)+slack-margin)
			gap = max(gap, -slack, math.SmallestNonzeroFloat64)
		}
	}
	return gap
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
	}
	return &r.polyhedron
}

func (r *Region) projectLinear(y []float64) qp.Status {
	copy(r.tmp, y)
	status := r.linearPart().Nearest(y, r.tmp)
	for i, yi := range y {
		y[i] = min(max(yi, r.YLower[i]), r.YUpper[i])
	}
	return status
}

// dykstra moves y to its projection, or close to it, by Dykstra's method (Custódio, Krulikovski and Raydan, (2.2)),
// with all linear constraints as one set. The iterate can stand still while the increments change, so they decide when
// to stop. It reports false if the linear constraints alone are empty.
func (r *Region) dykstra(y []float64, cycles int) bool {
	n := len(r.x)
	x, shifted := make([]float64, n), make([]float64, n)
	increments := new(dense.Matrix).Reset(len(r.Sets)+1, n)
	r.space.expand(x, y)
	for range cycles {
		r.tick()
		change := 0.0
		for k := range increments.Rows {
			increment := increments.Row(k)
			floats.SubTo(shifted, x, increment)
			if k < len(r.Sets) {
				r.Sets[k].Project(x, shifted)
			} else {
				if r.Reduce(y, shifted); r.projectLinear(y) != qp.Solved {
					return false
				}
				r.space.expand(x, y)
			}
			floats.SubTo(shifted, x, shifted)
			change += floats.Distance(shifted, increment, 2)
			copy(increment, shifted)
		}
		if change <= dykstraTol*(dense.Norm(x)+dense.Norm(increments.Data)) {
			break
		}
	}
	return true
}

// Cut finds a half-space that supports set k near y: feasible moves d from y have normal d <= slack, with a unit normal.
// It reports false where it knows none, as inside a set that is given by its projection alone.
func (r *Region) Cut(normal []float64, k int, y []float64) (slack float64, ok bool) {
	r.space.expand(r.x, y)
	if slack, ok = r.Sets[k].support(r.near, r.x); !ok {
		return 0, false
	}
	r.Reduce(normal, r.near)
	length := dense.Normalize(normal)
	return slack / length, length > vanishedTol
}

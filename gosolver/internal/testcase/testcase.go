// Package testcase draws the degenerate regions on which the property tests run. Only tests import it.
package testcase

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/region"
)

// Main runs a package's tests with a fixed seed and number of checks, unless -rapid.seed and -rapid.checks give others.
func Main(m *testing.M, checks int) {
	defaults := map[string]string{"seed": "1", "checks": strconv.Itoa(checks), "nofailfile": "true", "shrinktime": "1s"}
	for name, value := range defaults {
		if err := flag.Set("rapid."+name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// Quadric is the set (x - Center)' Matrix (x - Center) <= 1, or a ball if Matrix is nil.
type Quadric struct {
	Center []float64
	Radius float64
	Matrix [][]float64
}

// Region is a feasible set with many of its faces through one point.
type Region struct {
	Point        []float64 // feasible, to rounding
	Size         float64   // the typical distance between faces
	Lower, Upper []float64
	Rows         []region.Row
	Quadrics     []Quadric
	Projections  []func(dst, x []float64) error
	Rand         *rand.Rand
}

// Draw returns a region with the given kinds of constraint.
func Draw(t *rapid.T, linear, convex bool) *Region {
	n := rapid.IntRange(1, 7).Draw(t, "n")
	r := &Region{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)),
		Size: rapid.SampledFrom([]float64{1, 1, 1e-5, 1e5}).Draw(t, "size")}
	r.Point = r.Around(make([]float64, n), rapid.SampledFrom([]float64{1, 0, 1e4}).Draw(t, "offset"))
	r.Lower, r.Upper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	if linear {
		for i := range rapid.IntRange(0, n).Draw(t, "bounds") {
			r.Lower[i], r.Upper[i] = r.Point[i]-r.gap(), r.Point[i]+r.gap()
		}
		for range rapid.IntRange(0, 3*n).Draw(t, "rows") {
			r.addRow()
		}
	}
	if convex {
		for range rapid.IntRange(0, 2).Draw(t, "sets") {
			r.addSet(rapid.IntRange(0, 3).Draw(t, "kind"))
		}
	}
	return r
}

// Spec returns the region's description.
func (r *Region) Spec() region.Spec {
	spec := region.Spec{Lower: r.Lower, Upper: r.Upper, Rows: r.Rows}
	for _, q := range r.Quadrics {
		set := region.NewBall(q.Center, q.Radius)
		if q.Matrix != nil {
			set, _ = region.NewEllipsoid(q.Center, q.Matrix)
		}
		spec.Sets = append(spec.Sets, set)
	}
	for _, project := range r.Projections {
		spec.Sets = append(spec.Sets, region.NewProjection("set", len(r.Point), project))
	}
	return spec
}

// Around returns a random point whose coordinates differ from those of x by about the given multiple of Size.
func (r *Region) Around(x []float64, distance float64) []float64 {
	point := slices.Clone(x)
	for i := range point {
		point[i] += distance * r.Size * r.Rand.NormFloat64()
	}
	return point
}

func (r *Region) gap() float64 {
	return r.Size * [...]float64{0, 0, 1e-6, r.Rand.Float64(), 1, math.Inf(1), math.Inf(1), math.Inf(1)}[r.Rand.IntN(8)]
}

// addRow adds a row in any units that is dense, has small integers, or depends on earlier ones.
func (r *Region) addRow() {
	a, kind := make([]float64, len(r.Point)), r.Rand.IntN(3)
	switch {
	case kind == 0:
		dense.RandomUnit(a, r.Rand)
	case kind == 1 || len(r.Rows) == 0:
		for i := range a {
			a[i] = float64(r.Rand.IntN(3) - 1)
		}
	default:
		for range 1 + r.Rand.IntN(2) {
			if earlier := r.Rows[r.Rand.IntN(len(r.Rows))].A; dense.Norm(earlier) > 0 {
				dense.AddScaled(a, (r.Rand.Float64()-0.5)/dense.Norm(earlier), earlier)
			}
		}
	}
	floats.Scale([...]float64{1, 1, 1e-8, 1e8}[r.Rand.IntN(4)], a)
	value, length := dense.Dot(a, r.Point), max(dense.Norm(a), 1e-300)
	r.Rows = append(r.Rows, region.Row{A: a, Lower: value - length*r.gap(), Upper: value + length*r.gap()})
}

// addSet adds a ball, an ellipsoid, or the projection onto a box or a simplex. Each has the point well inside, so that
// no two constraints merely touch.
func (r *Region) addSet(kind int) {
	n, center := len(r.Point), r.Around(r.Point, 1)
	reach := 1.1*floats.Distance(center, r.Point, 2) + 0.1*r.Size
	switch kind {
	case 0:
		r.Quadrics = append(r.Quadrics, Quadric{Center: center, Radius: reach})
	case 1:
		m, v := dense.Identity(n), make([]float64, n)
		dense.RandomUnit(v, r.Rand)
		m.AddOuter(1e3, v, v)
		floats.Scale(1/(1.2*m.Form(floats.SubTo(v, center, r.Point))), m.Data)
		r.Quadrics = append(r.Quadrics, Quadric{Center: center, Matrix: slices.Collect(slices.Chunk(m.Data, n))})
	case 2:
		r.Projections = append(r.Projections, func(dst, x []float64) error {
			for i := range x {
				dst[i] = min(max(x[i], center[i]-reach), center[i]+reach)
			}
			return nil
		})
	default:
		corner := slices.Clone(r.Point)
		floats.AddConst(-r.Size/float64(n), corner)
		r.Projections = append(r.Projections, Simplex(corner, r.Size))
	}
}

// Simplex returns the projection onto the points x >= corner whose coordinates exceed it by total in all.
func Simplex(corner []float64, total float64) func(dst, x []float64) error {
	return func(dst, x []float64) error {
		sorted := slices.Sorted(slices.Values(floats.SubTo(dst, x, corner)))
		slices.Reverse(sorted)
		level := math.Inf(-1)
		for k, sum := range floats.CumSum(sorted, sorted) {
			level = max(level, (sum-total)/float64(k+1))
		}
		for i := range dst {
			dst[i] = corner[i] + max(0, dst[i]-level)
		}
		return nil
	}
}

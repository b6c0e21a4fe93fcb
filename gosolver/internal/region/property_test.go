package region_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/testcase"
)

func TestMain(m *testing.M) { testcase.Main(m, 500) }

// draw returns a region that is not empty, built from a start that is feasible or far from it.
func draw(t *rapid.T, convex bool) (*testcase.Region, *region.Region) {
	c := testcase.Draw(t, true, convex)
	spec := c.Spec()
	r := region.New(spec, c.Around(c.Point, rapid.SampledFrom([]float64{0, 1, 1e3}).Draw(t, "start")), func() {})
	if r.Empty || !spec.Contains(r.Start) {
		t.Fatalf("empty: %v, start %v, although %v is in %v", r.Empty, r.Start, c.Point, spec)
	}
	return c, r
}

// projectNear returns a point y around the region's own, and its projection.
func projectNear(t *rapid.T, c *testcase.Region, r *region.Region, distance float64) (y, projected []float64) {
	y, projected = make([]float64, r.Dim), make([]float64, r.Dim)
	r.Reduce(y, c.Around(c.Point, distance))
	x := make([]float64, len(c.Point))
	if !r.Project(projected, y) || !r.Expand(x, projected) || !r.Contains(x) {
		t.Fatalf("no feasible projection of %v: got %v", y, projected)
	}
	return y, projected
}

// A feasible p is the projection of y exactly if no feasible q has (y - p)'(q - p) > 0.
func TestProjectionIsNearest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, r := draw(t, true)
		y, p := projectNear(t, c, r, 3)
		others := [][]float64{make([]float64, r.Dim)}
		r.Reduce(others[0], c.Point)
		for range 5 {
			_, q := projectNear(t, c, r, 1)
			others = append(others, q)
		}
		floats.Sub(y, p)
		for _, q := range others {
			floats.Sub(q, p)
			if acute := dense.Dot(y, q) / c.Size / c.Size; acute > 1e-5 {
				t.Fatalf("a feasible point lies at an acute angle, %g, to the projection %v", acute, p)
			}
		}
	})
}

func TestPresolveKeepsEveryFeasiblePoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, r := draw(t, true)
		y, x := make([]float64, r.Dim), make([]float64, len(c.Point))
		r.Reduce(y, c.Point)
		if r.Restore(y); !r.Expand(x, y) || floats.Distance(x, c.Point, 2) > 1e-8*(c.Size+dense.Norm(c.Point)) {
			t.Fatalf("the feasible point %v became %v", c.Point, x)
		}
	})
}

func TestRowAgainstTheOthersMakesTheRegionEmpty(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, r := draw(t, true)
		y, p := projectNear(t, c, r, 3)
		a, x := make([]float64, len(c.Point)), make([]float64, len(c.Point))
		if r.Direction(a, floats.SubTo(y, y, p)); dense.Normalize(a) < 0.1*c.Size {
			return
		}
		r.Expand(x, p)
		spec := r.Spec
		spec.Rows = append(slices.Clone(spec.Rows), rowOf(a, dense.Dot(a, x)+0.01*c.Size, math.Inf(1)))
		// An unbounded region may reach the new row far away, by the rounding of its normal.
		beyond := region.New(spec, c.Point, func() {})
		if !beyond.Empty && floats.Distance(beyond.Start, x, 2) < 1e3*c.Size {
			t.Fatalf("found %v beyond a supporting plane", beyond.Start)
		}
	})
}

// The generators must lie in the cone, and whatever is polar to all of them must be polar to the cone.
func TestGeneratorsSpanTheTangentCone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, r := draw(t, false)
		if r.Dim == 0 {
			return
		}
		y, radius := make([]float64, r.Dim), c.Size*rapid.SampledFrom([]float64{1e-8, 1e-3, 0.7}).Draw(t, "radius")
		r.Reduce(y, c.Point)
		var cone region.Cone
		var near region.Faces
		cone.Build(r, y, slices.Repeat([]float64{1}, r.Dim), radius)
		r.Near(&near, y, radius)
		if cone.Partial() {
			return
		}
		tangent, polar := qp.Polyhedron{A: near.Normals, B: make([]float64, len(near.Slacks))}, qp.Polyhedron{}
		polar.Reset(r.Dim)
		rates := make([]float64, len(near.Slacks)+1)
		for k := range cone.Len() {
			generator := polar.Add(nil, 0)
			cone.At(generator, k)
			near.Normals.MulVec(rates, generator)
			if floats.Max(rates) > 1e-9 || math.Abs(dense.Norm(generator)-1) > 1e-12 {
				t.Fatalf("generator %v leaves the cone or has no unit length", generator)
			}
		}
		v, inCone, inPolar := make([]float64, r.Dim), make([]float64, r.Dim), make([]float64, r.Dim)
		for range 5 {
			dense.RandomUnit(v, c.Rand)
			tangent.Nearest(inCone, v)
			polar.Nearest(inPolar, v)
			if floats.Add(inCone, inPolar); floats.Distance(inCone, v, 2) > 1e-6 {
				t.Fatalf("Moreau's decomposition of %v sums to %v", v, inCone)
			}
		}
	})
}

func TestRoomForDifferences(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, r := draw(t, true)
		_, y := projectNear(t, c, r, 3)
		steps := slices.Repeat([]float64{1e-8 * max(1, c.Size, dense.MaxAbs(c.Point))}, r.Dim)
		var room region.Room
		room.Survey(r, y, steps)
		for i, step := range steps {
			center, share := slices.Clone(y), 1.0
			if !room.Fits(i, step) && !r.Box() {
				share = room.Center(center, []int{i})
			} else if !room.Fits(i, step) {
				continue
			}
			if center[i] += share * step; share > 0 && (!r.Inside(center) || floats.Distance(center, y, 2) > 2e3*step) {
				t.Fatalf("the step along axis %d from %v ends at %v, outside or far away", i, y, center)
			}
		}
	})
}

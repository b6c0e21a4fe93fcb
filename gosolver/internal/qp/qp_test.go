package qp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const cases = 1000

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// around fills p with rows that inside satisfies: many of them tight, some repeated, opposite or dependent,
// and all in different units.
func around(p *Polyhedron, rng *rand.Rand, inside []float64) {
	p.Reset(len(inside))
	for i := range rng.IntN(4 * len(inside)) {
		a := gaussian(rng, len(inside))
		if i > 1 && rng.IntN(4) == 0 {
			floats.ScaleTo(a, float64(1-2*rng.IntN(2)), p.A.Row(rng.IntN(i)))
			dense.AddScaled(a, float64(rng.IntN(2))*math.Pi, p.A.Row(0))
		}
		p.Add(a, dense.Dot(a, inside)+max(0, rng.NormFloat64()))
	}
	for i := range p.B {
		unit := math.Pow(10, float64(rng.IntN(13)-6))
		floats.Scale(unit, p.A.Row(i))
		p.B[i] *= unit
	}
}

// checkRows fails unless x satisfies all rows, and the active ones with equality.
func checkRows(t *testing.T, p *Polyhedron, x []float64, active []int) {
	t.Helper()
	for i, b := range p.B {
		excess := (dense.Dot(p.A.Row(i), x) - b) / max(dense.Norm(p.A.Row(i)), 1e-300)
		if excess > 1e-8 || slices.Contains(active, i) && excess < -1e-8 {
			t.Fatalf("row %d is off by %g", i, excess)
		}
	}
}

func TestNearestMeetsItsOptimalityConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var p Polyhedron // shared, so that each solve starts from the active set of another
	for range cases {
		n := 1 + rng.IntN(10)
		around(&p, rng, gaussian(rng, n))
		for range 3 {
			x, target := make([]float64, n), floats.ScaleTo(make([]float64, n), 5, gaussian(rng, n))
			if status := p.Nearest(x, target); status != Solved {
				t.Fatalf("status %d on a polyhedron with a point", status)
			}
			checkRows(t, &p, x, p.Active)
			for k, row := range p.Active {
				if p.Multipliers[k] < 0 {
					t.Fatalf("multiplier %g", p.Multipliers[k])
				}
				dense.AddScaled(x, p.Multipliers[k], p.A.Row(row))
			}
			if gap := floats.Distance(x, target, 2); gap > 1e-6 {
				t.Fatalf("the multipliers miss the target by %g", gap)
			}
		}
	}
}

func TestNearestNamesTheRowsThatConflict(t *testing.T) {
	var p Polyhedron
	p.Reset(3)
	p.Add([]float64{0, 0, 1}, -1)
	p.Add([]float64{-1, 0, 0}, 0)
	p.Add([]float64{0, -1, 0}, 0)
	p.Add([]float64{1, 1, 0}, -1e-6)
	status := p.Nearest(make([]float64, 3), []float64{1, 2, 3})
	if slices.Sort(p.Conflict); status != Empty || !slices.Equal(p.Conflict, []int{1, 2, 3}) {
		t.Errorf("status %d, conflict %v", status, p.Conflict)
	}
}

func TestWarmStartNeedsOneScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	iterations := 0
	p := Polyhedron{Tick: func() { iterations++ }}
	p.Reset(20)
	for range 200 {
		p.Add(gaussian(rng, 20), 1)
	}
	x, target := make([]float64, 20), gaussian(rng, 20)
	p.Nearest(x, target)
	cold := iterations
	if p.Nearest(x, target); cold < 10 || iterations != cold+1 {
		t.Errorf("%d iterations cold, %d warm", cold, iterations-cold)
	}
}

func randomQuadratic(rng *rand.Rand, n int, convex bool) ([]float64, *dense.Matrix) {
	h := new(dense.Matrix).Reset(n, n)
	for range rng.IntN(2 * n) {
		v, weight := gaussian(rng, n), rng.NormFloat64()
		if convex {
			weight = math.Abs(weight)
		}
		h.AddOuter(weight, v, v)
	}
	return gaussian(rng, n), h
}

func TestTrustBeatsEverySampledPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var solver Trust
	var rows Polyhedron
	for k := range cases {
		// The minimizer is global without rows, or with convexity.
		n, constrained := 1+rng.IntN(6), k%2 == 0
		g, h := randomQuadratic(rng, n, constrained)
		if rows.Reset(n); constrained {
			around(&rows, rng, make([]float64, n))
		} else if k%5 == 0 {
			clear(g) // the hard case
		}
		s, u, near := make([]float64, n), make([]float64, n), make([]float64, n)
		if !solver.Solve(s, g, h, 1, &rows) || dense.Norm(s) > 1+1e-8 {
			t.Fatalf("case %d: no solution in the ball: %v", k, s)
		}
		checkRows(t, &rows, s, solver.Active)
		value := func(v []float64) float64 { return dense.Dot(g, v) + h.Form(v)/2 }
		for range 100 {
			dense.RandomUnit(u, rng)
			floats.Scale(math.Sqrt(rng.Float64()), u)
			if rows.Nearest(near, u) == Solved && value(near) < value(s)-0.05*math.Abs(value(s))-1e-8 {
				t.Fatalf("case %d: %v gives %g, below the solution's %g", k, near, value(near), value(s))
			}
		}
	}
}

func TestTrustIsExactOnAFaceWhereTheHessianIsIndefiniteOffIt(t *testing.T) {
	var solver Trust
	var rows Polyhedron
	rows.Reset(2)
	rows.Add([]float64{-1, 0}, 0)
	rows.Add([]float64{1, 0}, 0)
	s := make([]float64, 2)
	ok := solver.Solve(s, []float64{3, -1}, &dense.Matrix{Rows: 2, Cols: 2, Data: []float64{-50, 0, 0, 4}}, 1, &rows)
	if !ok || !floats.EqualApprox(append(s, solver.Multipliers...), []float64{0, 0.25, 3}, 1e-12) {
		t.Errorf("step %v, multipliers %v", s, solver.Multipliers)
	}
}

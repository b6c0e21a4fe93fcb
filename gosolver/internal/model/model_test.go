package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const n = 3

var truth = Quadratic{
	Slope:   []float64{1, -2, 0.5},
	Hessian: dense.Matrix{Rows: n, Cols: n, Data: []float64{4, 1, 0, 1, 3, -1, 0, -1, 2}},
}

func zero() *Quadratic {
	q := new(Quadratic)
	q.Reset(n)
	return q
}

// sample returns points in the unit ball and the values of f there.
func sample(rng *rand.Rand, count int, f func([]float64) float64) (points dense.Matrix, values []float64) {
	points.Reset(count, n)
	for i := range count {
		dense.RandomUnit(points.Row(i), rng)
		floats.Scale(math.Cbrt(rng.Float64()), points.Row(i))
		values = append(values, f(points.Row(i)))
	}
	return points, values
}

func factored(t *testing.T, points dense.Matrix, room int) *Kernel {
	t.Helper()
	k := &Kernel{Points: points}
	k.Variables.Reset(n, n).AddDiagonal(1)
	if !k.Factor(make([]float64, points.Rows), 0, room) {
		t.Fatal("the kernel has no factor")
	}
	return k
}

func miss(q *Quadratic) float64 {
	return floats.Distance(q.Slope, truth.Slope, 2) + floats.Distance(q.Hessian.Data, truth.Hessian.Data, 2)
}

func TestKernelRecoversAQuadratic(t *testing.T) {
	points, values := sample(rand.New(rand.NewPCG(1, 1)), 25, truth.Change)
	q := zero()
	if warp := factored(t, points, 0).Fit(q, values, true, 1); warp != 0 || miss(q) > 1e-3 {
		t.Errorf("warp %g, error %g", warp, miss(q))
	}
}

func TestKernelWarpsTheSquareOfAQuadratic(t *testing.T) {
	const want = leastWarp * warpRatio
	points, values := sample(rand.New(rand.NewPCG(2, 2)), 25, func(u []float64) float64 {
		p := truth.Change(u)
		return p + want*p*p/2
	})
	q := zero()
	if warp := factored(t, points, 0).Fit(q, values, true, 1); math.Abs(float64(warp)-want) > 1e-12 || miss(q) > 1e-3 {
		t.Errorf("warp %g, error %g", warp, miss(q))
	}
}

func TestKernelKeepsWhatPointsOnALineCannotChange(t *testing.T) {
	points := dense.Matrix{Rows: 4, Cols: n, Data: []float64{1, 0, 0, 1, 0, 0, -1, 0, 0, 0.5, 0, 0}}
	q := zero()
	q.AddScaled(1, &truth)
	if factored(t, points, 0).Fit(q, []float64{3, 3, 1, 1}, false, 1); miss(q) > 1e-6 {
		t.Errorf("the model moved by %g", miss(q))
	}
}

func TestAddedPointsAreInterpolatedUntilThereIsNoRoom(t *testing.T) {
	points, values := sample(rand.New(rand.NewPCG(3, 3)), 5, truth.Change)
	k, q, origin, u := factored(t, points, 1), zero(), make([]float64, n), []float64{0.1, 0.2, -0.3}
	k.Fit(q, values, false, 1)
	var response Quadratic
	before := truth.Change(u) - q.Change(u)
	if !k.Add(&response, u, origin, 0) {
		t.Fatal("no room for the first point")
	}
	if q.AddScaled(before, &response); math.Abs(truth.Change(u)-q.Change(u)) > 0.1*math.Abs(before) {
		t.Errorf("the miss went from %g to %g", before, truth.Change(u)-q.Change(u))
	}
	if k.Add(&response, []float64{0.3, 0, 0}, origin, 0) {
		t.Error("room for a second point")
	}
}

func TestRegressionAveragesNoiseAndSetsACubicAside(t *testing.T) {
	const count, deviation = 4000, 0.1
	rng := rand.New(rand.NewPCG(4, 4))
	points, values := sample(rng, count, func(u []float64) float64 {
		return 7 + truth.Change(u) + 0.5*u[0]*u[0]*u[0] + deviation*rng.NormFloat64()
	})
	var r Regression
	q := zero()
	if !r.Factor(&points, slices.Repeat([]float64{1}, count), 0.01) {
		t.Fatal("no factor")
	}
	r.Fit(q, &points, values)
	residual := dense.Norm(r.Residuals) / math.Sqrt(count)
	if miss(q) > 0.1 || math.Abs(q.Value-7) > 0.02 || math.Abs(residual/deviation-1) > 0.05 {
		t.Errorf("error %g, value %g, residual %g", miss(q), q.Value, residual)
	}
}

func TestChangesOfVariablesKeepValues(t *testing.T) {
	q, shift, v := zero(), []float64{0.3, -1, 2}, []float64{1, 2, 3}
	m := dense.Matrix{Rows: n, Cols: n, Data: []float64{1, 2, 0, 0, 1, -1, 3, 0, 1}}
	q.AddScaled(1, &truth)
	q.Shift(shift)
	q.Scale(0.5)
	q.Transform(&m, new(dense.Matrix))
	u := slices.Clone(shift)
	if m.AddRows(u, 0.5, v); math.Abs(q.Value+q.Change(v)-truth.Change(u)) > 1e-12 {
		t.Errorf("got %g, want %g", q.Value+q.Change(v), truth.Change(u))
	}
}

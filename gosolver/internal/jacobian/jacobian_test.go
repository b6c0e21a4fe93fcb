package jacobian

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
)

// meter returns a meter of f at y, within lower bounds and rows.
func meter(t *testing.T, f func(y []float64) []float64, y []float64, lower float64, rows ...region.Row) *Meter {
	n := len(y)
	within := region.New(region.Spec{Lower: slices.Repeat([]float64{lower}, n),
		Upper: slices.Repeat([]float64{math.Inf(1)}, n), Rows: rows}, y, func() {})
	return &Meter{Region: within, At: eval.Point{Y: y, R: f(y)}, Evaluate: func(requests []eval.Request) {
		for i, r := range requests {
			if requests[i].R = f(r.Y); !within.Inside(r.Y) {
				t.Errorf("%v is not feasible", r.Y)
			}
		}
	}}
}

// wantSlopes checks l against the Jacobian whose rows are given.
func wantSlopes(t *testing.T, l *eval.Linearization, tolerance float64, rows ...[]float64) {
	t.Helper()
	if l == nil {
		t.Fatal("no Jacobian")
	}
	var moves, inverse dense.Matrix
	if moves.Copy(&l.Moves); !inverse.Inverse(&moves, func() {}) {
		t.Fatal("the moves are no basis")
	}
	moves.Mul(&inverse, &l.Changes)
	inverse.Transpose(&moves)
	if want := slices.Concat(rows...); !floats.EqualApprox(inverse.Data, want, tolerance) {
		t.Errorf("got %v, want %v", inverse.Data, want)
	}
}

func curved(y []float64) []float64 {
	return []float64{math.Exp(y[0] - y[1]), y[0] * y[1], math.Sin(y[1] - 1)}
}

var curvedSlopes = [][]float64{{1, -1}, {1, 1}, {0, 1}}

func TestDifferencesStayFeasible(t *testing.T) {
	wedge := []region.Row{{A: []float64{1, -2}, Lower: math.Inf(-1), Upper: -1},
		{A: []float64{-2, 1}, Lower: math.Inf(-1), Upper: -1}}
	for _, m := range []*Meter{
		meter(t, curved, []float64{1, 1}, 0), meter(t, curved, []float64{1, 1}, 1),
		meter(t, curved, []float64{1, 1}, 0, wedge...),
	} {
		wantSlopes(t, m.Sharpen(m.Gather(m.Axes([]float64{1, 1}))), 1e-7, curvedSlopes...)
	}
}

func TestDifferencesSizeThemselves(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	noisy := meter(t, func(y []float64) []float64 {
		r := curved(y)
		for i := range r {
			r[i] += 1e-7 * rng.NormFloat64()
		}
		return r
	}, []float64{1, 1}, 0)
	wantSlopes(t, noisy.Gather(noisy.Axes([]float64{1, 1})), 2e-3, curvedSlopes...)

	const date = 1.7e9
	peak := meter(t, func(y []float64) []float64 { return []float64{math.Exp(-(y[0] - date) * (y[0] - date))} },
		[]float64{date + 1}, 0)
	wantSlopes(t, peak.Gather(peak.Axes([]float64{date})), 1e-5, []float64{-2 / math.E})

	fenced := meter(t, func(y []float64) []float64 {
		if y[0] > 1 {
			return nil
		}
		return curved(y)
	}, []float64{1, 1}, 0)
	wantSlopes(t, fenced.Gather(fenced.Axes([]float64{1, 1})), 1e-7, curvedSlopes...)
}

func TestWideDifferencesFindTheScaleUnderNoise(t *testing.T) {
	const date, noise = 59000.0, 1e-3
	rng := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		f        func(d, at float64) float64
		y, slope float64 // at each residual's place, the slope is this times the cosine
	}{
		"many periods": {func(y, at float64) float64 { return math.Sin(y - date + at) }, date, 1},
		"a large unit": {func(y, at float64) float64 { return 1e-9 * y * math.Cos(at) }, 1, 1e-9},
		"a float32":    {func(y, at float64) float64 { return math.Sin(float64(float32(y)) - date + at) }, date, 1},
	} {
		m := meter(t, func(y []float64) (r []float64) {
			for at := range 20 {
				r = append(r, c.f(y[0], float64(at))+noise*rng.NormFloat64())
			}
			return r
		}, []float64{c.y}, math.Inf(-1))
		m.Noise = func(float64) float64 { return noise * math.Sqrt(20) }
		w := m.Wide([]float64{c.y})
		for at, change := range w.Changes.Row(0) {
			if got := change / w.Moves.Data[0] / c.slope; math.Abs(got-math.Cos(float64(at))) > 0.05 {
				t.Errorf("%s: residual %d has the slope %g, not %g", name, at, got, math.Cos(float64(at)))
			}
		}
	}
}

func TestFromPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	at := eval.Point{Y: []float64{1, 1}, R: curved([]float64{1, 1})}
	var points []eval.Point
	for range 30 {
		y := []float64{1 + 0.05*rng.NormFloat64(), 1 + 0.05*rng.NormFloat64()}
		points = append(points, eval.Point{Y: y, R: curved(y)})
	}
	if wantSlopes(t, FromPoints(at, points, 0), 1e-4, curvedSlopes...); FromPoints(at, points[:1], 0) != nil {
		t.Error("one point gave two slopes")
	}
}

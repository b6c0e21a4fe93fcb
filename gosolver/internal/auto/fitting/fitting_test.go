package fitting

import (
	"math"
	"math/rand/v2"
	"testing"

	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/residual"
	"gosolver/gosolver/internal/auto/rig"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/loss"
)

// bench evaluates residuals in place of a gate.
type bench struct {
	Parts
	f     func(y []float64) []float64
	calls int
}

func (b *bench) BatchSize() int       { return 1 }
func (b *bench) Flight() *eval.Flight { return nil }

func (b *bench) Evaluate(requests []eval.Request) {
	for i := range requests {
		r := &requests[i]
		r.R, b.calls = b.f(r.Y), b.calls+1
		r.F = b.Loss.Cost(r.R)
	}
}

// probed returns the parts around y after the first probes.
func probed(f func(y []float64) []float64, width float64, y ...float64) *bench {
	r, of := rig.New(rig.Setup{F: rig.Bowl, At: y, Width: width}), &loss.Loss{Name: loss.Linear}
	r.Frame.At.R = f(y)
	r.Frame.At.F = of.Cost(r.Frame.At.R)
	models := residual.New(r.Frame, r.Merit, of, noise.New(-1, 0))
	b := &bench{f: f}
	b.Parts = Parts{Frame: r.Frame, Rows: r.Rows, Group: sample.New(b, r.Frame, r.Level, models), Judge: r.Judge,
		Merit: r.Merit, Level: r.Level, Loss: of, Models: models, Planner: residual.NewPlanner(r.Rows, models),
		Rand: r.Rand}
	Probe(b.Parts, false)
	models.Fit()
	return b
}

// line has 200 residuals, each passed through spoil, and its minimum at (1, 2).
func line(spoil func(r float64) float64) func(y []float64) []float64 {
	return func(y []float64) (r []float64) {
		for i := range 200 {
			r = append(r, spoil(y[0]-1+(y[1]-2)*float64(i/2)/50+float64(1-i%2*2)*(1+float64(i/2)/77)))
		}
		return r
	}
}

func exact(r float64) float64 { return r }

func TestProbesTakeOnePointForEachVariableAndFindTheScaleOfADate(t *testing.T) {
	if b := probed(line(exact), 0.3, 0, 0); b.calls != 2 {
		t.Errorf("%d probes", b.calls)
	}
	const date = 1.7e9
	b := probed(func(y []float64) []float64 { return []float64{math.Exp(-(y[0] - date) * (y[0] - date))} }, date/5,
		date+1)
	if width := b.Frame.Widths[0]; width > 10 || width < 0.01 {
		t.Errorf("the width is %g", width)
	}
}

func TestTheListenerMeasuresNoiseAndRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for want, spoil := range map[float64]func(float64) float64{
		0:                    exact,
		1e-4:                 func(r float64) float64 { return r + 1e-4*rng.NormFloat64() },
		1e-3 / math.Sqrt(12): func(r float64) float64 { return math.Round(r*1e3) / 1e3 },
	} {
		b := probed(line(spoil), 0.3, 0, 0)
		(&Listener{Parts: b.Parts}).Hears(0)
		if got := b.Models.Noise.At(dense.Norm(b.Frame.At.R)) / math.Sqrt(200); math.Abs(got-want) > 0.25*want {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}

func TestDifferencesConfirmOnlyTheMinimum(t *testing.T) {
	for y, want := range map[float64]judge.Outcome{2: judge.Converged, 2.001: judge.Resumed} {
		b := probed(line(exact), 0.3, 1, y)
		c := Confirmer{Parts: b.Parts, Evaluate: b.Evaluate, Keep: func(*eval.Linearization) {}}
		if got, _ := c.Check(); got != want {
			t.Errorf("at %g: got %v", y, got)
		}
	}
}

func TestRipplesAreNoiseAndCurvatureIsNot(t *testing.T) {
	for size, want := range map[float64]bool{0: false, 1e-3: true} {
		b := probed(line(func(r float64) float64 { return math.Sinh(r) + size*math.Sin(3e4*r) }), 0.3, 1, 2)
		c := Confirmer{Parts: b.Parts, Listener: &Listener{Parts: b.Parts}, Evaluate: b.Evaluate}
		c.Keep = func(*eval.Linearization) {}
		if c.Check(); c.Rough(false) != want {
			t.Errorf("ripples of size %g are not taken for what they are", size)
		}
	}
}

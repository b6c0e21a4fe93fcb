package step

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/testcase"
)

func TestMain(m *testing.M) { testcase.Main(m, 300) }

// walk calls test with a walk at the projection of x0.
func walk(t interface{ Fatal(...any) }, spec region.Spec, x0 []float64, f func([]float64) float64, test func(*Walk)) {
	gate := eval.New(context.Background(), eval.Config{X0: x0, Spec: spec, Target: math.Inf(-1),
		MaxFev: 1000, MaxIter: 1000, MaxHistory: 1000, BatchSize: 1,
		Evaluate: func(b *eval.Batch) error { return b.Tell(0, f(b.X(0)), nil) }})
	r, _ := gate.Run(func() string {
		test(NewWalk(&Run{Gate: gate, Rand: rand.New(rand.NewPCG(1, 1))}, gate.Start()))
		return ""
	})
	if r.Reason != stop.Converged {
		t.Fatal(r.Message)
	}
}

// At any point of the boundary, the differences must predict a linear function along every feasible move.
// The exception is a strip thinner than their steps, in which rounding sets the accuracy.
func TestDifferencesOnTheBoundary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := testcase.Draw(t, true, true)
		slopes, worst := c.Around(make([]float64, len(c.Point)), 1/c.Size/c.Size), 0.0
		f := func(x []float64) float64 { return dense.Dot(slopes, floats.SubTo(make([]float64, len(x)), x, c.Point)) }
		walk(t, c.Spec(), c.Around(c.Point, 3), f, func(w *Walk) {
			var d Differences
			g, y := make([]float64, len(w.Y)), make([]float64, len(w.Y))
			d.Choose(w, 1)
			d.Gradient(g, w)
			if len(d.axes) > 0 && d.room.Center(y, d.axes) < 1 {
				return
			}
			for range 5 {
				w.Region.Reduce(y, c.Around(c.Point, 1))
				w.Region.Restore(y)
				worst = max(worst, math.Abs(w.Value("check", y)-w.F-dense.Dot(g, floats.SubTo(y, y, w.Y))))
			}
		})
		if worst > 1e-2 {
			t.Fatalf("the gradient misses a change of the value by %g", worst)
		}
	})
}

func TestNewtonDescendsWhereTheEuclideanProjectionDoesNot(t *testing.T) {
	spec := region.Spec{Lower: []float64{0, math.Inf(-1)}, Upper: []float64{math.Inf(1), math.Inf(1)}}
	hessian, d := BFGS{}, make([]float64, 2)
	hessian.Reset(2, func(int) float64 { return 1 })
	hessian.Update([]float64{1.9, 1.9}, []float64{1, 1}) // the inverse becomes [1 0.9; 0.9 1]
	hessian.Update([]float64{0.1, -0.1}, []float64{1, -1})
	walk(t, spec, []float64{0, 0}, floats.Sum,
		func(w *Walk) { new(Newton).Direction(d, w, &hessian, []float64{1, -0.1}) })
	if want := []float64{0, 0.1 * (1 - 0.81)}; !floats.EqualApprox(d, want, 1e-12) {
		t.Errorf("got %v, want %v", d, want)
	}
}

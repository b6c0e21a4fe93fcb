package surrogate_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/rig"
	"gosolver/gosolver/internal/region"
)

// graded returns a rig whose models have had some fits to a function that is quadratic in log y[0] and y[1].
func graded(rows ...region.Row) *rig.Rig {
	r := rig.New(rig.Setup{At: []float64{1, 0}, Width: 0.3, Rows: rows, F: func(y []float64) float64 {
		return math.Pow(math.Log(y[0])+y[1], 2) + 0.3*math.Pow(y[1]-0.1, 2)
	}})
	r.Scatter(20)
	for range 12 {
		r.Models.Fit()
	}
	return r
}

func TestFitsFindTheScaleOnWhichTheFunctionIsQuadratic(t *testing.T) {
	if rates := graded().Frame.Grading; !floats.EqualApprox(rates, []float64{1, 0}, 0.05) {
		t.Errorf("the rates are %v", rates)
	}
}

func TestTheModelKeepsItsCurvatureWhenTheScalesAreMadeEven(t *testing.T) {
	r := graded()
	r.Frame.MoveTo(r.Point(1, 0.2))
	r.Models.Ungrade()
	// At y[0] = 1 the second derivative along it is 2 - 2 y[1].
	if bend := r.Models.Of[0].Hessian.Row(0)[0] / 0.3 / 0.3; len(r.Frame.Grading) > 0 || math.Abs(bend-1.6) > 0.05 {
		t.Errorf("a curvature of %g, with the rates %v", bend, r.Frame.Grading)
	}
}

func TestScalesStayEvenBesideARow(t *testing.T) {
	if rates := graded(region.Row{A: []float64{1, 1}, Lower: math.Inf(-1), Upper: 5}).Frame.Grading; len(rates) > 0 {
		t.Errorf("the rates are %v", rates)
	}
}

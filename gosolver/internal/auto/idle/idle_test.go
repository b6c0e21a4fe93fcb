package idle_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/idle"
	"gosolver/gosolver/internal/auto/rig"
)

// watch returns the variables of a model that depends on the first coordinate only, after both have moved by 1.
func watch() (*frame.Frame, *idle.Variables) {
	r := rig.New(rig.Setup{F: func(y []float64) float64 { return y[0] }, At: []float64{0, 0}})
	r.Frame.MoveTo(r.Point(1, 1))
	r.Models.Forget()
	r.Models.Of[0].Slope = []float64{1, 0.01}
	return r.Frame, idle.New(r.Frame, &r.Models.Of, func(i int) bool { return i == 1 })
}

// shown returns the effects of that model, where a slope below doubt is none.
func shown(doubt float64, sure bool) idle.Effect {
	return func(u []float64) (float64, bool) { return math.Abs(u[0]+0.01*u[1]) / doubt, sure }
}

func TestAStepLeadsHomeAlongAnIdleVariable(t *testing.T) {
	_, v := watch()
	step := []float64{-0.6, 0.8}
	if v.Hold(step, shown(0.1, true)); !floats.EqualApprox(step, []float64{-0.6, -1}, 1e-12) {
		t.Errorf("the step is %v", step)
	}
	step[1] = 0.8
	if v.Hold(step, shown(0.1, false)); math.Abs(step[1]) > 1e-12 {
		t.Errorf("a variable that may yet show an effect was moved: %v", step)
	}
	step[1] = 0.8
	if v.Hold(step, shown(0.001, true)); step[1] != 0.8 {
		t.Errorf("a variable with a clear slope was held: %v", step)
	}
}

func TestOnlyTheIdleVariableIsRestrained(t *testing.T) {
	f, v := watch()
	f.Scale(100)
	if v.Restrain(10); f.Metric.Extent(0) != 100 || f.Metric.Extent(1) > v.Widest(1) {
		t.Errorf("the extents are %g and %g", f.Metric.Extent(0), f.Metric.Extent(1))
	}
}

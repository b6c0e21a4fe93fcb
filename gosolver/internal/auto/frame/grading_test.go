package frame_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/rig"
)

func TestEveryChangeHasAPlaceOnAGradedScale(t *testing.T) {
	g := frame.Grading{0.5, -2, 0}
	for i := range g {
		last := math.Inf(-1)
		for _, change := range []float64{-1e6, -50, -2, -0.1, 1e-12, 0.4, 0.5, 50, 1e6} {
			counted := g.In(i, change)
			if back := g.Out(i, counted); !(counted > last) || math.Abs(back/change-1) > 1e-12 {
				t.Errorf("scale %d: %g counts as %g, and comes back as %g", i, change, counted, back)
			}
			last = counted
		}
	}
}

func TestAGradedScaleStaysInPlaceWhenTheCentreMoves(t *testing.T) {
	r := rig.New(rig.Setup{F: rig.Bowl, At: []float64{2, 1}})
	f, u := r.Frame, make([]float64, 2)
	f.Grading = frame.Grading{0.5, 0} // twice the logarithm of the first coordinate
	f.MoveTo(r.Point(6, 3))
	if f.Offset(u, []float64{3, 0}); !floats.EqualApprox(u, []float64{2 * math.Log(0.5), -3}, 1e-12) {
		t.Errorf("the move is %v", u)
	}
}

func TestAConfinedMoveEndsOnTheBoundOfAGradedScale(t *testing.T) {
	r := rig.New(rig.Setup{F: rig.Bowl, At: []float64{2}, Lower: []float64{1.5}, Upper: []float64{9}})
	r.Frame.Grading = frame.Grading{0.5}
	u, y := []float64{-1}, []float64{0}
	r.Rows.GatherFenced(1)
	r.Rows.Confine(r.Frame.At.Y, u)
	if r.Frame.Point(y, u); math.Abs(y[0]-1.5) > 1e-12 {
		t.Errorf("it ends at %g", y[0])
	}
}

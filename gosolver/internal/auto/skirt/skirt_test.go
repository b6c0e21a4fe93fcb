package skirt

import (
	"math"
	"testing"

	"gosolver/gosolver/internal/auto/rig"
	"gosolver/gosolver/internal/eval"
)

func TestAFlagIsToldFromAConstraintWithValues(t *testing.T) {
	flags := NewFlags(eval.Limits{Lower: rig.All(4, math.Inf(-1)), Upper: make([]float64, 4)}, 2)
	for _, v := range []float64{-4, -3, -2, -1, 1, 2} {
		flags.Observe([]float64{v, max(0, math.Copysign(1, v)), max(0, v), -0.37})
	}
	if flags.Is(0) || !flags.Is(1) || !flags.Is(2) || !flags.Evident() {
		t.Errorf("%+v", flags.of)
	}
	flags.Observe([]float64{0, -0.5, -0.5, -0.37})
	if flags.Is(1) || flags.Is(2) || flags.Evident() {
		t.Errorf("after a third value, %+v", flags.of)
	}
}

func TestACornerGetsTwoWallsAndAStrayCrashNone(t *testing.T) {
	var good [][]float64
	bad := [][]float64{{-0.5, -0.5}}
	for _, v := range []float64{0, -0.3, -1, -2} {
		good = append(good, []float64{0, v}, []float64{v, 0}, []float64{v, v})
		bad = append(bad, []float64{0.05, v - 0.1}, []float64{v - 0.1, 0.05})
	}
	walls := new(divider).divide(good, bad, mostWalls)
	if len(walls) != 2 || walls[0].Slope[0] < 0.99 || walls[1].Slope[1] < 0.99 {
		t.Errorf("the walls are %+v", walls)
	}
}

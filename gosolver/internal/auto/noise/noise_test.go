package noise_test

import (
	"math"
	"testing"

	"gosolver/gosolver/internal/auto/noise"
)

func TestTheLikelierLawIsChosen(t *testing.T) {
	constant, relative := noise.New(-1, 0), noise.New(-1, 0)
	for _, f := range []float64{1, 10, 100, 1000} {
		constant.Add(f, 0.01)
		relative.Add(f, 0.01*f)
	}
	if got := constant.At(5e4); math.Abs(got-0.01) > 1e-12 {
		t.Errorf("constant noise of 0.01 became %g", got)
	}
	if got := relative.At(-5e4); math.Abs(got-500) > 1e-9 {
		t.Errorf("relative noise of 500 became %g", got)
	}
}

func TestADeclaredLevelStands(t *testing.T) {
	if l := noise.New(0.5, 0); !l.Declared || !l.Found() || l.At(7) != 0.5 {
		t.Errorf("%+v", l)
	}
	if l := noise.New(0, 0); !l.Declared || l.Found() {
		t.Errorf("%+v", l)
	}
}

func TestNoiseThatGrowsWithTheValueMayLevelOff(t *testing.T) {
	l := noise.New(-1, 0)
	for _, f := range []float64{1e4, 1e3, 100, 10, 1, 0.1, 0.01, 0.02, 0.01} {
		l.Add(f, math.Hypot(0.01, 0.05*f))
	}
	if far, near := l.At(1e3), l.At(0); math.Abs(far/50-1) > 0.5 || math.Abs(near/0.01-1) > 0.5 {
		t.Errorf("%g far away, and %g at 0", far, near)
	}
}

func TestReadingsFromALouderPlaceAreDropped(t *testing.T) {
	l := noise.New(-1, 0)
	for _, deviation := range []float64{5, 5, 5, 5, 0.01, 0.01, 0.01, 0.01} {
		l.Add(100, deviation)
	}
	if got := l.At(100); math.Abs(got-0.01) > 1e-12 {
		t.Errorf("the level is %g", got)
	}
}

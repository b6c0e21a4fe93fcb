package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	kinkGrowth = 1.25 // of the curvature in a halving: 2 for a kink at a sample, at least 4/3 for one between
	cuspGrowth = 1.9  // a cusp in the middle bends its neighbours too, but grows at least as fast as a kink
	kinkAlone  = 0.1  // at a kink one second difference is below this share of the largest; in a steep bowl none is
)

// stencil is five evenly spaced points on a line, at the moves middle + (k/2 - 1) half from the centre.
type stencil struct {
	*search
	middle, half []float64
	values       [5]float64 // of the Lagrangian
	best         eval.Point
}

// findKink halves the spacing of second differences along a direction twice, closing in on the largest. Curvature
// settles where the function is smooth, and doubles with each halving at a kink.
func (s *search) findKink(direction []float64) bool {
	t := s.newStencil(direction)
	defer func() { s.moveTo(t.best) }()
	t.fill(0, 1, 2, 3, 4)
	for k := range s.asked() {
		s.remember(s.answer(k))
	}
	place, grows, _ := t.sharpest()
	if !grows {
		return false
	}
	dense.AddScaled(t.middle, float64(place-2)/2, t.half)
	floats.Scale(0.5, t.half)
	t.values[0], t.values[2], t.values[4] = t.values[place-1], t.values[place], t.values[place+1]
	t.fill(1, 3)
	_, grows, alone := t.sharpest()
	return grows && alone
}

// newStencil spans the feasible moves nearest to the direction and to its negative.
func (s *search) newStencil(direction []float64) *stencil {
	t := &stencil{search: s, middle: slices.Clone(direction), half: slices.Clone(direction), best: clonePoint(s.at)}
	ahead, behind := t.middle, t.half
	floats.Scale(-1, behind)
	s.gatherRowsAndWall(1)
	s.confine(s.at.Y, ahead)
	s.confine(s.at.Y, behind)
	for i := range direction {
		t.middle[i], t.half[i] = (ahead[i]+behind[i])/2, (ahead[i]-behind[i])/2
	}
	return t
}

func (t *stencil) fill(places ...int) {
	t.begin(t.at.Y)
	for _, k := range places {
		t.ask("kink test", floats.AddScaledTo(t.u, t.middle, float64(k-2)/2, t.half))
	}
	t.evaluate()
	for i, k := range places {
		p := t.answer(i)
		if t.values[k] = t.lagrangianChange(p); t.merit.fall(t.best, p) > 0 {
			copyPoint(&t.best, p)
		}
	}
}

// sharpest returns the place of the largest second difference, whether that shows clearly more curvature than the whole
// stencil does, and whether it stands alone.
func (t *stencil) sharpest() (place int, grows, alone bool) {
	v, most, least := t.values, 0.0, math.Inf(1)
	for k := 1; k <= 3; k++ {
		bend := math.Abs(v[k-1] - 2*v[k] + v[k+1])
		if least = min(least, bend); bend > most {
			place, most = k, bend
		}
	}
	visible := dense.Finite(v[:]...) && most > 100*t.rounding()+10*t.noise.at(t.at.F)
	growth := most / (math.Abs(v[0]-2*v[2]+v[4]) / 4)
	return place, visible && growth >= kinkGrowth, least <= kinkAlone*most || place == 2 && growth >= cuspGrowth
}

package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

const (
	plateauStride = 4.0 // a poll that finds all values equal is repeated this much further out,
	plateauLooks  = 3   // up to this many polls in all
	rayStride     = 2.0 // the ray through each poll point is followed by this factor at a time,
	raySteps      = 4   // at most this often,
	rayPower      = 1.8 // while f rises more slowly than this power of the distance, as it does toward a crest
)

// lookAround polls at the starting scale and beyond, since a better minimum may lie close by. It reports whether it has
// moved the centre to a clearly better point, and otherwise leaves the metric and the models as they were.
func (s *search) lookAround() bool {
	// If the last look has led nowhere better, the next would do the same. Under noise it would only draw again.
	if s.looked.Y != nil && (s.noise.found() || s.advance(s.looked, s.at) <= s.clearly()) {
		return false
	}
	before, models := s.metric.clone(), s.models
	s.models, s.looked = make([]model.Quadratic, len(models)), clonePoint(s.at)
	if s.merit.Violation(s.at.C) > s.merit.Tolerance {
		// Widths that suit f may be too small to move the constraints at all.
		for i, width := range s.widths {
			s.widths[i] = max(width, s.plainWidth(i))
		}
	}
	s.poll()
	ends := s.answers()
	for stride := 0; !s.takeAdvance(); stride++ {
		if stride == raySteps {
			s.metric, s.models = before, models
			s.outdate()
			return false
		}
		ends = s.followRays(ends)
	}
	clear(s.merit.scales)
	s.merit.penalty = 0
	return true
}

// advance is the gain from one point to another far from it. The penalty holds only near the centre, so here feasibility
// comes first.
func (s *search) advance(from, to eval.Point) float64 {
	const clearShare = 0.99
	before, after := s.merit.Infeasibility(from.C), s.merit.Infeasibility(to.C)
	switch {
	case !failed(to) && after < clearShare*before:
		return math.Inf(1)
	case after > s.merit.Tolerance:
		return math.Inf(-1)
	}
	return from.F - to.F
}

// clearly returns the least gain that neither rounding nor noise explains.
func (s *search) clearly() float64 { return 1e3*s.rounding() + rejectLevel*s.blur() }

func (s *search) answers() (points []eval.Point) {
	for k := range s.asked() {
		points = append(points, clonePoint(s.answer(k)))
	}
	return points
}

// takeAdvance moves to the best point of the group, if that is clearly better than the centre.
func (s *search) takeAdvance() bool {
	best := s.at
	for k := range s.asked() {
		if p := s.answer(k); s.advance(s.at, p) > s.clearly() && s.advance(best, p) > 0 {
			best = p
		}
	}
	moved := !floats.Equal(best.Y, s.at.Y)
	if moved {
		s.moveTo(best)
	}
	return moved
}

// poll samples the axes and two diagonals at the starting scale, or further out on a plateau.
func (s *search) poll() {
	for look := 1; ; look++ {
		s.startOver()
		s.askAxes("poll")
		s.askDiagonals()
		s.sample()
		flat := true
		for i := range s.asked() {
			flat = flat && s.answer(i).F == s.at.F && floats.Equal(s.answer(i).C, s.at.C)
		}
		if !flat || look == plateauLooks {
			return
		}
		floats.Scale(plateauStride, s.widths)
	}
}

// askDiagonals adds both ends of a random diagonal and of its mirror image, since the axes alone miss a saddle.
func (s *search) askDiagonals() {
	if s.n == 1 {
		return
	}
	diagonal := make([]float64, s.n)
	for i := range diagonal {
		diagonal[i] = math.Copysign(1/math.Sqrt(float64(s.n)), s.Rand.Float64()-0.5)
	}
	s.gatherRows(s.at.Y, 1)
	for k := range 4 {
		if floats.Scale(-1, diagonal); k == 2 {
			diagonal[0] *= -1
		}
		copy(s.u, diagonal)
		s.confine(s.at.Y, s.u)
		s.ask("poll", s.u)
	}
}

// followRays samples one stride further from the centre through each of the ends, and returns those worth following.
func (s *search) followRays(ends []eval.Point) (further []eval.Point) {
	ends = slices.DeleteFunc(ends, func(p eval.Point) bool {
		return s.merit.Violation(p.C) > s.merit.Infeasibility(s.at.C)
	})
	s.begin(s.at.Y)
	for _, end := range ends {
		s.metric.offset(s.u, s.at.Y, end.Y)
		floats.Scale(rayStride, s.u)
		s.ask("poll", s.u)
	}
	s.sample()
	for k, p := range s.answers() {
		parabola := math.Pow(rayStride, rayPower) * (ends[k].F - s.at.F + 2*s.blur())
		if p.F-s.at.F < parabola && !floats.Equal(p.Y, ends[k].Y) {
			further = append(further, p)
		}
	}
	return further
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/eval"
)

const (
	plateauStride = 4.0 // a poll that finds all values equal is repeated this much further out,
	plateauLooks  = 3   // up to this many polls in all
	rayStride     = 2.0 // the ray through each poll point is followed by this factor at a time,
	raySteps      = 4   // at most this often,
	rayPower      = 1.8 // while f rises more slowly than this power of the distance, as it does toward a crest
)

// lookAround polls at the starting scale and beyond, since a better minimum may lie close by, and reports whether it
// has moved the centre to a better point. In a quadratic bowl it takes 4 n evaluations.
func (s *search) lookAround() bool {
	minimum := clonePoint(s.at)
	gained := func() bool { return s.takeBest() >= 0 && s.merit.fall(minimum, s.at) > 1e3*s.rounding() }
	s.poll()
	var ends []eval.Point
	for k := range s.asked() {
		ends = append(ends, clonePoint(s.answer(k)))
	}
	for range raySteps {
		if gained() {
			return true
		}
		ends = s.followRays(ends)
	}
	return gained()
}

// poll samples the axes at the starting scale, or further out on a plateau.
func (s *search) poll() {
	for look := 1; ; look++ {
		s.startOver()
		s.sampleAxes("poll")
		flat := true
		for i := range s.asked() {
			flat = flat && s.gain(s.answer(i)) == 0
		}
		if !flat || look == plateauLooks {
			return
		}
		floats.Scale(plateauStride, s.widths)
	}
}

// followRays samples one stride further from the centre through each of the ends, and returns those worth following.
func (s *search) followRays(ends []eval.Point) (further []eval.Point) {
	s.begin(s.at.Y)
	for _, end := range ends {
		s.metric.offset(s.u, s.at.Y, end.Y)
		floats.Scale(rayStride, s.u)
		s.ask("poll", s.u)
	}
	s.sample()
	for k, end := range ends {
		if p := s.answer(k); s.gain(p) > math.Pow(rayStride, rayPower)*s.gain(end) && !floats.Equal(p.Y, end.Y) {
			further = append(further, clonePoint(p))
		}
	}
	return further
}

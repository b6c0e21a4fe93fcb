package auto

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

const (
	plainWidth = 0.3  // the width of a variable that starts at 0; one that starts merely near 0 may grow to it
	faint      = 1e-3 // a probe that changes f by less than this share of the others' changes was too short
	explosion  = 1e4  // probes that raise f by this many times that, on both sides, were too long
	probeTries = 8
)

// probe takes two points along each axis for the first model, and corrects the widths that they show to be wrong.
// Known points take its place if there are enough.
func (s *search) probe() (variation float64) {
	known := s.Known()
	for _, p := range known {
		s.remember(p)
	}
	s.remember(s.at)
	if s.pool.y.Rows > 2*s.n+1 {
		return 0
	}
	if s.BatchSize() > 2 {
		s.pollAxes("probe")
	}
	largest := math.Abs(s.at.F)
	for i := range s.n {
		if s.BatchSize() > 2 && s.wellProbed(i, largest) {
			continue
		}
		for range probeTries {
			change, factor := s.probeAxis(i, largest)
			if factor == 1 {
				largest = max(largest, min(change, largest/faint))
				variation = math.Hypot(variation, min(change, largest))
				break
			}
			s.widths[i] *= factor
			s.startOver()
		}
		s.report("")
	}
	return max(variation, s.fallen(), 1e-8*largest)
}

// wellProbed reports whether the batch of probes has shown nothing wrong with width i.
func (s *search) wellProbed(i int, largest float64) bool {
	if len(s.polled) == 0 {
		return false
	}
	change := min(math.Abs(s.polled[2*i]), math.Abs(s.polled[2*i+1]))
	most := max(math.Abs(s.polled[2*i]), math.Abs(s.polled[2*i+1]))
	return s.widening(i, most, largest) == 1 && change <= explosion*largest
}

// widening returns the factor for width i, whose probe changed f by change.
func (s *search) widening(i int, change, largest float64) float64 {
	room := min(plainWidth, (s.Region.YUpper[i]-s.Region.YLower[i])/4) / s.widths[i]
	if room < 3 || change > faint*largest || s.Options.Has("initial_step") {
		return 1
	}
	if change == 0 {
		return min(room, 1e6)
	}
	return min(room, max(10, 30*faint*largest/change))
}

// probeAxis goes one width along axis i, then another if that helped, else one back. It returns how much f changed,
// and a factor for the width if that needs another try.
func (s *search) probeAxis(i int, largest float64) (change, factor float64) {
	u, start := make([]float64, s.n), s.at.F
	s.gatherRows(s.at.Y, 2)
	sign := 1.0
	if forward := s.axisMove(u, i, 1); forward < 0.5 && s.axisMove(u, i, -1) > forward {
		sign = -1
	}
	s.axisMove(u, i, sign)
	change = math.Abs(s.try("probe", u).F - start)
	if factor = s.widening(i, change, largest); factor != 1 {
		return change, factor
	}
	// Nonlinear constraints have no scales yet, so no point can be called better.
	helped := len(s.at.C) == 0 && s.takeBest() >= 0
	if helped {
		s.gatherRows(s.at.Y, 2)
	} else {
		sign = -sign
	}
	if s.axisMove(u, i, sign) < 0.1 {
		if helped {
			return change, 1
		}
		s.axisMove(u, i, -sign/2)
	}
	least := min(change, math.Abs(s.try("probe", u).F-start))
	if len(s.at.C) == 0 {
		s.takeBest()
	}
	if !helped && least > explosion*largest && (largest > 0 || math.IsInf(least, 1)) {
		return change, 0.1
	}
	return change, 1
}

// axisMove sets u to the feasible move nearest to length times axis i, and returns how long that is.
func (s *search) axisMove(u []float64, i int, length float64) float64 {
	clear(u)
	u[i] = length
	s.confine(s.at.Y, u)
	return dense.Norm(u)
}

// pollAxes samples both ends of every axis at once, and reports whether that gained more than rounding.
func (s *search) pollAxes(name string) bool {
	s.gatherRows(s.at.Y, 1)
	s.begin(s.at.Y)
	u := make([]float64, s.n)
	for k := range 2 * s.n {
		s.axisMove(u, k/2, float64(1-k%2*2))
		s.ask(name, u)
	}
	s.sample()
	s.polled = s.polled[:0]
	for i := range s.asked() {
		s.polled = append(s.polled, s.answer(i).F-s.at.F)
	}
	before := clonePoint(s.at)
	return (len(s.at.C) == 0 || s.merit.penalty > 0) && s.takeBest() >= 0 && s.merit.fall(before, s.at) > 1e3*s.rounding()
}

package auto

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

const (
	plainWidth = 0.3  // the width of a variable that starts at 0; one that starts merely near 0 may grow to it
	faint      = 1e-3 // a probe that changes f by less than this share of the others' changes was too short
	explosion  = 1e4  // probes that raise f by this many times that, on both sides, were too long
	probeTries = 8
	// Up to this many variables the probes go from the best point so far. With more, the first slopes would be stale.
	mostWandering = 5
)

// probe takes two points along each axis for the first model, and corrects the widths that they show to be wrong.
// Known points take its place if there are enough. It returns about how much f varies over the widths.
func (s *search) probe() (variation float64) {
	for _, p := range s.Known() {
		s.remember(p)
	}
	s.fitWidths()
	if s.remember(s.at); s.pool.y.Rows > 2*s.n+1 {
		return 0
	}
	largest, changes := math.Abs(s.at.F), slices.Repeat([]float64{math.NaN()}, s.n)
	if s.BatchSize() > 2 {
		s.probeTogether(changes)
	}
	// The second pass is for the axes that only the later ones show to be faint.
	for k := range 2 * s.n {
		i := k % s.n
		for try := 0; try < probeTries && (math.IsNaN(changes[i]) || s.widening(i, changes[i], largest) != 1); try++ {
			var factor float64
			if math.IsNaN(changes[i]) {
				changes[i], factor = s.probeAxis(i, largest)
			} else {
				factor = s.widening(i, changes[i], largest)
			}
			if factor != 1 {
				s.rewiden(i, factor)
				changes[i] = math.NaN()
			}
			s.report("")
		}
		if change := min(changes[i], largest/faint); largest == 0 && dense.Finite(changes[i]) {
			largest = changes[i]
		} else if change > largest {
			largest = change
		}
	}
	for _, change := range changes {
		if change <= largest {
			variation = math.Hypot(variation, change)
		}
	}
	return max(variation, s.fallen(), 1e-8*largest)
}

// fitWidths cuts the widths along which the feasible set has far less room.
func (s *search) fitWidths() {
	const passes, cramped, deepest = 4, 0.1, 1e-3
	u := make([]float64, s.n)
	for pass, fits := 0, s.Region.Free(); pass < passes && !fits; pass++ {
		fits = true
		for i := range s.n {
			span := 0.0
			for length := 1.0; length >= -1 && span < cramped; length -= 2 {
				s.axisMove(u, i, length)
				span += math.Abs(u[i])
			}
			if span < cramped {
				s.rewiden(i, max(span, deepest))
				fits = false
			}
		}
	}
}

func (s *search) rewiden(i int, factor float64) {
	s.widths[i] *= factor
	s.metric.axes.Row(i)[i], s.metric.inverse.Row(i)[i] = s.widths[i], 1/s.widths[i]
	s.outdate()
}

// probeTogether takes all probes in one group, and sets the changes of the axes that did not explode.
func (s *search) probeTogether(changes []float64) {
	s.askAxes("probe")
	s.sample()
	for i := range changes {
		ahead, behind := math.Abs(s.answer(2*i).F-s.at.F), math.Abs(s.answer(2*i+1).F-s.at.F)
		if !exploded(min(ahead, behind), math.Abs(s.at.F)) {
			changes[i] = max(ahead, behind)
		}
	}
	s.takeProbe()
	s.report("")
}

// leastCut returns the smallest factor for a width whose probes exploded. A failure says nothing of how far off it is.
func leastCut(change float64) float64 {
	if math.IsInf(change, 1) {
		return 0.1
	}
	return 1e-3
}

func exploded(change, largest float64) bool {
	return change > explosion*largest && (largest > 0 || math.IsInf(change, 1))
}

// takeProbe moves to the best probe, where that is done at all, and reports whether it gained. Nonlinear constraints
// have no scales yet, so with them no point can be called better.
func (s *search) takeProbe() bool {
	return len(s.at.C) == 0 && s.n <= mostWandering && s.takeBest() >= 0
}

// plainWidth returns the width that variable i would have if it started at 0.
func (s *search) plainWidth(i int) float64 { return min(plainWidth, s.between(i)/4) }

// widening returns the factor for width i, whose probe changed f by change.
func (s *search) widening(i int, change, largest float64) float64 {
	room := s.plainWidth(i) / s.widths[i]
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
	sign := 1.0
	if forward := s.axisMove(u, i, 1); forward < 0.5 && s.axisMove(u, i, -1) > forward {
		sign = -1
	}
	s.axisMove(u, i, sign)
	change = math.Abs(s.try("probe", u).F - start)
	if factor = s.widening(i, change, largest); factor != 1 {
		return change, factor
	}
	helped := s.takeProbe()
	if !helped {
		sign = -sign
	}
	if s.axisMove(u, i, sign) < 0.1 {
		if helped {
			return change, 1
		}
		s.axisMove(u, i, -sign/2)
	}
	least := min(change, math.Abs(s.try("probe", u).F-start))
	if s.takeProbe(); !helped && exploded(least, largest) {
		return change, min(max(math.Sqrt(explosion*largest/least), leastCut(least)), 0.1)
	}
	return change, 1
}

// axisMove sets u to the feasible move nearest to length times axis i, and returns how long that is.
// The metric must be the diagonal one of the widths.
func (s *search) axisMove(u []float64, i int, length float64) float64 {
	clear(u)
	y, width := s.at.Y[i], s.widths[i]
	u[i] = min(max(length, (s.Region.YLower[i]-y)/width), (s.Region.YUpper[i]-y)/width)
	if s.metric.point(s.y, s.at.Y, u); !s.Region.Box() && !s.Region.Inside(s.y) {
		u[i] = length
		s.gatherRows(s.at.Y, 1)
		s.confine(s.at.Y, u)
	}
	return dense.Norm(u)
}

// askAxes begins a group with both ends of every axis.
func (s *search) askAxes(name string) {
	s.begin(s.at.Y)
	u := make([]float64, s.n)
	for k := range 2 * s.n {
		s.axisMove(u, k/2, float64(1-k%2*2))
		s.ask(name, u)
	}
}

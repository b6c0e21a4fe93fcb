package jacobian

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	exactBend = 1e-3 // a difference is good if its second difference is below this share of it
	stride    = 8.0  // between the sizes that are tried
	blind     = 0.5  // from this share on, a difference says nothing of how far off its size is
	progress  = 0.7  // the share must fall by this factor for the search to go on
	visible   = 1e-7 // a second difference above this share of the residuals is no rounding
)

// search looks for the size of move at which a line bends least for its slope: curvature asks for shorter moves, and
// rounding for longer ones.
type search struct {
	best         *Line
	trial        Line
	times, most  float64 // the trial's size, and the largest, relative to the first
	bestTimes    float64
	factor       float64 // from one size to the next; 0 before the second
	turned, done bool
}

// next takes in the trial, and reports whether it has set up another. The residuals have the given length.
func (s *search) next(length float64) bool {
	const shortest = 1e-10
	share, before := s.trial.Share(), s.best.Share()
	if s.trial.Change != nil && (share < before || math.IsInf(before, 1)) {
		*s.best, s.bestTimes = s.trial, s.times
	}
	sightless, factor := share > blind && before > blind, s.factor
	switch {
	case share <= exactBend:
		return false
	case s.trial.Change == nil && s.trial.side != 0:
		return true
	case s.best.Change == nil:
		factor = 1 / stride
	case factor == 0:
		if factor = stride; s.trial.Bend > visible*length {
			factor = 1 / stride
		}
		s.factor = factor
	case share >= progress*before && !sightless:
		factor = 0
	}
	if sightless && s.best.Change != nil {
		factor *= factor
	}
	if factor > 1 {
		factor = min(factor, s.most/s.times)
	}
	if factor == 0 || factor == 1 || s.times*factor < shortest {
		// The other way has not been tried only if the first size is still the best.
		if s.turned || s.bestTimes != 1 && before <= blind || s.best.Slope == 0 && s.factor > 1 {
			return false
		}
		s.turned, s.factor = true, 1/s.factor
		factor = min(s.factor, s.most) / s.times
	}
	s.times *= factor
	s.trial.Move = floats.ScaleTo(make([]float64, len(s.trial.Move)), factor, s.trial.Move)
	return dense.Finite(s.trial.Move...)
}

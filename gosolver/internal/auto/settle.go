package auto

import (
	"fmt"
	"math"
)

const (
	defaultXtol = 1e-12 // relative to each variable's size
	confirmSize = 1e-4  // a model that promises nothing is believed once its region is this small
	leastSize   = 1e-14 // below this, steps are lost in the rounding of x
	leastGain   = 1e-22 // of the fall so far: a gain that a zero-residual fit can show but nobody can use
	shortStep   = 1e-10 // after a step as short as this,
	shortGain   = 1e-15 // this share is enough
)

// resolution returns the largest change in a coordinate over the given extents, and the xtol to compare it with.
// The user's xtol is absolute, as in SciPy, except for a variable whose whole scale is below 1.
func (s *search) resolution(extent func(i int) float64) (size, xtol float64) {
	absolute := s.Options.Has("xtol")
	for i := range s.n {
		scale := s.scaleOf(i)
		if absolute {
			scale = min(scale, 1)
		}
		size = max(size, math.Abs(extent(i))/scale)
	}
	return size, s.Options.FloatOr("xtol", defaultXtol)
}

// negligible reports whether a step and the gain predicted for it are too small to pay for an evaluation.
func (s *search) negligible(predicted float64, u []float64) bool {
	if !(predicted > 2*s.rounding()) {
		return true
	}
	if s.merit.Violation(s.at.C) > s.merit.Tolerance/10 || s.Options.Has("xtol") {
		return false
	}
	s.metric.axes.MulTransVec(s.y, u)
	size, xtol := s.resolution(func(i int) float64 { return s.y[i] })
	share := predicted / s.fallen()
	return size <= xtol/10 || size < shortStep && share < shortGain || size < confirmSize && share < leastGain
}

// small reports whether the metric has shrunk to xtol, and if so says that in the message.
func (s *search) small() bool {
	size, xtol := s.resolution(s.metric.extent)
	if s.merit.Violation(s.at.C) > s.merit.Tolerance && !s.Options.Has("xtol") {
		xtol = 0
	}
	if size > xtol && s.size() > leastSize {
		return false
	}
	s.message = fmt.Sprintf("The step size fell to %.3g, within %.3g (xtol).", size, max(xtol, size))
	return true
}

// settled reports whether the smooth step has converged, and if so says why in the message.
func (s *smooth) settled(v verdict, mended bool, variation float64) bool {
	if v.ratio > poorRatio {
		return false
	}
	if v.idle && !mended && (s.size() <= closeIn*confirmSize || variation <= 100*s.rounding()) {
		s.message = fmt.Sprintf("A model of the nearby points promises a gain of %.3g, within the tolerance %.3g.",
			max(v.predicted, 0), max(v.predicted, 2*s.rounding(), shortGain*s.fallen()))
		return true
	}
	return s.small()
}

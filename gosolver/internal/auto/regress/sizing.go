package regress

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/idle"
	"gosolver/gosolver/internal/dense"
)

const (
	startSignal = 25.0 // standard deviations by which f should vary along each axis; more averages faster,
	leastSignal = 4.0  // so it grows while a quadratic still fits
	mostSignal  = 1e5
	signalUp    = 1.15
	signalDown  = 0.7
	goodMisfit  = 1.3 // residuals, in standard deviations
	lowMisfit   = 0.4 // below this the level of noise must be too high
	badMisfit   = 2.0
	misfitScale = 0.8  // of the metric, at a bad misfit
	sizeRate    = 0.15 // each round an axis takes this power of the signal over its variation,
	sizeGrowth  = 1.5  // but grows by no more than this
	slopeWeight = 0.3  // of the slope in an axis's variation
)

// sizing fits the metric to the noise: as wide as a quadratic still explains the samples.
type sizing struct {
	frame          *frame.Frame
	signal, misfit float64
	focus          focus
	eigen          dense.Eigen
	widest         func(i int) float64 // the limit on the extent along a coordinate
	y              []float64
}

// resize moves each principal axis of a model toward the length over which it varies by the signal.
func (s *sizing) resize(curvature *dense.Matrix, slope []float64, blur float64) {
	share := s.focus.share()
	switch {
	case s.misfit > badMisfit:
		s.signal = max(leastSignal, s.signal*signalDown)
	case s.misfit < goodMisfit && share == 1:
		s.signal = min(mostSignal, s.signal*signalUp)
	}
	if !s.eigen.Factor(curvature) {
		return
	}
	target := share * s.signal * max(blur, 1e-300)
	for i, value := range s.eigen.Values {
		axis := s.eigen.Vectors.Row(i)
		variation := math.Abs(value)/2 + slopeWeight*math.Abs(dense.Dot(axis, slope))
		factor := min(max(math.Pow(target/variation, sizeRate), 0.5), sizeGrowth, max(s.room(axis), 0.7))
		if s.misfit > badMisfit {
			factor = min(factor, 1) * misfitScale
		}
		floats.Scale(factor, axis)
	}
	s.frame.Transform(&s.eigen.Vectors)
}

// freeze takes from a step its part along each principal axis that shows no effect, though it has little room to grow.
func (s *sizing) freeze(step []float64, curvature *dense.Matrix, effect idle.Effect) {
	const littleRoom = 3.0
	if !s.eigen.Factor(curvature) {
		return
	}
	for i := range s.eigen.Values {
		axis := s.eigen.Vectors.Row(i)
		if s.room(axis) >= littleRoom {
			continue
		}
		if change, _ := effect(axis); change <= 1 {
			dense.AddScaled(step, -dense.Dot(step, axis), axis)
		}
	}
}

// room returns by what factor the move u could grow before it is out of proportion to some variable.
func (s *sizing) room(u []float64) float64 {
	room := math.Inf(1)
	s.y = dense.Zeros(s.y, len(u))
	s.frame.Metric.Axes.MulTransVec(s.y, u)
	for i, dy := range s.y {
		most := s.widest(i)
		room = min(room, most/math.Abs(dy))
	}
	return room
}

// Package outputs holds what all kinds of model share: a quadratic for each output, and the points behind them.
package outputs

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/store"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

// Set is embedded by a kind of model, which fits the quadratics and keeps them in step with the frame.
type Set struct {
	Of               []model.Quadratic // f and then each constraint, around the centre, in the metric; nil while paused
	Points, Failures *store.Pool

	frame *frame.Frame
	merit *merit.Merit
	y     []float64
}

// New returns a paused set without points.
func New(f *frame.Frame, m *merit.Merit) Set {
	return Set{Points: store.New(f.N, len(f.At.C)), Failures: store.New(f.N, 0), frame: f, merit: m,
		y: make([]float64, f.N)}
}

// Pause sets the quadratics aside and returns them. Until there are others, no point is remembered.
func (s *Set) Pause() (saved []model.Quadratic) {
	saved, s.Of = s.Of, nil
	return saved
}

// Banish moves the points whose values lie in the given range to the failures.
func (s *Set) Banish(least, most float64) {
	var kept []int
	for i := range s.Points.Len() {
		if f := s.Points.F(i); f < least || f > most {
			kept = append(kept, i)
		} else {
			s.Failures.Add(eval.Point{Y: s.Points.Y.Row(i)})
		}
	}
	s.Points.Keep(kept)
}

// Rescale tells the merit the length of each quadratic's gradient, in the starting widths.
func (s *Set) Rescale() {
	s.merit.Follow(s.frame.At, func(j int) float64 {
		s.frame.Metric.Inverse.MulTransVec(s.y, s.Of[j].Slope)
		floats.Mul(s.y, s.frame.Widths)
		return dense.Norm(s.y)
	})
}

// Penalized returns about how much the merit varies over the metric, where f does so by variation.
func (s *Set) Penalized(variation float64) float64 {
	for j, scale := range s.merit.Scales {
		if q := &s.Of[1+j]; s.merit.Near(j, s.frame.At.C[j], q.Size()) {
			variation += s.merit.Penalty * q.Size() / scale
		}
	}
	return variation
}

// Package residual models each residual of a fit, and plans steps by the loss of those models.
package residual

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/outputs"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/model"
)

// Models holds the models of the residuals and the constraints, and their points. It follows the frame.
type Models struct {
	outputs.Set              // whose first quadratic is the planner's expansion of the cost
	Noise       *noise.Level // the length of the noise in the residuals, as a function of their length
	Averaging   bool         // use many points

	frame *frame.Frame
	merit *merit.Merit
	loss  *loss.Loss

	fitter     fitter
	regression regression
	stale      bool // the fit is out of date

	centre    Expansion
	variation float64
	v, u      []float64
}

// Expansion holds the models' values at a point, and their derivatives in a row for each coordinate.
type Expansion struct {
	R      []float64
	Slopes dense.Matrix
}

// New returns models that follow the frame.
func New(f *frame.Frame, m *merit.Merit, l *loss.Loss, level *noise.Level) *Models {
	s := &Models{Set: outputs.New(f, m), Noise: level, frame: f, merit: m, loss: l, u: make([]float64, f.N)}
	s.fitter = fitter{frame: f, pool: s.Points, noise: level, kinked: l.Kinked(), trend: lengthStep}
	s.regression.in = make([]float64, f.N)
	f.Follower = s
	s.Forget()
	return s
}

// Resume goes on after Pause.
func (s *Models) Resume(saved []model.Quadratic) {
	s.Of = saved
	s.Outdate()
}

// Forget starts again with no guess of the curvature. The points stay.
func (s *Models) Forget() {
	s.Of = make([]model.Quadratic, 1+len(s.frame.At.C))
	for j := range s.Of {
		s.Of[j].Reset(s.frame.N)
	}
	s.fitter.length, s.fitter.size = firstLength, 0
	s.Outdate()
}

// Remember lets p enter the models.
func (s *Models) Remember(p eval.Point) {
	switch {
	case s.Of == nil:
	case p.Failed():
		s.Failures.Add(eval.Point{Y: p.Y})
	case p.R != nil && (s.Noise.Found() || !s.Points.Holds(p.Y)):
		if s.Points.Add(p); s.Points.Len() > 2*poolFactor*s.fitter.capacity(s.Averaging) {
			s.fitter.sort(s.Averaging)
		}
		s.stale, s.fitter.grown = true, true
	}
}

// Disown moves the points that have a cost between low and high to the failures.
func (s *Models) Disown(low, high float64) {
	s.Banish(low, high)
	s.stale = true
}

// Move implements frame.Follower.
func (s *Models) Move(eval.Point) { s.Outdate() }

// Scale implements frame.Follower.
func (s *Models) Scale(factor float64) {
	s.Points.Scale(factor)
	s.regression.unit *= factor
	s.Grow(factor)
	for j := range s.Of {
		s.Of[j].Scale(factor)
	}
}

// Transform implements frame.Follower.
func (s *Models) Transform(*dense.Matrix) { s.Outdate() }

// Outdate implements frame.Follower.
func (s *Models) Outdate() {
	s.Points.Outdate()
	s.stale = true
}

// Expire makes a new fit due.
func (s *Models) Expire() { s.stale = true }

// Due reports whether the models need a new fit.
func (s *Models) Due() bool { return s.stale || s.regression.unit != 1 }

// Warped returns the gain as it is.
func (s *Models) Warped(gain float64) float64 { return gain }

// Variation returns about how much the merit varies over the metric.
func (s *Models) Variation() float64 { return s.Penalized(s.variation * s.regression.unit) }

// Size returns the typical length of the residuals' change over the metric.
func (s *Models) Size() float64 { return s.fitter.size }

// Length returns the distance, in the metric, at which the residuals seem to bend as much as they slope.
func (s *Models) Length() float64 { return s.fitter.length }

// Predict sets r to the residuals that the models give at the move u.
func (s *Models) Predict(r, u []float64) {
	if s.stale {
		s.Fit()
	}
	s.regression.predict(r, u)
	floats.Add(r, s.frame.At.R)
}

// Expand sets e to the expansion at the move u.
func (s *Models) Expand(e *Expansion, u []float64) {
	e.R = dense.Zeros(e.R, len(s.frame.At.R))
	s.Predict(e.R, u)
	s.regression.differentiate(&e.Slopes)
}

// Centre returns the expansion at the centre, which must not be changed.
func (s *Models) Centre() *Expansion {
	if s.Due() {
		s.Fit()
	}
	return &s.centre
}

// Adopt gives the centre the values of p, which lies there.
func (s *Models) Adopt(p eval.Point) {
	s.frame.At.Set(p)
	s.stale = true
}

// Grow notes that the metric's volume is about to change as if it were multiplied by factor.
func (s *Models) Grow(factor float64) {
	s.fitter.length, s.fitter.size = s.fitter.length/factor, s.fitter.size*factor
}

// Expect sets the distance, in the metric, at which the residuals are thought to bend as much as they slope.
func (s *Models) Expect(length float64) { s.fitter.length = length }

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

const (
	pointsPerVariable = 3   // a fit takes this many points a variable,
	pointsAtKinks     = 4   // or this many for a loss with kinks, which a step has to hit,
	pointsBeyond      = 8   // and this many more,
	mostSamples       = 150 // or up to this many under noise
	poolFactor        = 2   // the pool holds this many fits' worth

	// The length, in the metric, at which the residuals bend as much as they slope.
	firstLength = 10.0
	lengthStep  = 2.0
	leastLength = 1.0
	longest     = 1e8

	farthest = 1e12 // points further than this would overflow the kernel
)

// Models holds the models of the residuals and the constraints, and their points. It follows the frame.
type Models struct {
	outputs.Set              // whose first quadratic is the planner's expansion of the cost
	Noise       *noise.Level // the length of the noise in the residuals, as a function of their length
	Averaging   bool         // use many points

	frame *frame.Frame
	merit *merit.Merit
	loss  *loss.Loss

	taylor       model.Taylor
	changes      dense.Matrix // from the centre's residuals, at each of its points
	chosen       []int
	stale, grown bool    // the fit is out of date; and that for a new point
	unit         float64 // a move u is unit u in its coordinates
	length       float64 // in the metric, at which curvature matches slope
	trend        float64 // the factor to try next on the length
	size         float64 // the typical length of the residuals' change over the metric

	centre            Expansion
	variation         float64
	sketch, slopes    dense.Matrix
	weights, v, u, in []float64
}

// Expansion holds the models' values at a point, and their derivatives in a row for each coordinate.
type Expansion struct {
	R      []float64
	Slopes dense.Matrix
}

// New returns models that follow the frame.
func New(f *frame.Frame, m *merit.Merit, l *loss.Loss, level *noise.Level) *Models {
	s := &Models{Set: outputs.New(f, m), Noise: level, frame: f, merit: m,
		loss: l, trend: lengthStep, u: make([]float64, f.N), in: make([]float64, f.N)}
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
	s.length, s.size = firstLength, 0
	s.Outdate()
}

// Remember lets p enter the models.
func (s *Models) Remember(p eval.Point) {
	switch {
	case s.Of == nil:
	case p.Failed():
		s.Failures.Add(eval.Point{Y: p.Y})
	case p.R != nil && (s.Noise.Found() || !s.Points.Holds(p.Y)):
		if s.Points.Add(p); s.Points.Len() > 2*poolFactor*s.capacity() {
			s.sort()
		}
		s.stale, s.grown = true, true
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
	s.unit, s.length, s.size = s.unit*factor, s.length/factor, s.size*factor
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
func (s *Models) Due() bool { return s.stale || s.unit != 1 }

// Warped returns the gain as it is.
func (s *Models) Warped(gain float64) float64 { return gain }

// Variation returns about how much the merit varies over the metric.
func (s *Models) Variation() float64 { return s.Penalized(s.variation * s.unit) }

// Size returns the typical length of the residuals' change over the metric.
func (s *Models) Size() float64 { return s.size }

// Length returns the distance, in the metric, at which the residuals seem to bend as much as they slope.
func (s *Models) Length() float64 { return s.length }

// Predict sets r to the residuals that the models give at the move u.
func (s *Models) Predict(r, u []float64) {
	if s.stale {
		s.Fit()
	}
	s.taylor.Weights(s.weights, floats.ScaleTo(s.in, s.unit, u))
	clear(r)
	s.changes.AddRows(r, 1, s.weights)
	floats.Add(r, s.frame.At.R)
}

// Expand sets e to the expansion at the move u.
func (s *Models) Expand(e *Expansion, u []float64) {
	e.R = dense.Zeros(e.R, len(s.frame.At.R))
	s.Predict(e.R, u)
	s.taylor.Slopes(&s.slopes, s.in)
	if s.unit != 1 {
		floats.Scale(s.unit, s.slopes.Data)
	}
	e.Slopes.MulWide(&s.slopes, &s.changes)
}

// Centre returns the expansion at the centre, which must not be changed.
func (s *Models) Centre() *Expansion {
	if s.Due() {
		s.Fit()
	}
	return &s.centre
}

// AddCurvature adds the Hessians of the residuals at the move u, times the multipliers, to the lower triangle of h.
func (s *Models) AddCurvature(h *dense.Matrix, multipliers, u []float64) {
	s.changes.MulVec(s.weights, multipliers)
	s.addCurvature(h, s.weights, u)
}

// addCurvature does so for the function with the given values at the points, which it overwrites.
func (s *Models) addCurvature(h *dense.Matrix, values, u []float64) {
	s.taylor.Solve(values)
	floats.Scale(s.unit*s.unit, values)
	s.taylor.AddCurvature(h, values, floats.ScaleTo(s.in, s.unit, u))
}

// Adopt gives the centre the values of p, which lies there.
func (s *Models) Adopt(p eval.Point) {
	s.frame.At.Set(p)
	s.stale = true
}

// Grow notes that the metric's volume is about to change as if it were multiplied by factor.
func (s *Models) Grow(factor float64) { s.length, s.size = s.length/factor, s.size*factor }

// Expect sets the distance, in the metric, at which the residuals are thought to bend as much as they slope.
func (s *Models) Expect(length float64) { s.length = length }

// Package surrogate keeps quadratic models of the objective and the constraints around the centre of a frame.
package surrogate

import (
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/outputs"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

// Models holds a model of each output, and the points that they are fitted to. It follows the frame.
type Models struct {
	outputs.Set
	Walled func() bool // failures hem the steps in. Values say nothing of how a grading would bend that wall, so none is learned

	frame   *frame.Frame
	noise   *noise.Level
	fitter  fitter
	grader  grader
	u       []float64
	scratch dense.Matrix
}

// New returns models that follow the frame. They are paused until the first Forget.
func New(f *frame.Frame, m *merit.Merit, level *noise.Level) *Models {
	s := &Models{Set: outputs.New(f, m), frame: f, noise: level, u: make([]float64, f.N)}
	s.fitter = fitter{frame: f, noise: level, pool: s.Points, y: make([]float64, f.N)}
	s.grader.frame, s.Walled = f, func() bool { return false }
	f.Follower = s
	return s
}

// Resume goes on with models that were set aside. The frame must be as it was then.
func (s *Models) Resume(saved []model.Quadratic) {
	s.Of = saved
	s.Outdate()
}

// Forget starts again from models that are zero. The points stay.
func (s *Models) Forget() {
	if s.Of == nil {
		s.Of = make([]model.Quadratic, 1+len(s.frame.At.C))
	}
	for j := range s.Of {
		s.Of[j].Reset(s.frame.N)
	}
	s.fitter.warp = 0
	s.Outdate()
}

// Remember lets p enter the models.
func (s *Models) Remember(p eval.Point) {
	switch {
	case s.Of == nil:
	case p.Failed():
		s.Failures.Add(eval.Point{Y: p.Y})
	case s.noise.Found() || !s.Points.Holds(p.Y): // a copy would pass for a second point
		s.Points.Add(p)
		if s.fitter.live {
			s.frame.Offset(s.u, p.Y)
			s.fitter.absorb(s.Of, p, s.u)
		}
	}
}

// Disown moves the points whose values lie in the given range to the failures, and forgets what they taught.
func (s *Models) Disown(least, most float64) {
	if s.Banish(least, most); s.Of != nil {
		s.Ungrade()
		s.Forget()
	}
}

// Move implements frame.Follower.
func (s *Models) Move(to eval.Point) {
	if s.Of == nil {
		return
	}
	s.frame.Offset(s.u, to.Y)
	for j := range s.Of {
		s.Of[j].Shift(s.u)
	}
	s.Points.Shift(s.u)
	s.fitter.follow(&s.Of[0], s.u, to.F-s.frame.At.F)
}

// Scale implements frame.Follower.
func (s *Models) Scale(factor float64) {
	for j := range s.Of {
		s.Of[j].Scale(factor)
	}
	s.Points.Scale(factor)
	s.fitter.unit /= factor
}

// Transform implements frame.Follower.
func (s *Models) Transform(by *dense.Matrix) {
	for j := range s.Of {
		s.Of[j].Transform(by, &s.scratch)
	}
	s.Outdate()
}

// Outdate implements frame.Follower.
func (s *Models) Outdate() {
	s.Points.Outdate()
	s.Expire()
}

// Expire makes a new fit due.
func (s *Models) Expire() { s.fitter.live = false }

// Due reports whether the models need a new fit.
func (s *Models) Due() bool { return s.fitter.due() }

// Fit updates the models to the points nearest to the centre. That of f may then be of warped values, and the frame's
// scales may be graded.
func (s *Models) Fit() {
	s.Unwarp()
	if s.grader.apply(&s.Of[0]); !s.fitter.fit(s.Of) {
		return
	}
	if s.grader.suits(s.Points.Len()) && !s.Walled() {
		s.grader.learn(&s.fitter.kernel, &s.Of[0], s.fitter.unit)
	}
	s.Rescale()
}

// Ungrade makes the frame's scales even, as all steps but the smooth one need them.
func (s *Models) Ungrade() {
	if len(s.frame.Grading) > 0 {
		s.Unwarp()
		s.Outdate()
	}
	s.grader.undo(&s.Of[0])
}

// Unwarp makes Of[0] a model of f itself.
func (s *Models) Unwarp() {
	s.fitter.warp.Bend(&s.Of[0], 1)
	s.fitter.warp, s.fitter.live = 0, false
}

// Warped returns a gain in the units of the model of f. It is NaN for a gain that the warp holds impossible.
func (s *Models) Warped(gain float64) float64 { return -s.fitter.warp.Apply(-gain) }

// Explained returns about how much output j varies over the metric, and false if the models are paused.
func (s *Models) Explained(j int) (float64, bool) {
	if s.Of == nil {
		return 0, false
	}
	return s.Of[j].Size(), true
}

// Variation returns about how much the merit varies over the metric.
func (s *Models) Variation() float64 { return s.Penalized(s.Of[0].Size()) }

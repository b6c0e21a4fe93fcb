// Package judge says what counts at the centre: which points are better, which gains are real, and when a step is done.
package judge

import (
	"math"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/eval"
)

const drownLevel = 15.0 // a variation below this many standard deviations is lost in the noise

// Reject is the number of standard deviations beyond which a difference is not put down to noise.
const Reject = 5.0

// Outcome says why one kind of step gave way.
type Outcome int

const (
	Converged Outcome = iota // it can gain no more here
	KinkFound                // the function has a kink at the centre
	Drowned                  // noise hides what it would need to see
	Resumed                  // the function has turned out simpler than this step assumes
)

// Claim is a step's word that it has converged.
type Claim struct {
	Message string  // a sentence with the measured value and its threshold
	Slack   float64 // the gain that may be left; +Inf if the step cannot tell
}

// Judge measures gains from the centre of a frame.
type Judge struct {
	frame *frame.Frame
	merit *merit.Merit
	noise *noise.Level
	first float64 // f at the start
	xtol  float64 // the user's, or negative
	y     []float64
}

// New returns the judge of a search that starts at the frame's centre. A negative xtol stands for the default.
func New(f *frame.Frame, m *merit.Merit, level *noise.Level, xtol float64) *Judge {
	return &Judge{frame: f, merit: m, noise: level, first: f.At.F, xtol: xtol, y: make([]float64, f.N)}
}

// Gain returns by how much p is better than the centre: -Inf if it failed.
func (j *Judge) Gain(p eval.Point) float64 { return j.merit.Fall(j.frame.At, p) }

// Fall returns by how much p is better than an earlier centre.
func (j *Judge) Fall(from, p eval.Point) float64 { return j.merit.Fall(from, p) }

// Answers lists evaluated points.
type Answers interface {
	Len() int
	Answer(i int) eval.Point
}

// TakeBest moves the centre to the best of the points, if that beats it, and reports whether it did.
func (j *Judge) TakeBest(points Answers) bool {
	best, most := -1, 0.0
	for i := range points.Len() {
		if gain := j.Gain(points.Answer(i)); gain > most {
			best, most = i, gain
		}
	}
	if best >= 0 {
		j.frame.MoveTo(points.Answer(best))
	}
	return best >= 0
}

// Feasible reports whether the centre meets the nonlinear constraints within a share of their tolerance.
func (j *Judge) Feasible(share float64) bool {
	return j.merit.Violation(j.frame.At.C) <= share*j.merit.Tolerance
}

// Rounding returns the change in merit that rounding may explain. A constraint near its limit is a difference of terms
// about as large as its gradient times x.
func (j *Judge) Rounding() float64 {
	at, terms := j.frame.At, 0.0
	if len(at.C) > 0 {
		for i, y := range at.Y {
			terms = max(terms, math.Abs(y)/j.frame.Widths[i])
		}
	}
	return 2e-16*(math.Abs(at.F)+j.merit.Penalty*terms) + j.noise.Floor
}

// Blur returns the standard deviation of the merit at the centre.
func (j *Judge) Blur() float64 {
	at, m := j.frame.At, j.merit
	blur := j.noise.At(at.F)
	for k, deviation := range j.noise.Constraints {
		if m.Near(k, at.C[k], 10*deviation) {
			blur = math.Hypot(blur, m.Penalty*deviation/m.Scales[k]/merit.Margin)
		}
	}
	return blur
}

// Drowns reports whether noise hides a variation of this size from a step that does not average.
func (j *Judge) Drowns(variation float64) bool { return variation < drownLevel*j.Blur() }

// Fallen returns how far f has come from the start.
func (j *Judge) Fallen() float64 { return math.Abs(j.first - j.frame.At.F) }

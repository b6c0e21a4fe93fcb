// Package step holds the parts that methods are made of.
package step

import (
	"math"
	"math/rand/v2"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/option"
)

// Run is what every step needs: the gate with its region, the options and the run's only source of randomness.
type Run struct {
	*eval.Gate
	Options option.Values
	Rand    *rand.Rand

	// Learned, if set, has a step for each coordinate y that was learned from f. It stands in for initial_step.
	Learned []float64
	// Heard, if positive, is about the standard deviation of noise that an earlier start has missed.
	Heard float64
	// Responds is set if f is known to change by more than its noise with variables that this run holds fixed.
	Responds bool
	// Slack is the gain that the method may have left when it claims convergence; +Inf if it cannot tell.
	Slack float64
	// Astray, if positive, is the violation of the nonlinear constraints at which the method's steps have converged.
	Astray float64
	// Leash, if positive, is a violation beyond which a point should count as failed, since earlier steps went astray.
	Leash float64
	// Lesson, if set, passes the shape of the metric from an earlier run to this one, and from this one to later ones.
	Lesson *Lesson
}

// Lesson is what a run shares with a search that makes many. The axes of its two metrics are rows, in the coordinates
// y, and either is empty while there is none.
type Lesson struct {
	Given   dense.Matrix // only its shape counts
	Learned dense.Matrix // at the run's latest step on a smooth model
	Resting bool         // that model promises nothing, and the run is only making sure
}

// initialStep returns the option initial_step for each coordinate y, or nil if it is not set.
func (r *Run) initialStep() []float64 {
	if r.Learned != nil {
		return slices.Clone(r.Learned)
	}
	given := r.Options.Floats("initial_step")
	if given == nil {
		return nil
	}
	return r.inY(func(i int) float64 { return given[i%len(given)] })
}

// Widths returns a first guess of how far to move along each coordinate y: initial_step if it is set, else a share of
// the start's size and of the room between the bounds.
func (r *Run) Widths() []float64 {
	if given := r.initialStep(); given != nil {
		return given
	}
	return r.guessWidths(r.Region.Start)
}

// WidthsAt returns the widths of a run that would start at y.
func (r *Run) WidthsAt(y []float64) []float64 {
	x := make([]float64, len(r.Region.Start))
	r.Region.Expand(x, y)
	return r.guessWidths(x)
}

func (r *Run) guessWidths(x []float64) []float64 {
	const ofStart, atZero, ofRoom = 0.2, 0.3, 0.25
	return r.inY(func(i int) float64 {
		width := ofStart * math.Abs(x[i])
		if width < 1e-150 {
			width = atZero
		}
		return min(width, ofRoom*(r.Region.Upper[i]-r.Region.Lower[i]))
	})
}

// inY returns the semi-axes along the coordinates y of the ellipsoid with the given semi-axes in x.
func (r *Run) inY(width func(i int) float64) []float64 {
	widths, unit := make([]float64, r.Region.Dim), make([]float64, r.Region.Dim)
	dx := make([]float64, len(r.Region.Start))
	for k := range widths {
		unit[k] = 1
		r.Region.Direction(dx, unit)
		unit[k] = 0
		for i, v := range dx {
			if v != 0 {
				dx[i] = v / width(i)
			}
		}
		widths[k] = 1 / dense.Norm(dx)
	}
	return widths
}

package judge

import (
	"fmt"
	"math"

	"gosolver/gosolver/internal/dense"
)

const (
	defaultXtol = 1e-12 // relative to each variable's size
	leastSize   = 1e-14 // below this, steps are lost in the rounding of x
	shortStep   = 1e-4  // of each variable's size
	uselessGain = 1e-12 // of |f|: not worth a short step
	vanishing   = 1e-3  // of |f|: a gain this large shows that f is on its way to 0, and so no measure of anything
	leastGain   = 1e-19 // then this share of the variation over the variables' sizes is not worth a short step
)

// resolution returns the largest change in a coordinate over the given extents, and the xtol to compare it with.
// The user's xtol is absolute, as in SciPy, except for a variable whose whole scale is below 1.
func (j *Judge) resolution(extent func(i int) float64) (size, xtol float64) {
	absolute := j.xtol >= 0
	for i := range j.frame.N {
		scale := j.frame.ScaleOf(i)
		if absolute {
			scale = min(scale, 1)
		}
		if change := math.Abs(extent(i)); change > 2e-16*math.Abs(j.frame.At.Y[i]) {
			size = max(size, change/scale)
		}
	}
	if absolute {
		return size, j.xtol
	}
	return size, defaultXtol
}

// Negligible reports whether a step and the gain predicted for it are too small to pay for an evaluation, where the
// merit varies over the metric by variation.
func (j *Judge) Negligible(predicted, variation float64, u []float64) bool {
	if !(predicted > 2*j.Rounding()) {
		return true
	}
	if !j.Feasible(0.1) || j.xtol >= 0 {
		return false
	}
	j.frame.Metric.Axes.MulTransVec(j.y, u)
	size, xtol := j.resolution(func(i int) float64 { return j.y[i] })
	value, region := math.Abs(j.frame.At.F), j.frame.Size()
	switch {
	case size == 0: // rounding would undo the step
		return true
	case size > shortStep:
		return false
	case predicted < vanishing*value:
		return predicted < uselessGain*value
	}
	// A step that the radius has cut short says nothing of how far there is to go.
	return dense.Norm(u) < 0.9 && (size <= xtol/10 || predicted < leastGain*variation/region/region)
}

// Short reports whether the move u changes no variable by more than xtol.
func (j *Judge) Short(u []float64) bool {
	j.frame.Metric.Axes.MulTransVec(j.y, u)
	size, xtol := j.resolution(func(i int) float64 { return j.y[i] })
	return size <= xtol
}

// Stayed reports whether the user has set an xtol, and a restart from y has moved the centre no further than that.
func (j *Judge) Stayed(y []float64) (claim Claim, stayed bool) {
	size, xtol := j.resolution(func(i int) float64 { return j.frame.At.Y[i] - y[i] })
	if j.xtol < 0 || size > xtol || !j.Feasible(1) {
		return claim, false
	}
	return Claim{Message: fmt.Sprintf("A restart moved x by %.3g, within %.3g (xtol).", size, xtol)}, true
}

// Within returns the claim of a test that has measured a gain of at most tolerance. what is the start of a sentence
// that the gain would end. With nonlinear constraints, gains are in units that mean nothing to the user.
func (j *Judge) Within(what string, gain, tolerance float64) Claim {
	if len(j.frame.At.C) > 0 {
		return Claim{fmt.Sprintf("%s nothing that matters, with the constraints held to %.3g (feasibility_tol).",
			what, j.merit.Tolerance), max(gain, 0)}
	}
	return Claim{fmt.Sprintf("%s %.3g, within the tolerance %.3g.", what, max(gain, 0), tolerance), tolerance}
}

// Promise returns the claim of a model whose promise is negligible.
func (j *Judge) Promise(predicted float64) Claim {
	const what = "A model of the nearby points promises to gain"
	if at := j.frame.At; predicted > 2*j.Rounding() && len(at.C) == 0 {
		return Claim{fmt.Sprintf("%s only %.3g, by a step below %.3g of each variable's size.", what, predicted,
			shortStep), predicted}
	}
	return j.Within(what, predicted, 2*j.Rounding())
}

// Small reports whether the metric has shrunk to xtol, with a claim if it has. Steps also shrink where they fail, so
// that says nothing of the gain that is left, unless the user has asked for no more.
func (j *Judge) Small() (claim Claim, small bool) {
	size, xtol := j.resolution(j.frame.Metric.Extent)
	if !j.Feasible(1) && j.xtol < 0 {
		xtol = 0
	}
	if size > xtol && j.frame.Size() > leastSize {
		return claim, false
	}
	if j.xtol < 0 {
		claim.Slack = math.Inf(1)
	}
	claim.Message = fmt.Sprintf("The step size fell to %.3g, within %.3g (xtol).", size, max(xtol, size))
	return claim, true
}

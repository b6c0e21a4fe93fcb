package step

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/region"
)

// Doubt checks a claim that a walk has converged. Polls can shrink their step by bad luck, beside a wall, or because a
// variable's unit was guessed wrong. The zero value is ready for Refute.
type Doubt struct {
	Thorough bool // always search the sphere too, which finds ways down along a kink

	poll   Poll
	cone   region.Cone
	sphere Sphere
	move   []float64

	faces       region.Faces
	differences Differences
	gradient    []float64
}

// Refute looks for a decrease a little beyond the step least, and follows it. It returns a step size to go on with,
// or 0 if the claim stands.
func (d *Doubt) Refute(w *Walk, least float64) float64 {
	const further, leapShare = 32, 1e-2
	alpha, rounding := further*least, 2*w.noise+leastUlps*epsilon*math.Abs(w.F)
	d.move, d.poll.spread = append(d.move[:0], w.Y...), 1
	d.cone.Build(w.Region, w.Y, w.Step, least/further) // projection takes care of the faces further off
	if d.poll.Search(w, &d.cone, 0, alpha, rounding) >= 0 {
		return d.follow(w, alpha)
	}
	// A change that is large beside the first value means a wall, or if all are large, that the step is not short.
	leap := leapShare*max(math.Abs(w.firstF), math.Abs(w.F)) + rounding
	if d.poll.least > leap && d.poll.most < math.Inf(1) && w.firstF != 0 && w.refineUnits() {
		return alpha / tiny
	}
	if d.cornered(w, alpha) && d.slide(w, alpha, rounding) {
		return d.follow(w, alpha)
	}
	// The poll can miss a way down along a wall, and between directions that are level, as at a saddle.
	wall, level := d.poll.most > leap && w.firstF != 0 || math.IsInf(d.poll.most, 1), d.poll.least <= rounding
	if d.Thorough || wall || level {
		if d.sphere.Search(w, alpha, w.F-rounding, SphereTrials(len(w.Y))); w.Lowest < w.F-rounding {
			w.Accept()
			return d.follow(w, alpha)
		}
	}
	// A direction in which the value did not change has not been tested yet.
	if level && w.coarsenUnits(rounding) {
		return 1
	}
	for alpha /= tiny; d.poll.least <= rounding && alpha <= large; alpha /= tiny {
		if d.poll.Search(w, &d.cone, 0, alpha, rounding) >= 0 {
			return d.follow(w, alpha)
		}
	}
	return 0
}

// cornered reports whether a poll at the distance alpha may reach a corner that its cone describes only in part.
func (d *Doubt) cornered(w *Walk, alpha float64) bool {
	r := w.Region
	if len(r.Sets) != 1 || r.Opaque() {
		return len(r.Sets) > 0 || d.cone.Partial()
	}
	r.Near(&d.faces, w.Y, alpha*dense.MaxAbs(w.Step))
	return len(d.faces.Slacks) > 0
}

// slide takes a projected gradient step of length alpha, if that gives more than the decrease. It finds the edge that
// leads down from a corner, where projected polls fall back on the corner or climb its sides.
func (d *Doubt) slide(w *Walk, alpha, decrease float64) bool {
	d.gradient = dense.Zeros(d.gradient, len(w.Y))
	d.differences.Choose(w, 1)
	if d.differences.Gradient(d.gradient, w); dense.Normalize(d.gradient) == 0 {
		return false
	}
	trial := w.trials.Reset(0, len(w.Y)).Append(w.Y)
	dense.AddScaled(trial, -alpha*dense.MaxAbs(w.Step), d.gradient)
	w.Region.Project(trial, trial)
	if w.try("line-search")[0] < w.F-decrease {
		return w.Accept()
	}
	w.Reject()
	return false
}

// follow goes on along the move just made, of length alpha, and returns the length of the whole.
func (d *Doubt) follow(w *Walk, alpha float64) float64 {
	const growth = 4
	reach, _ := w.Extend("poll", floats.SubTo(d.move, w.Y, d.move), growth, growth, w.F)
	w.Accept()
	return (1 + reach) * alpha
}

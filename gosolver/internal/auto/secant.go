package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// secant compares two cuts of the Lagrangian, in the metric and in units of the bundle's weight.
type secant struct {
	move, change []float64 // of the point and of the gradient
	slope        float64   // the length of the later gradient
	surprise     float64   // the length of the change, less what the earlier cut's curvature explains of it
	share        float64   // how far the later value is above the earlier cut, over move'change
}

// symmetric reports whether the values bear out a parabola between the cuts, for which the share is 1/2.
func (s *secant) symmetric(tolerance float64) bool { return math.Abs(s.share-0.5) < tolerance }

// compare sets s to the secant between two cuts.
func (b *planner) compare(s *secant, from, to *cut) {
	s.move, s.change, b.mix = dense.Zeros(s.move, b.n), dense.Zeros(s.change, b.n), dense.Zeros(b.mix, b.n)
	b.metric.offset(s.move, from.Y, to.Y)
	to.gradients.AddRows(b.mix, 1/b.weight, b.multipliers)
	b.metric.axes.MulVec(s.change, b.mix)
	s.slope = dense.Norm(s.change)
	from.gradients.AddRows(b.mix, -1/b.weight, b.multipliers)
	b.metric.axes.MulVec(s.change, b.mix)
	b.extrapolate(from, to.Y)
	if s.surprise = dense.Norm(s.change); from.curved() {
		from.hessian.AddRows(b.mix, -1/b.weight, b.offset)
		b.metric.axes.MulVec(b.u, b.mix)
		s.surprise = min(s.surprise, dense.Norm(b.u))
	}
	above := to.F - b.at.F - b.forecast[0]
	for j, c := range to.C {
		above += b.multipliers[1+j] * (c - b.forecast[1+j])
	}
	s.share = above / b.weight / dense.Dot(s.move, s.change)
}

// learn applies the BFGS update for the secant to the metric, which is the factor of the inverse Hessian. Curvature
// below least times the model's is raised to that, by Powell's damping. It overwrites the secant.
func (b *bundle) learn(s *secant, least float64) {
	ss, sy := dense.Dot(s.move, s.move), dense.Dot(s.move, s.change)
	if sy < least*ss {
		share := (1 - least) * ss / (ss - sy)
		floats.Scale(share, s.change)
		dense.AddScaled(s.change, 1-share, s.move)
		sy = least * ss
	}
	if sy > 1e-10*math.Sqrt(ss)*dense.Norm(s.change) {
		floats.Scale(-1/sy, s.change)
		dense.AddScaled(s.change, math.Sqrt(sy/ss)/sy, s.move)
		b.metric.update(s.change, s.move)
	}
}

// narrow shrinks the metric by factor across the kink that the secant has crossed, as Shor's r-algorithm does.
// It overwrites the secant.
func (b *bundle) narrow(s *secant, factor float64) {
	dense.Normalize(s.change)
	b.metric.update(floats.ScaleTo(s.move, factor-1, s.change), s.change)
}

// normalize rescales metric and weight together, which changes no step, so that a step of length becomes about 1.
func (b *bundle) normalize(length float64) {
	length = max(length, 0.1)
	b.scale(length)
	b.weight *= length * length
}

// steepness returns about how much the merit varies over the metric, by the latest cut.
func (b *bundle) steepness() float64 {
	b.metric.axes.MulVec(b.u, b.latest().gradients.Row(0))
	return max(dense.Norm(b.u), b.weight)
}

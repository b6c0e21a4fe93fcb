package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	cutsPerVariable = 2     // and three more
	mostCuts        = 40    // each costs O(n^2) in every step
	locality        = 0.03  // a cut is lowered by at least this share of the proximal term at its point,
	curvedLocality  = 0.006 // or this if it knows its curvature
	shortest        = 1e3   // spacings: over a shorter move, the errors of the gradients would pass for curvature
	refutation      = 2.0   // and by this many times the most that it was seen to pass above the function
)

// cut stands for one smooth piece of the function: a point with the gradients there of f and of each constraint, in
// the coordinates y, and, once the piece has been met twice, an estimate of f's Hessian on it.
type cut struct {
	eval.Point
	gradients, hessian dense.Matrix
	excess             float64 // the most that it passed above an evaluated point
}

func (c *cut) curved() bool { return c.hessian.Rows > 0 }

// bundle models the merit by the maximum of its cuts plus weight |u|^2 / 2.
type bundle struct {
	differ
	weight float64
	cuts   []cut

	offset, mix, forecast []float64
}

func (b *bundle) latest() *cut { return &b.cuts[len(b.cuts)-1] }

// keep moves a cut into the bundle. If that is full, the cut that says least about the centre gives up its storage.
func (b *bundle) keep(c *cut) {
	var spare cut
	if len(b.cuts) >= min(cutsPerVariable*b.n+3, mostCuts) {
		worst, most := 0, -1.0
		for i := range b.cuts {
			if gap := b.gap(&b.cuts[i]); gap > most {
				worst, most = i, gap
			}
		}
		spare = b.cuts[worst]
		b.cuts = slices.Delete(b.cuts, worst, worst+1)
	}
	b.cuts, *c = append(b.cuts, *c), spare
	c.hessian.Truncate(0)
	c.excess = 0
}

// extrapolate sets the offset to the move from the cut's point to y, and the forecast to the linear part of what
// the cut gives there: f less that at the centre, then the constraints.
func (b *bundle) extrapolate(c *cut, y []float64) {
	b.offset, b.forecast = dense.Zeros(b.offset, b.n), dense.Zeros(b.forecast, c.gradients.Rows)
	c.gradients.MulVec(b.forecast, floats.SubTo(b.offset, y, c.Y))
	b.forecast[0] += c.F - b.at.F
	floats.Add(b.forecast[1:], c.C)
}

// height returns the merit that the cut gives at y, less that at the centre.
func (b *bundle) height(c *cut, y []float64) float64 {
	b.extrapolate(c, y)
	height := b.forecast[0] + b.merit.penalty*(b.merit.infeasibility(b.forecast[1:])-b.merit.infeasibility(b.at.C))
	if c.curved() {
		height += c.hessian.Form(b.offset) / 2
	}
	return height
}

// slope sets dst to the gradient in u of the cut's merit at y, and factors to the weights of the outputs in it.
func (b *bundle) slope(dst, factors []float64, c *cut, y []float64) {
	b.extrapolate(c, y)
	factors[0] = 1
	b.merit.support(factors[1:], b.forecast[1:])
	if c.gradients.MulTransVec(b.y, factors); c.curved() {
		c.hessian.AddRows(b.y, 1, b.offset)
	}
	b.metric.axes.MulVec(dst, b.y)
}

// gap returns how far below the centre's merit the cut is taken to pass. A cut that passes above it shows concavity,
// and is mirrored below.
func (b *bundle) gap(c *cut) float64 {
	share := locality
	if c.curved() {
		share = curvedLocality
	}
	b.metric.offset(b.u, b.at.Y, c.Y)
	return max(math.Abs(b.height(c, b.at.Y))+refutation*c.excess, share*b.weight*dense.Dot(b.u, b.u))
}

// refute notes by how much each cut passes above an evaluated point.
func (b *bundle) refute(p eval.Point) {
	for i := range b.cuts {
		c := &b.cuts[i]
		c.excess = max(c.excess, b.height(c, p.Y)+b.gain(p))
	}
}

// inherit gives a cut the Hessian of an earlier one on its piece, with the least change in the metric that explains
// both gradients (Powell's symmetric Broyden update).
func (b *bundle) inherit(to, from *cut) {
	if b.n > maxModelled {
		return
	}
	if to.hessian.Copy(&from.hessian); !to.curved() {
		to.hessian.Reset(b.n, b.n)
	}
	move, missed, dual := b.offset, b.mix, b.y
	floats.SubTo(move, to.Y, from.Y)
	floats.SubTo(missed, to.gradients.Row(0), from.gradients.Row(0))
	to.hessian.AddRows(missed, -1, move)
	least := shortest * b.spacing(b.steepness())
	if b.metric.inverse.MulVec(b.u, move); dense.Norm(b.u) < least {
		return
	}
	b.metric.inverse.MulTransVec(dual, b.u)
	floats.Scale(1/dense.Dot(b.u, b.u), dual)
	to.hessian.AddOuter(1, missed, dual)
	to.hessian.AddOuter(1, dual, missed)
	to.hessian.AddOuter(-dense.Dot(missed, move), dual, dual)
}

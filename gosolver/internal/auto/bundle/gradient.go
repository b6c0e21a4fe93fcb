package bundle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/qp"
)

const (
	spacingShare = 0.6  // of the step that balances rounding against curvature, so that fewer differences cross a kink
	clearance    = 1.1  // times a difference, between its origin and a face
	leastGrains  = 20.0 // a difference is this many times as long as what rounding hides
	mostSpacing  = 0.01 // in the metric, unless noise needs more
)

// differ estimates gradients by one-sided differences along the axes. The metric is narrow across a kink, so the
// differences stay on one smooth piece.
type differ struct {
	frame *frame.Frame
	rows  *frame.Rows
	group *sample.Group
	judge *judge.Judge
	level *noise.Level

	jitter         float64      // the rounding error or noise of f
	slopes         dense.Matrix // the last gradients, in the metric
	last           []float64    // the last gradient of f
	move, signs, y []float64
	axes           []int
}

// spacing returns the length of a difference where the merit varies by variation over the metric.
func (d *differ) spacing(variation float64) float64 {
	h := math.Sqrt(d.jitter / variation)
	if d.level.Found() {
		return min(2*h, 1)
	}
	return min(spacingShare*h, mostSpacing)
}

// gradient sets c to the cut at p, or at a point close by if p is in a corner. It reports false if that failed.
func (d *differ) gradient(c *cut, p eval.Point, variation float64) bool {
	c.Set(p)
	h := d.prepare(p.Y, variation)
	if !(h > 0) || !d.chooseSides(c.Y, h) && !d.stepInside(c, h) {
		return false
	}
	d.slopes.Reset(1+len(c.C), d.frame.N)
	d.difference(c.Point, h)
	d.difference(c.Point, -h)
	c.gradients.Mul(&d.slopes, &d.frame.Metric.Inverse)
	if !dense.Finite(c.gradients.Data...) {
		return false
	}
	d.last = append(d.last[:0], c.gradients.Row(0)...)
	return true
}

// prepare lists all axes, and returns the length of the differences at y.
func (d *differ) prepare(y []float64, variation float64) float64 {
	d.axes = d.axes[:0]
	for i := range d.frame.N {
		d.axes = append(d.axes, i)
	}
	d.jitter = max(d.judge.Rounding()+d.judge.Blur()+1e-16*dense.AbsDot(d.last, y), 1e-16*variation)
	return max(d.spacing(variation), min(leastGrains*d.frame.Grain(0), mostSpacing))
}

// foresee has spare workers start on the gradient at y.
func (d *differ) foresee(y []float64, variation float64) {
	if h := d.prepare(y, variation); h > 0 && d.chooseSides(y, h) {
		d.ask(y, h)
		d.group.Traffic().Foresee()
	}
}

// ask begins a group of the differences along the listed axes.
func (d *differ) ask(y []float64, h float64) {
	d.move = dense.Zeros(d.move, d.frame.N)
	d.group.Begin(y)
	for _, i := range d.axes {
		d.move[i] = d.signs[i] * h
		d.group.Ask("gradient", d.move)
		d.move[i] = 0
	}
}

// difference fills in the slopes along the listed axes, and leaves listed those whose points failed.
func (d *differ) difference(p eval.Point, h float64) {
	d.ask(p.Y, h)
	d.group.Evaluate()
	asked := d.axes
	d.axes = d.axes[:0]
	for k, i := range asked {
		other := d.group.Answer(k)
		if other.Failed() {
			d.axes = append(d.axes, i)
			continue
		}
		// Far from 0, rounding changes the length of a difference.
		length := dense.Dot(d.frame.Metric.Inverse.Row(i), floats.SubTo(d.y, other.Y, p.Y))
		if asked := d.signs[i] * h * d.group.Reached(k); !(math.Abs(length/asked-1) < 0.5) {
			length = asked
		}
		for j := range d.slopes.Rows {
			d.slopes.Row(j)[i] = (other.Output(j) - p.Output(j)) / length
		}
	}
}

// chooseSides finds for each axis a side on which a step of h from y is feasible, and reports whether all have one.
func (d *differ) chooseSides(y []float64, h float64) bool {
	// This is strict where the gate would forgive, since a point moved by rounding would spoil a difference.
	fits := func(i int, t float64) bool {
		return d.frame.Region.Reach(y, floats.ScaleTo(d.y, t, d.frame.Metric.Axes.Row(i)), 1) == 1
	}
	d.signs, d.y = dense.Zeros(d.signs, len(y)), dense.Zeros(d.y, len(y))
	all, free := true, d.frame.Region.Free()
	for i := range d.signs {
		if d.signs[i] = 1; !free && !fits(i, h) {
			d.signs[i] = -1
			all = all && fits(i, -h)
		}
	}
	return all
}

// stepInside moves the cut's point away from all faces near it, until each axis has a side with room.
func (d *differ) stepInside(c *cut, h float64) bool {
	inside := make([]float64, d.frame.N)
	if !d.clearBounds(inside, c.Y, h) && !d.clearFaces(inside, c.Y, h) {
		return false
	}
	c.Set(d.group.Peek("gradient", inside, make([]float64, d.frame.N)))
	return !c.Failed()
}

// clearBounds is clearFaces without a quadratic program, which does where only bounds are near and the metric is not
// too narrow for the move.
func (d *differ) clearBounds(inside, y []float64, h float64) bool {
	for i, yi := range y {
		margin := clearance * h * dense.MaxAbs(d.frame.Metric.Column(i))
		inside[i] = min(max(yi, d.frame.Region.YLower[i]+margin), d.frame.Region.YUpper[i]-margin)
	}
	d.frame.Metric.Offset(d.y, y, inside)
	return dense.MaxAbs(d.y) <= 10*h && d.frame.Region.Inside(inside) && d.chooseSides(inside, h)
}

// clearFaces sets inside to the point nearest to y from which steps of h fit, and reports whether it found one.
func (d *differ) clearFaces(inside, y []float64, h float64) bool {
	const reach, rounds = 1e3, 6
	r := d.rows
	r.Gather(y, reach*h)
	origin, move, end := make([]float64, d.frame.N), make([]float64, d.frame.N), make([]float64, d.frame.N)
	for round, widened := 0, 0; round < rounds; round++ {
		for ; widened < len(r.B); widened++ {
			r.B[widened] -= clearance * h * dense.MaxAbs(r.A.Row(widened))
		}
		if r.Nearest(move, origin) != qp.Solved {
			return false
		}
		if d.frame.Metric.Point(inside, y, move); d.frame.Region.Restore(inside) && d.chooseSides(inside, h) {
			return true
		}
		for i, sign := range d.signs {
			if copy(end, move); sign < 0 {
				end[i] += h
				r.CutOff(y, end)
				end[i] -= 2 * h
				r.CutOff(y, end)
			}
		}
	}
	return false
}

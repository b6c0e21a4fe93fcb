package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/qp"
)

const (
	spacingShare = 0.3  // of the step that balances rounding against curvature, so that fewer differences cross a kink
	clearance    = 1.1  // times a difference, between its origin and a face
	mostSpacing  = 0.01 // in the metric, unless noise needs more
)

// differ estimates gradients by one-sided differences along the axes. The metric is narrow across a kink, so the
// differences stay on one smooth piece.
type differ struct {
	*search
	jitter      float64      // the rounding error or noise of f
	slopes      dense.Matrix // the last gradients, in the metric
	last        []float64    // the last gradient of f
	move, signs []float64
	axes        []int
}

// spacing returns the length of a difference where the merit varies by variation over the metric.
func (d *differ) spacing(variation float64) float64 {
	h := math.Sqrt(d.jitter / variation)
	if d.noise.found() {
		return min(2*h, 1)
	}
	return min(spacingShare*h, mostSpacing)
}

// gradient sets c to the cut at p, or at a point close by if p is in a corner. It reports false if that failed.
func (d *differ) gradient(c *cut, p eval.Point, variation float64) bool {
	copyPoint(&c.Point, p)
	d.jitter = max(d.rounding()+d.blur()+1e-16*dense.AbsDot(d.last, p.Y), 1e-16*variation)
	h := d.spacing(variation)
	if !(h > 0) || !d.chooseSides(c.Y, h) && !d.stepInside(c, h) {
		return false
	}
	d.slopes.Reset(1+len(c.C), d.n)
	d.axes = d.axes[:0]
	for i := range d.n {
		d.axes = append(d.axes, i)
	}
	d.difference(c.Point, h)
	d.difference(c.Point, -h)
	c.gradients.Mul(&d.slopes, &d.metric.inverse)
	if !dense.Finite(c.gradients.Data...) {
		return false
	}
	d.last = append(d.last[:0], c.gradients.Row(0)...)
	return true
}

// difference fills in the slopes along the listed axes, and leaves listed those whose points failed.
func (d *differ) difference(p eval.Point, h float64) {
	d.move = dense.Zeros(d.move, d.n)
	d.begin(p.Y)
	for _, i := range d.axes {
		d.move[i] = d.signs[i] * h
		d.ask("gradient", d.move)
		d.move[i] = 0
	}
	d.evaluate()
	asked := d.axes
	d.axes = d.axes[:0]
	for k, i := range asked {
		other := d.answer(k)
		if failed(other) {
			d.axes = append(d.axes, i)
			continue
		}
		for j := range d.slopes.Rows {
			d.slopes.Row(j)[i] = (output(other, j) - output(p, j)) / (d.signs[i] * h * d.group.reached[k])
		}
	}
}

// chooseSides finds for each axis a side on which a step of h from y is feasible, and reports whether all have one.
func (d *differ) chooseSides(y []float64, h float64) bool {
	// This is strict where the gate would forgive, since a point moved by rounding would spoil a difference.
	fits := func(i int, t float64) bool {
		return d.Region.Reach(y, floats.ScaleTo(d.y, t, d.metric.axes.Row(i)), 1) == 1
	}
	d.signs = dense.Zeros(d.signs, d.n)
	all, free := true, d.Region.Free()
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
	inside := make([]float64, d.n)
	if !d.clearBounds(inside, c.Y, h) && !d.clearFaces(inside, c.Y, h) {
		return false
	}
	d.begin(inside)
	d.ask("gradient", make([]float64, d.n))
	d.evaluate()
	copyPoint(&c.Point, d.answer(0))
	return !failed(c.Point)
}

// clearBounds is clearFaces without a quadratic program, which does where only bounds are near and the metric is not
// too narrow for the move.
func (d *differ) clearBounds(inside, y []float64, h float64) bool {
	for i, yi := range y {
		margin := clearance * h * dense.MaxAbs(d.metric.column(i))
		inside[i] = min(max(yi, d.Region.YLower[i]+margin), d.Region.YUpper[i]-margin)
	}
	d.metric.offset(d.u, y, inside)
	return dense.MaxAbs(d.u) <= 10*h && d.Region.Inside(inside) && d.chooseSides(inside, h)
}

// clearFaces sets inside to the point nearest to y from which steps of h fit, and reports whether it found one.
func (d *differ) clearFaces(inside, y []float64, h float64) bool {
	const reach, rounds = 1e3, 6
	r := &d.rows
	d.gatherRows(y, reach*h)
	origin, move, end := make([]float64, d.n), make([]float64, d.n), make([]float64, d.n)
	for round, widened := 0, 0; round < rounds; round++ {
		for ; widened < len(r.B); widened++ {
			r.B[widened] -= clearance * h * dense.MaxAbs(r.A.Row(widened))
		}
		if r.Nearest(move, origin) != qp.Solved {
			return false
		}
		if d.metric.point(inside, y, move); d.Region.Restore(inside) && d.chooseSides(inside, h) {
			return true
		}
		for i, sign := range d.signs {
			if copy(end, move); sign < 0 {
				end[i] += h
				d.cutOff(y, end)
				end[i] -= 2 * h
				d.cutOff(y, end)
			}
		}
	}
	return false
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/qp"
)

const (
	diffShare = 1.0
	diffMax   = 0.01
)

// cut is a point with the gradient of the merit there, in the coordinates y.
type cut struct {
	eval.Point
	gradient []float64
}

// differ estimates gradients by forward differences along the axes. The metric is narrow across a kink, so the
// differences stay on one smooth piece.
type differ struct {
	*search
	jitter       float64 // the rounding error of the merit
	slopes, move []float64
	lastGradient []float64
	signs        []float64
}

// spacing returns the step in u that balances rounding against curvature, where the merit varies by size over a unit.
func (d *differ) spacing(size float64) float64 {
	h := diffShare * math.Sqrt(d.jitter/size)
	if d.noise.found() {
		return min(h, 1)
	}
	return min(h, diffMax)
}

// gradient sets c to the cut at p, or at a point close by if p is in a corner. It reports false if that failed.
func (d *differ) gradient(c *cut, p eval.Point, size float64) bool {
	copyPoint(&c.Point, p)
	d.jitter = d.rounding() + d.noise.at(p.F)
	if c.gradient = dense.Zeros(c.gradient, d.n); d.lastGradient != nil {
		d.jitter += 1e-16 * dense.AbsDot(d.lastGradient, p.Y)
	}
	d.jitter = max(d.jitter, 1e-16*size)
	h := d.spacing(size)
	if !d.chooseSides(c.Y, h) && !d.stepInside(c, h) {
		return false
	}
	d.slopes, d.move = dense.Zeros(d.slopes, d.n), dense.Zeros(d.move, d.n)
	d.begin(c.Y)
	for i, sign := range d.signs {
		d.askAlong(i, sign*h)
	}
	d.evaluate()
	var missing []int
	for i, sign := range d.signs {
		if d.slopes[i] = -d.merit.fall(c.Point, d.answer(i)) / (sign * h * d.group.reached[i]); !dense.Finite(d.slopes[i]) {
			missing = append(missing, i)
		}
	}
	d.begin(c.Y)
	for _, i := range missing {
		d.askAlong(i, -d.signs[i]*h)
	}
	d.evaluate()
	for k, i := range missing {
		if d.slopes[i] = d.merit.fall(c.Point, d.answer(k)) / (d.signs[i] * h * d.group.reached[k]); !dense.Finite(d.slopes[i]) {
			d.slopes[i] = 0
		}
	}
	d.metric.inverse.MulTransVec(c.gradient, d.slopes)
	if !dense.Finite(c.gradient...) {
		return false
	}
	d.lastGradient = append(d.lastGradient[:0], c.gradient...)
	return true
}

func (d *differ) askAlong(axis int, length float64) {
	d.move[axis] = length
	d.ask("gradient", d.move)
	d.move[axis] = 0
}

// chooseSides finds for each axis a side on which a step of h from y is feasible, and reports whether all have one.
func (d *differ) chooseSides(y []float64, h float64) bool {
	d.signs = dense.Zeros(d.signs, d.n)
	all := true
	for i := range d.signs {
		d.signs[i] = 1
		if axis := d.metric.axes.Row(i); !d.feasible(y, h, axis) {
			d.signs[i] = -1
			all = all && d.feasible(y, -h, axis)
		}
	}
	return all
}

// feasible is strict where the gate would forgive, since a point moved by rounding would spoil a difference.
func (d *differ) feasible(y []float64, h float64, axis []float64) bool {
	return d.Region.Free() || d.Region.Reach(y, floats.ScaleTo(d.y, h, axis), 1) == 1
}

// stepInside moves the cut's point away from all faces near it, until each axis has a side with room.
func (d *differ) stepInside(c *cut, h float64) bool {
	const margin = 1.1
	r := &d.rows
	d.gatherRows(c.Y, 1e3*h)
	d.move = dense.Zeros(d.move, d.n)
	origin, inside, probe := make([]float64, d.n), make([]float64, d.n), make([]float64, d.n)
	for round, widened := 0, 0; round < 6; round++ {
		for ; widened < len(r.B); widened++ {
			r.B[widened] -= margin * h * dense.MaxAbs(r.A.Row(widened))
		}
		if r.Nearest(d.move, origin) != qp.Solved {
			return false
		}
		if d.metric.point(inside, c.Y, d.move); d.Region.Restore(inside) && d.chooseSides(inside, h) {
			d.begin(inside)
			d.ask("gradient", origin)
			d.evaluate()
			copyPoint(&c.Point, d.answer(0))
			return !failed(c.Point)
		}
		for i, sign := range d.signs {
			if copy(probe, d.move); sign < 0 {
				probe[i] += h
				d.cutOff(c.Y, probe)
				probe[i] -= 2 * h
				d.cutOff(c.Y, probe)
			}
		}
	}
	return false
}

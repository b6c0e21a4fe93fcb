package auto

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/qp"
)

const (
	cutsPer     = 3.0
	locality    = 0.0
	concave     = 1.0
	seriousAt   = 0.05
	extendAt    = 0.6
	farWorse    = 3.0
	farShrink   = 0.3
	samePiece   = 0.3
	pieceSym    = 0.15
	damping     = 0.2
	dampingUp   = 1e9
	dilate      = 1.0
	kinkGrow    = 1.5
	nullShrink  = 1.0
	wolfeC2     = 0.5
	wolfeCuts   = 0.0
	stallCycles = 10.0
	stallGain   = 0.1
	extendBy    = 2.5
)

// descent holds the cuts of the steps on difference gradients. Its model is their maximum plus weight |u|^2 / 2.
type descent struct {
	differ
	weight    float64
	cuts      []cut
	program   qp.Polyhedron
	step      []float64
	trial     eval.Point
	fresh     cut
	tolerance float64

	solution, target, s, change []float64
}

func (d *descent) start(size float64) bool {
	d.cuts, d.step = d.cuts[:0], dense.Zeros(d.step, d.n)
	if !d.gradient(&d.fresh, d.at, size) {
		return false
	}
	d.weight = dense.Norm(d.slopes)
	d.keep()
	return d.weight > 0
}

// keep adds the fresh cut to the bundle.
func (d *descent) keep() {
	if len(d.cuts) >= min(int(cutsPer*float64(d.n))+3, 100) {
		worst, most := 0, -1.0
		for i := range d.cuts {
			if e := d.errorOf(&d.cuts[i]); e > most {
				worst, most = i, e
			}
		}
		d.cuts = slices.Delete(d.cuts, worst, worst+1)
	}
	d.cuts = append(d.cuts, cut{clonePoint(d.fresh.Point), slices.Clone(d.fresh.gradient)})
}

// errorOf returns how far below the centre's merit the cut is taken to pass.
func (d *descent) errorOf(c *cut) float64 {
	floats.SubTo(d.y, d.at.Y, c.Y)
	e := d.merit.fall(d.at, c.Point) - dense.Dot(c.gradient, d.y)
	if e < 0 {
		e *= -concave
	}
	if locality > 0 {
		d.metric.offset(d.u, d.at.Y, c.Y)
		e = max(e, locality*d.weight*dense.Dot(d.u, d.u))
	}
	return e
}

// direct sets the step to the minimizer of the model made of the given cuts, and returns the fall that they predict.
func (d *descent) direct(cuts []cut) (predicted float64) {
	const depth = 30
	p, n := &d.program, d.n
	d.solution, d.target = dense.Zeros(d.solution, n+1), dense.Zeros(d.target, n+1)
	d.target[n] = -depth
	p.Reset(n + 1)
	p.Tick = d.Tick
	for i := range cuts {
		row := p.Add(nil, d.errorOf(&cuts[i])/d.weight)
		d.metric.axes.MulVec(row, cuts[i].gradient)
		floats.Scale(1/d.weight, row)
		row[n] = -depth
	}
	d.gatherRows(d.at.Y, 2*depth)
	for round, taken := 0, 0; round < 10+n; round++ {
		for ; taken < len(d.rows.B); taken++ {
			p.Add(d.rows.A.Row(taken), d.rows.B[taken])
		}
		if p.Nearest(d.solution, d.target) != qp.Solved {
			return 0
		}
		if copy(d.step, d.solution); !d.cutOff(d.at.Y, d.step) {
			break
		}
	}
	predicted = math.Inf(1)
	for i := range cuts {
		predicted = min(predicted, d.weight*(p.B[i]-dense.Dot(p.A.Row(i)[:n], d.step)))
	}
	return predicted
}

// along evaluates t times the step, or the feasible move nearest to it.
func (d *descent) along(name string, t float64) eval.Point {
	d.s = floats.ScaleTo(dense.Zeros(d.s, d.n), t, d.step)
	if t > 1 {
		d.confine(d.at.Y, d.s)
	}
	return d.try(name, d.s)
}

// normalize rescales metric and weight together, which changes no step, so that the last one has unit length.
func (d *descent) normalize(length float64) {
	length = min(max(length, 0.1), 10)
	d.scale(length)
	d.weight *= length * length
}

// secant sets s and change to the move from one cut to another and the change of gradient, over the weight, in u.
func (d *descent) secant(from, to *cut) {
	d.s, d.change = dense.Zeros(d.s, d.n), dense.Zeros(d.change, d.n)
	d.metric.offset(d.s, from.Y, to.Y)
	d.metric.axes.MulVec(d.change, floats.SubTo(d.y, to.gradient, from.gradient))
	floats.Scale(1/d.weight, d.change)
}

// learn applies the BFGS update for the secant to the metric, with Powell's damping below the share least.
func (d *descent) learn(least, most float64) {
	ss, sy := dense.Dot(d.s, d.s), dense.Dot(d.s, d.change)
	if target := min(max(sy, least*ss), most*ss); target != sy {
		share := (target - ss) / (sy - ss)
		floats.Scale(share, d.change)
		dense.AddScaled(d.change, 1-share, d.s)
		sy = target
	}
	if !(sy > 1e-10*math.Sqrt(ss)*dense.Norm(d.change)) {
		return
	}
	floats.Scale(-1/sy, d.change)
	dense.AddScaled(d.change, math.Sqrt(sy/ss)/sy, d.s)
	d.metric.update(d.change, d.s)
}

func (d *descent) bundle() bool {
	predicted := d.direct(d.cuts)
	if !(predicted > d.jitter) {
		return false
	}
	length := dense.Norm(d.step)
	copyPoint(&d.trial, d.along("bundle", 1))
	ratio := d.gain(d.trial) / predicted
	if ratio < -farWorse {
		d.normalize(length)
		d.weight /= farShrink
		return true
	}
	t := 1.0
	if ratio > extendAt {
		for range 30 {
			p := d.along("bundle", t*extendBy)
			if d.merit.fall(d.trial, p) <= 0 {
				break
			}
			copyPoint(&d.trial, p)
			t *= extendBy
		}
		d.weight /= max(kinkGrow, t)
	}
	if ratio < seriousAt {
		d.weight /= nullShrink
	}
	if ratio > 0 {
		d.moveTo(d.trial)
	}
	d.normalize(length * t)
	if !d.gradient(&d.fresh, d.trial, d.span()) {
		d.weight /= farShrink
		return true
	}
	best, least := -1, samePiece
	d.metric.axes.MulVec(d.u, d.fresh.gradient)
	size := dense.Norm(d.u) / d.weight
	for i := range d.cuts {
		c := &d.cuts[i]
		d.secant(c, &d.fresh)
		floats.SubTo(d.y, d.fresh.Y, c.Y)
		e := -d.merit.fall(c.Point, d.fresh.Point) - dense.Dot(c.gradient, d.y)
		share := e / d.weight / dense.Dot(d.s, d.change)
		if r := dense.Norm(d.change) / size; r < least && (math.Abs(share-0.5) < pieceSym || r < 1e-4) {
			best, least = i, r
		} else if best < 0 && i == len(d.cuts)-1 && math.Abs(share-0.5) < pieceSym/3 {
			best = i
		}
	}
	if best >= 0 {
		d.secant(&d.cuts[best], &d.fresh)
		d.learn(damping, dampingUp)
	} else if dilate != 1 {
		d.secant(&d.cuts[len(d.cuts)-1], &d.fresh)
		dense.Normalize(d.change)
		floats.ScaleTo(d.s, dilate-1, d.change)
		d.metric.update(d.s, d.change)
	}
	d.keep()
	return true
}

// span returns about how much the merit varies over a unit step.
func (d *descent) span() float64 {
	d.metric.axes.MulVec(d.u, d.cuts[len(d.cuts)-1].gradient)
	return max(dense.Norm(d.u), d.weight)
}

const wolfeBack = 0.5

func (d *descent) wolfe() bool {
	last := len(d.cuts) - 1
	predicted := d.direct(d.cuts[max(0, last-int(wolfeCuts)):])
	if !(predicted > d.jitter) {
		return false
	}
	length := dense.Norm(d.step)
	h := d.spacing(d.span()) / length
	low, high, t, found := 0.0, math.Inf(1), 1.0, 0.0
	for range 30 {
		p := d.along("line", t)
		if gain := d.gain(p); !(gain > 1e-4*predicted*min(t, 1)) || found > 0 && d.merit.fall(d.trial, p) <= 0 && t > 2*found {
			high = t
		} else {
			copyPoint(&d.trial, p)
			found = t
			if gain < 0.9*predicted*t {
				before := d.along("line", t*(1-min(h, 0.01)))
				if slope := d.merit.fall(before, d.trial) / (t * min(h, 0.01)); !(slope > wolfeC2*predicted) {
					break
				}
			}
			low = t
		}
		if t = low + (high-low)*wolfeBack; math.IsInf(high, 1) {
			t = low * extendBy
		}
		if t*predicted < d.jitter || high-low < 1e-3*low {
			break
		}
	}
	if found == 0 {
		return false
	}
	d.moveTo(d.trial)
	d.normalize(length * found)
	if !d.gradient(&d.fresh, d.trial, d.span()) {
		return false
	}
	d.secant(&d.cuts[last], &d.fresh)
	d.learn(1e-3, math.Inf(1))
	d.keep()
	return true
}

// repeat takes one kind of step until it stalls.
func (d *descent) repeat(step func() bool, variation float64, landscape string) {
	if !d.start(variation) {
		return
	}
	mark, since := clonePoint(d.at), d.group.spent
	for step() {
		if d.report(landscape); d.small() {
			return
		}
		if d.group.spent-since > int(stallCycles+float64(d.n))*(d.n+1) {
			if d.merit.fall(mark, d.at) <= d.tolerance {
				return
			}
			mark, since = clonePoint(d.at), d.group.spent
		}
	}
}

const engine = 0
const kinkWiden = 2.0
const kinkTol = 1e-10

func (d *descent) run() outcome {
	variation, models := d.variation(), d.models
	d.models = nil
	d.scale(kinkWiden)
	d.alternate(variation, "kinked")
	d.models = models
	d.forgetModels()
	d.remember(d.at)
	return converged
}

func (d *descent) runAlone() {
	d.alternate(math.Abs(d.at.F), "smooth")
}

func (d *descent) alternate(variation float64, landscape string) {
	var saved metric
	saved.copy(&d.metric)
	d.tolerance = kinkTol*variation + 10*d.rounding()
	for k, idle := engine, 0; idle < 2; k++ {
		before := clonePoint(d.at)
		if k%2 == 0 && d.n <= maxModelled {
			d.repeat(d.bundle, variation, landscape)
		} else {
			d.repeat(d.wolfe, variation, landscape)
		}
		saved.scale(0.3)
		d.metric.copy(&saved)
		gain := d.merit.fall(before, d.at)
		if idle++; gain > d.tolerance {
			idle = 0
		}
		d.message = fmt.Sprintf("Two restarts on difference gradients gained %.3g, at most %.3g.", gain, d.tolerance)
	}
}

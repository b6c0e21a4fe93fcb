package auto

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	kinkWidening  = 8.0  // undoes the collapse by which the smooth step found the kink
	restartShrink = 0.03 // of the metric from one restart to the next
	restartStep   = 0.1  // a restart begins this far from the centre, off the kinks that meet there
	stallSteps    = 8    // a step has stalled when n and this many gradients have gained no more than the tolerance,
	kinkTolerance = 1e-9 // which is this share of the variation at the start
	smoothSecants = 5    // this many parabolas in a row show that the function is smooth here after all,
	smoothShare   = 0.05 // each within this
	cancelShare   = 0.5  // and by steps on at least this share of the gradient
)

// descent takes steps on difference gradients: bundle steps and line searches, each restarted when the other stalls.
type descent struct {
	planner
	tolerance  float64 // a gain below this is none
	parabolas  int     // consecutive secants that looked smooth
	landscape  string
	cancelling bool // the cuts of the last step nearly cancelled, as at a kink
	mayResume  bool

	trial       eval.Point
	fresh       cut
	secant      secant
	along, move []float64
}

func newDescent(s *search) *descent {
	d := new(descent)
	d.search, d.program.Tick = s, s.Tick
	return d
}

// run takes over from the smooth step at a kink.
func (d *descent) run() outcome {
	variation, models := d.variation()*kinkWidening, d.models
	d.models, d.landscape, d.mayResume = nil, "kinked", true
	before := d.metric.clone()
	d.scale(kinkWidening)
	ended := d.alternate(variation, d.proximal, d.wolfe)
	if ended == resumed {
		d.falseAlarms++
	}
	d.metric, d.models = before, models
	d.forgetModels()
	d.remember(d.at)
	return ended
}

// runAlone serves a problem too large for models. variation is that of f over the metric.
func (d *descent) runAlone(variation float64) {
	d.landscape = "smooth"
	d.listen(variation)
	d.alternate(variation, d.wolfe, d.proximal)
}

// alternate takes turns between two kinds of step until a restart gains nothing.
func (d *descent) alternate(variation float64, steps ...func() bool) outcome {
	start := d.metric.clone()
	for turn := 0; ; turn++ {
		before := clonePoint(d.at)
		d.tolerance = kinkTolerance*variation + 10*d.rounding() + d.blur()
		ended := d.repeat(steps[turn%len(steps)], variation, turn)
		gain := d.merit.fall(before, d.at)
		if gain < 0 {
			d.moveTo(before)
		}
		if ended == resumed || turn > 0 && gain <= d.tolerance {
			d.message = fmt.Sprintf("A restart on difference gradients gained %.3g, within the tolerance %.3g.",
				max(gain, 0), d.tolerance)
			return ended
		}
		d.metric = start.clone()
		d.scale(math.Pow(restartShrink, float64(1+turn%3)))
	}
}

// repeat takes one kind of step until it stalls. The second kind only gets the first going again,
// so its turns are short.
func (d *descent) repeat(step func() bool, variation float64, turn int) outcome {
	mark, since := clonePoint(d.at), d.group.spent
	// Where many pieces tie, differences at the centre itself can all be zero.
	if (turn > 0 || !d.restart(variation, false)) && !d.restart(variation, true) {
		return converged
	}
	for step() {
		d.examine()
		d.report(d.landscape)
		switch {
		case d.small():
			return converged
		case d.mayResume && (d.parabolas >= smoothSecants || d.noise.found()):
			return resumed
		case d.group.spent-since < (stallSteps+min(d.n, mostCuts))*(d.n+1):
		case turn%2 == 1 || d.merit.fall(mark, d.at) <= d.tolerance:
			return converged
		default:
			mark, since = clonePoint(d.at), d.group.spent
		}
	}
	return converged
}

// restart empties the bundle and takes its first cut, at the centre or, if this is not the first time, beside it.
func (d *descent) restart(variation float64, again bool) bool {
	d.cuts, d.parabolas, d.move = d.cuts[:0], 0, dense.Zeros(d.move, d.n)
	if again {
		dense.RandomUnit(d.move, d.Rand)
		floats.Scale(restartStep, d.move)
		d.gatherRows(d.at.Y, restartStep)
		d.confine(d.at.Y, d.move)
		if p := d.try("restart", d.move); !failed(p) {
			d.moveTo(p)
		}
	}
	if !d.gradient(&d.fresh, d.at, variation) {
		return false
	}
	d.weight = d.startPenalty(&d.slopes)
	d.keep(&d.fresh)
	return d.weight > 0
}

// plan sets the step and returns the gain predicted for it, or 0 if that is too small to show.
func (d *descent) plan() float64 {
	predicted := d.minimize()
	if len(d.at.C) > 0 && d.retunePenalty(d.multipliers[1:], d.steepness()) {
		predicted = d.minimize()
	}
	d.cancelling = d.weight*dense.Norm(d.step) < cancelShare*d.steepness()
	if predicted > d.jitter && (predicted > d.tolerance/100 || d.merit.Violation(d.at.C) > d.merit.Tolerance) {
		return predicted
	}
	return 0
}

// askAlong adds t times the step to the group, or the feasible move nearest to that.
func (d *descent) askAlong(name string, t float64) {
	if floats.ScaleTo(d.move, t, d.step); t > 1 {
		d.confine(d.at.Y, d.move)
	}
	d.ask(name, d.move)
}

// noteSecant counts the secant from the latest cut toward what kind of function this is.
func (d *descent) noteSecant() {
	if d.parabolas++; !d.secant.symmetric(smoothShare) || d.cancelling {
		d.parabolas = 0
	}
}

// examine looks for noise as the steps shrink. Without the smooth step to find kinks, it looks for those too.
func (d *descent) examine() {
	tests := d.noise.tests
	if d.noise.found() && !d.noise.declared && tests < noiseSamples {
		d.measure(d.at, d.steepness())
		return
	}
	if d.listen(d.steepness()); d.noise.tests > tests && d.landscape == "smooth" {
		if dense.Normalize(d.step) > 0 && d.findKink(d.step) {
			d.landscape = "kinked"
		}
	}
}

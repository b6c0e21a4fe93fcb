// Package bundle is the step for kinked functions, and for more variables than a quadratic model can take. It works on
// difference gradients: bundle steps and line searches, each restarted when the other stalls.
package bundle

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/diagnose"
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	restartShrink = 0.03 // of the metric from one restart to the next
	restartStep   = 0.1  // a restart begins this far from the centre, off the kinks that meet there
	stallSteps    = 8    // a step has stalled when n and this many gradients have gained no more than the tolerance,
	kinkTolerance = 1e-9 // which is this share of the variation at the start
	planShare     = 0.01 // steps are taken while they promise this share of the tolerance
	smoothSecants = 5    // this many parabolas in a row show that the function is smooth here after all,
	smoothShare   = 0.05 // each within this
	cancelShare   = 0.5  // and by steps on at least this share of the gradient
)

// Listener finds and measures noise.
type Listener interface {
	Tests() int
	Listen(variation float64)
	Measure(from eval.Point, variation float64)
}

// Parts is what the step works with. It changes the metric freely, so nothing may follow the frame while it runs.
type Parts struct {
	Frame    *frame.Frame
	Rows     *frame.Rows
	Group    *sample.Group
	Judge    *judge.Judge
	Merit    *merit.Merit
	Level    *noise.Level
	Listener Listener
	FindKink func(direction []float64) bool // may move the centre
	Report   func(kinked bool)              // ends an iteration
	Rand     *rand.Rand
}

// Step takes steps on difference gradients.
type Step struct {
	parts   Parts
	differ  differ
	cuts    cuts
	planner planner

	tolerance  float64 // a gain below this is none
	skipped    int     // steps in a row without a new cut
	parabolas  int     // consecutive secants that looked smooth
	cancelling bool    // the cuts of the last step nearly cancelled, as at a kink
	kinked     bool
	mayResume  bool // another step can take over

	trial          eval.Point
	fresh          cut
	secant         secant
	along, move, u []float64
}

// New returns the step for the given parts.
func New(p Parts) *Step {
	n := p.Frame.N
	s := &Step{parts: p, along: make([]float64, n), move: make([]float64, n), u: make([]float64, n)}
	s.differ = differ{frame: p.Frame, rows: p.Rows, group: p.Group, judge: p.Judge, level: p.Level}
	s.cuts = newCuts(p.Frame, p.Merit)
	s.planner = planner{frame: p.Frame, rows: p.Rows, cuts: &s.cuts}
	s.planner.program.Tick = p.Frame.Metric.Tick
	return s
}

// Run takes over at a kink, where the merit varies over the metric by about variation. It returns when it has
// converged, with a claim, or when the function turns out smooth or noisy.
func (s *Step) Run(variation float64) (judge.Outcome, judge.Claim) {
	s.kinked, s.mayResume = true, true
	return s.alternate(variation, s.proximal, s.wolfe)
}

// RunAlone is Run for a function that may be of any kind, with no other step to hand it to.
func (s *Step) RunAlone(variation float64) (claim judge.Claim) {
	s.kinked, s.mayResume = false, false
	s.parts.Listener.Listen(variation)
	_, claim = s.alternate(variation, s.wolfe, s.proximal)
	return claim
}

// alternate takes turns between two kinds of step until a restart gains nothing.
func (s *Step) alternate(variation float64, steps ...func() bool) (judge.Outcome, judge.Claim) {
	p := &s.parts
	start := p.Frame.Metric.Clone()
	for turn := 0; ; turn++ {
		before := p.Frame.At.Clone()
		s.tolerance = kinkTolerance*variation + 10*p.Judge.Rounding() + p.Judge.Blur()
		ended := s.repeat(steps[turn%len(steps)], variation, turn)
		gain := p.Merit.Fall(before, p.Frame.At)
		if gain < 0 {
			p.Frame.MoveTo(before)
		}
		if ended == judge.Resumed || turn > 0 && gain <= s.tolerance {
			claim := p.Judge.Within("A restart on difference gradients gained", gain, s.tolerance)
			if claim.Slack = s.tolerance * planShare; len(before.C) > 0 {
				claim.Slack = math.Inf(1) // the penalty's own kink is curved, and steps can shrink against it
			}
			return ended, claim
		}
		if claim, stayed := p.Judge.Stayed(before.Y); stayed && turn > 0 {
			return ended, claim
		}
		p.Frame.Restore(start.Clone())
		p.Frame.Scale(math.Pow(restartShrink, float64(1+turn%3)))
	}
}

// repeat takes one kind of step until it stalls. The second kind only gets the first going again,
// so its turns are short.
func (s *Step) repeat(take func() bool, variation float64, turn int) judge.Outcome {
	p, n := &s.parts, s.parts.Frame.N
	mark, since := p.Frame.At.Clone(), p.Group.Spent()
	// Where many pieces tie, differences at the centre itself can all be zero.
	if (turn > 0 || !s.restart(variation, false)) && !s.restart(variation, true) {
		return judge.Converged
	}
	for take() {
		s.takeSpares()
		s.examine()
		p.Report(s.kinked)
		switch _, small := p.Judge.Small(); {
		case small:
			return judge.Converged
		case s.mayResume && (s.parabolas >= smoothSecants || p.Level.Found()):
			return judge.Resumed
		case p.Group.Spent()-since < (stallSteps+min(n, mostCuts))*(n+1):
		case turn%2 == 1 || p.Merit.Fall(mark, p.Frame.At) <= s.tolerance:
			return judge.Converged
		default:
			mark, since = p.Frame.At.Clone(), p.Group.Spent()
		}
	}
	return judge.Converged
}

// takeSpares takes in what the spare workers of an asynchronous run have found.
func (s *Step) takeSpares() {
	p, traffic := &s.parts, s.parts.Group.Traffic()
	if traffic == nil {
		return
	}
	for trip := traffic.Next(); trip != nil; trip = traffic.Next() {
		if p.Judge.Gain(trip.Point) > 0 {
			p.Frame.MoveTo(trip.Point)
		}
	}
}

// restart empties the bundle and takes its first cut, at the centre or, if this is not the first time, beside it.
func (s *Step) restart(variation float64, again bool) bool {
	p := &s.parts
	s.cuts.list, s.parabolas = s.cuts.list[:0], 0
	if again {
		dense.RandomUnit(s.move, p.Rand)
		floats.Scale(restartStep, s.move)
		p.Rows.Gather(p.Frame.At.Y, restartStep)
		p.Rows.Confine(p.Frame.At.Y, s.move)
		if beside := p.Group.Peek("restart", p.Frame.At.Y, s.move); !beside.Failed() {
			p.Frame.MoveTo(beside)
		}
	}
	if !s.differ.gradient(&s.fresh, p.Frame.At, variation) {
		return false
	}
	s.cuts.weight = p.Merit.Start(&s.differ.slopes, p.Frame.At)
	s.cuts.keep(&s.fresh)
	return s.cuts.weight > 0
}

// plan sets the planner's step and returns the gain predicted for it, or 0 if that is too small to show.
func (s *Step) plan() float64 {
	const hopeless = 1e6 // a penalty this many times the slope of f will never hold the constraints
	p := &s.parts
	predicted := s.planner.minimize()
	if len(p.Frame.At.C) > 0 && p.Merit.Retune(s.planner.multipliers[1:], hopeless*s.cuts.steepness()/p.Frame.Size()) {
		predicted = s.planner.minimize()
	}
	s.cancelling = s.cuts.weight*dense.Norm(s.planner.step) < cancelShare*s.cuts.steepness()
	if predicted > s.differ.jitter && (predicted > planShare*s.tolerance || !p.Judge.Feasible(1)) {
		return predicted
	}
	return 0
}

// askAlong adds t times the step to the group, or the feasible move nearest to that.
func (s *Step) askAlong(name string, t float64) {
	if floats.ScaleTo(s.move, t, s.planner.step); t > 1 {
		s.parts.Rows.Confine(s.parts.Frame.At.Y, s.move)
	}
	s.parts.Group.Ask(name, s.move)
}

// compare sets the secant to that from an earlier cut to the fresh one.
func (s *Step) compare(from *cut) { s.secant.set(&s.cuts, s.planner.multipliers, from, &s.fresh) }

// noteSecant counts the secant from the latest cut toward what kind of function this is.
func (s *Step) noteSecant() {
	if s.parabolas++; !s.secant.symmetric(smoothShare) || s.cancelling {
		s.parabolas = 0
	}
}

// examine looks for noise as the steps shrink. Without the smooth step to find kinks, it looks for those too.
func (s *Step) examine() {
	p := &s.parts
	tests := p.Listener.Tests()
	if p.Level.Found() && !p.Level.Declared && tests < diagnose.Samples {
		p.Listener.Measure(p.Frame.At, s.cuts.steepness())
		return
	}
	if p.Listener.Listen(s.cuts.steepness()); p.Listener.Tests() > tests && !s.kinked {
		s.kinked = dense.Normalize(s.planner.step) > 0 && p.FindKink(s.planner.step)
	}
}

// Package regress is the step for noisy functions: it samples around a centre, and moves that by a regression.
package regress

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/diagnose"
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/idle"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/surrogate"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	pairsPerVariable = 0.15  // a round samples this many opposite pairs a variable,
	pairsPerSample   = 0.01  // or this many for each evaluation so far, so that fits take a steady share of the time,
	mostPairs        = 100.0 // up to this
	reachGrowth      = 1.5   // of the radius of the centre's steps, while they are long and hold up
	reachFall        = 0.4   // and after one that did not
	mostReach        = 3.0
	clearGain        = 40.0 // standard deviations: after such a gain the faster smooth step can see again
	significant      = 3.0  // standard errors: a smaller slope is none
	lookAfter        = 22   // times n + 1 samples, it looks around, since averaging may take the whole budget
)

// Planner finds steps by the models.
type Planner interface {
	Propose(u []float64, radius float64) (predicted float64)
	Predict(u []float64) float64
	Correct(u []float64) bool // toward the nonlinear constraints
	Curvature() *dense.Matrix // of the Lagrangian
}

// Listener measures noise.
type Listener interface {
	Tests() int
	Stale(f float64) bool
	Measure(from eval.Point, variation float64)
}

// Parts is what the step works with.
type Parts struct {
	Frame      *frame.Frame
	Rows       *frame.Rows
	Group      *sample.Group
	Judge      *judge.Judge
	Merit      *merit.Merit
	Level      *noise.Level
	Models     *surrogate.Models
	Planner    Planner
	Listener   Listener
	Idle       *idle.Variables
	LocateWall func()
	Look       func() bool // for a better minimum; reports whether it has moved there
	Report     func()      // ends an iteration
	Rand       *rand.Rand
}

// Step is the regression step. The value at its centre is not a sample but the model's.
type Step struct {
	parts     Parts
	regressor *surrogate.Regressor
	sizing    sizing
	averaging averaging

	sampled       eval.Point // the last evaluation of the centre
	step, unit, u []float64
	radius        float64 // of the centre's steps; the samples lie at distance 1
}

// New returns the step for the given parts.
func New(p Parts) *Step {
	n := p.Frame.N
	return &Step{parts: p, regressor: surrogate.NewRegressor(p.Models),
		sizing:    sizing{frame: p.Frame, widest: p.Idle.Widest},
		averaging: averaging{frame: p.Frame, predict: p.Planner.Predict},
		step:      make([]float64, n), unit: make([]float64, n), u: make([]float64, n)}
}

// Sampled returns the last evaluation of the centre. It has no Y before the first.
func (s *Step) Sampled() eval.Point { return s.sampled }

// Run samples around the centre and moves it, until more samples would not help or the noise no longer hides f.
func (s *Step) Run() (judge.Outcome, judge.Claim) {
	p := &s.parts
	p.Models.Unwarp()
	clear(s.step)
	s.radius = 1
	s.sizing.signal, s.sizing.focus = startSignal, newFocus(p.Frame.N)
	s.averaging.start()
	anchor, entered, began := p.Frame.At.Clone(), p.Frame.At.F, p.Group.Spent()
	for round := 0; ; round++ {
		before := p.Group.Spent()
		s.surround()
		if s.holdsUp(anchor) || round == 0 {
			s.keepListening(round)
		} else {
			p.Frame.MoveTo(anchor)
		}
		fitted := s.regress()
		anchor.Set(p.Frame.At)
		p.Report()
		samples := p.Group.Spent() - began
		if gain, least, done := s.averaging.done(samples, p.Judge.Blur(), s.lowest()); done && !p.Idle.Waiting() {
			return judge.Converged, p.Judge.Within("Twice as many samples gained", gain, least)
		}
		if claim, small := p.Judge.Small(); small {
			return judge.Converged, claim
		}
		if entered-p.Frame.At.F > clearGain*p.Judge.Blur() || samples >= lookAfter*(p.Frame.N+1) && p.Look() {
			return judge.Resumed, judge.Claim{}
		}
		p.Planner.Propose(s.step, s.radius)
		s.sizing.focus.count(p.Group.Spent()-before, s.sizing.misfit, p.Judge.Blur(), dense.Norm(s.step))
		if fitted {
			s.holdIdle()
		}
		s.moveCentre(s.step)
		s.regainFeasibility()
		s.sizing.resize(p.Planner.Curvature(), p.Models.Of[0].Slope, p.Judge.Blur())
	}
}

// lowest returns the least value sampled if values come in coarse steps. Otherwise it returns NaN.
func (s *Step) lowest() float64 {
	if p := &s.parts; !p.Level.Stepped(p.Frame.At.F) {
		return math.NaN()
	}
	return s.parts.Models.Points.Lowest()
}

// surround evaluates the centre and pairs of opposite points on the unit sphere around it.
func (s *Step) surround() {
	p := &s.parts
	at := p.Frame.At
	p.LocateWall()
	p.Rows.GatherFenced(1)
	p.Group.Begin(at.Y)
	clear(s.u)
	p.Group.Ask("centre", s.u)
	pairs := max(1, math.Round(pairsPerVariable*float64(len(s.u))),
		min(pairsPerSample*float64(p.Group.Spent()), mostPairs))
	batch := p.Group.BatchSize()
	if p.Group.Traffic() != nil { // enough for all workers that come free before the centre has its value
		batch *= 2
	}
	for k := range (2*int(pairs)+batch)/batch*batch - 1 {
		if k%2 == 0 {
			dense.RandomUnit(s.unit, p.Rand)
		}
		floats.Scale(-1, s.unit)
		copy(s.u, s.unit)
		p.Rows.Confine(at.Y, s.u)
		p.Group.Ask("sample", s.u)
	}
	p.Group.SampleFirst()
	if s.sampled.Set(p.Group.Answer(0)); !s.sampled.Failed() {
		copy(at.C, s.sampled.C)
	}
}

// holdsUp reports whether the sample at the centre bears out the step from anchor, and adapts the radius.
func (s *Step) holdsUp(anchor eval.Point) bool {
	p := &s.parts
	length, holds := dense.Norm(s.step), p.Merit.Fall(anchor, s.sampled) > -judge.Reject*p.Judge.Blur()
	switch {
	case !holds:
		s.radius = max(reachFall*min(s.radius, length), 0.05)
	case length > 0.9*s.radius:
		s.radius = min(mostReach, s.radius*reachGrowth)
	default:
		s.radius = math.Sqrt(s.radius)
	}
	return holds
}

// keepListening measures the noise again: often at first, now and then after that, and whenever f has fallen far.
func (s *Step) keepListening(round int) {
	p := &s.parts
	tests := p.Listener.Tests()
	early := tests < diagnose.Samples/3 || round%8 == 0 && tests < diagnose.Samples
	// A misfit shrinks the metric, which cannot mend it if the level is too low.
	doubt := s.sizing.misfit > goodMisfit && round%4 == 0 || s.sizing.misfit > badMisfit
	// Too high a level widens it without end, where the noise grows with f.
	doubt = doubt || s.sizing.misfit < lowMisfit && !p.Level.Rounded
	if (early || doubt || p.Listener.Stale(s.sampled.F)) && !p.Level.Declared && !s.sampled.Failed() {
		p.Listener.Measure(s.sampled, p.Models.Variation())
	}
}

// regress fits the models to all samples nearby, and gives the centre their values if that succeeds.
func (s *Step) regress() (fitted bool) {
	if fitted = s.regressor.Fit(s.sizing.signal, s.deviationOf); fitted {
		s.adoptValues()
		s.sizing.misfit = s.regressor.Misfit(s.deviationOf)
		s.parts.Models.Rescale()
	}
	return fitted
}

// holdIdle keeps the step from following the errors of the last fit, where f has shown no effect.
func (s *Step) holdIdle() {
	p := &s.parts
	level, _ := s.deviationOf(p.Frame.At.F)
	effect := func(u []float64) (float64, bool) {
		errors, slopeError := s.regressor.Shown(u, level*max(1, s.sizing.misfit))
		return errors / significant, significant*slopeError <= level
	}
	if len(p.Frame.At.C) == 0 {
		s.sizing.freeze(s.step, &p.Models.Of[0].Hessian, effect)
	}
	p.Idle.Hold(s.step, effect)
}

// deviationOf is a surrogate.Deviation. Under relative noise, the level at the centre is not taken for much less than
// that of the samples there.
func (s *Step) deviationOf(f float64) (level, relative float64) {
	const least = 0.3
	p := &s.parts
	level = max(p.Judge.Blur(), 1e-300)
	if !s.sampled.Failed() {
		level = max(level, least*p.Level.At(s.sampled.F))
	}
	if !p.Level.InObjective() {
		return level, 1
	}
	return level, max(p.Level.At(f)/level, least)
}

// moveCentre takes the step u without an evaluation.
func (s *Step) moveCentre(u []float64) {
	f := s.parts.Frame
	to := f.At.Clone()
	if f.Point(to.Y, u); f.Region.Restore(to.Y) {
		f.MoveTo(to)
		s.adoptValues()
	}
}

// regainFeasibility corrects the centre by Newton steps until it meets the constraints that have no noise, since only
// then can it be the answer.
func (s *Step) regainFeasibility() {
	const corrections = 4
	p := &s.parts
	for k := 0; k < corrections && len(p.Frame.At.C) > 0; k++ {
		clear(s.u)
		here := p.Group.Try("correction", s.u)
		if here.Failed() {
			return
		}
		s.sampled.Set(here)
		if s.adoptValues(); p.Judge.Feasible(0.5) || !p.Planner.Correct(s.u) {
			return
		}
		s.moveCentre(s.u)
	}
}

// adoptValues gives the centre the models' values, except that a constraint without noise keeps a sample taken there.
func (s *Step) adoptValues() {
	at, models := &s.parts.Frame.At, s.parts.Models.Of
	at.F = models[0].Value
	sampled := floats.Equal(s.sampled.Y, at.Y) && !s.sampled.Failed()
	for j, deviation := range s.parts.Level.Constraints {
		if at.C[j] = models[1+j].Value; deviation == 0 && sampled {
			at.C[j] = s.sampled.C[j]
		}
	}
}

package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	firstMark  = 3    // times n + 1 samples, from which on doublings are judged
	patience   = 20   // times n + 1 samples between the opinions of the gauge
	worthwhile = 0.01 // standard deviations of the cost: averaging stops when twice the samples gain less,
	ofScatter  = 1e-4 // or move the result by a hundredth of its standard error
)

// Averager is the step under noise. It samples around a centre, which it moves by the models, and whose residuals are
// the models' and not a sample's.
type Averager struct {
	Parts
	Listener   *Listener
	Gauge      *Gauge
	LocateWall func()
	Look       func() bool // for a better minimum; reports whether it has moved there
	Report     func()      // ends an iteration

	radius           float64 // of the centre's steps; the samples lie at distance 1
	directions       dense.Matrix
	eigen            dense.Eigen
	step, u, r       []float64
	mark             eval.Point // the centre when there were half as many samples
	marked           int
	calm, pairs      int
	began, consulted int // the samples before the first averaging, and from there to the gauge's last opinion
}

// Run samples until more samples would not help, or the noise no longer hides the cost. Whenever the gauge
// finds more to gain than the models do, it ends as Resumed.
func (a *Averager) Run() (judge.Outcome, judge.Claim) {
	const clearGain, lookAfter = 100, 15
	f := a.Frame
	a.step, a.u, a.r = dense.Zeros(a.step, f.N), dense.Zeros(a.u, f.N), dense.Zeros(a.r, len(f.At.R))
	a.radius, a.Models.Averaging = 1, true
	defer func() { a.Models.Averaging = false }()
	a.mark, a.marked, a.calm = f.At.Clone(), firstMark*(f.N+1), 0
	a.directions.Reset(0, f.N)
	entered, began := f.At.F, a.Group.Spent()
	if a.began == 0 {
		a.began = began
	}
	// Ripples have shaped the metric, so it is of no use for averaging.
	if a.consulted == 0 && (a.Listener.rippled || a.Gauge.Suffices()) {
		if verdict, claim := a.consult(false); verdict == Settled {
			return judge.Converged, claim
		}
	}
	for {
		samples := a.Group.Spent() - began
		// Noise that is a share of the residuals vanishes with them.
		if length, least := dense.Norm(f.At.R), rounding*a.Listener.terms(); length <= least && a.Judge.Feasible(1) {
			a.Report()
			return judge.Converged, a.Judge.Within("The residuals have fallen to the length", length, least)
		}
		a.LocateWall()
		a.advance()
		a.surround(samples)
		a.adopt()
		a.regainFeasibility()
		a.Report()
		claim, done := a.done(samples)
		if done && a.Loose() && a.Look() {
			return judge.Resumed, judge.Claim{}
		}
		if done || a.due() {
			switch verdict, own := a.consult(done); {
			case verdict == Settled:
				return judge.Converged, own
			case verdict == Moved:
				return judge.Resumed, judge.Claim{}
			case done:
				return judge.Converged, claim
			}
		}
		if entered-f.At.F > clearGain*a.Judge.Blur() && !a.Judge.Drowns(a.Models.Variation()/10) ||
			samples >= lookAfter*(f.N+1) && a.Look() {
			return judge.Resumed, judge.Claim{}
		}
	}
}

// due reports whether it is time to ask the gauge, though the averaging has not ended.
func (a *Averager) due() bool {
	return a.Group.Spent() >= a.consulted*5/4+patience*(a.Frame.N+1)+a.began
}

func (a *Averager) consult(last bool) (Verdict, judge.Claim) {
	verdict, claim := a.Gauge.Check(last, a.consulted == 0 && a.Listener.rippled)
	a.consulted = max(1, a.Group.Spent()-a.began)
	return verdict, claim
}

// adopt gives the centre the models' values.
func (a *Averager) adopt() {
	at := a.Frame.At.Clone()
	at.R = slices.Clone(a.Models.Centre().R)
	if at.F = a.Loss.Cost(at.R); !dense.Finite(at.F) {
		return
	}
	for j, deviation := range a.Level.Constraints {
		if deviation > 0 {
			at.C[j] = a.Models.Of[1+j].Value
		}
	}
	a.Models.Adopt(at)
}

// advance samples the end of the models' step, and moves there if they still expect a gain with that sample in them.
func (a *Averager) advance() {
	predicted := a.Planner.Propose(a.step, a.radius)
	length := dense.Norm(a.step)
	// A long step for a gain that the noise in the slopes explains would only drift along a direction without effect.
	if doubt := a.Judge.Blur() * math.Sqrt(float64(a.Frame.N)/float64(a.Models.Points.Len())); length > 0.9*a.radius &&
		predicted < doubt*length && a.Judge.Feasible(1) {
		predicted = a.Planner.Propose(a.step, a.radius/5)
		length = dense.Norm(a.step)
	}
	a.Models.Predict(a.r, a.step)
	end := a.Group.Try("model", a.step).Clone()
	if end.Failed() {
		a.radius = max(a.radius/2, 0.05)
		return
	}
	miss := floats.Distance(end.R, a.r, 2) / a.Models.Noise.At(dense.Norm(a.r))
	gain := a.Planner.Predict(a.step)
	if miss > badMiss { // the models may not have followed so surprising a sample
		gain = min(gain, a.Judge.Gain(end)+2*a.Judge.Blur())
	}
	if gain > 0 {
		a.Frame.MoveTo(end)
	}
	switch {
	case gain > 0.5*predicted && length > 0.9*a.radius:
		a.radius = min(3, 1.5*a.radius)
	case gain < 0 && miss > goodMiss:
		a.radius = max(0.5*min(a.radius, length), 0.05)
	case gain > 0:
		a.radius = math.Sqrt(a.radius)
	}
	a.Listener.Remeasure(end, miss > goodMiss)
}

// regainFeasibility corrects the centre by Newton steps until it meets the constraints, since only then can it be
// the answer.
func (a *Averager) regainFeasibility() {
	const corrections = 4
	for k := 0; k < corrections && !a.Judge.Feasible(0.5) && a.Planner.Correct(a.u); k++ {
		p := a.Group.Try("correction", a.u)
		if p.Failed() {
			return
		}
		a.Frame.MoveTo(p)
		a.adopt()
	}
}

// done reports whether the last two doublings of the samples have gained next to nothing, by the present models.
func (a *Averager) done(samples int) (claim judge.Claim, done bool) {
	if samples < 2*a.marked {
		return claim, false
	}
	a.Frame.Offset(a.u, a.mark.Y)
	gain := math.Abs(a.Planner.Predict(a.u))
	if dense.Norm(a.u) > 1 { // beyond the samples, the models know less than they did then
		gain = min(gain, math.Abs(a.mark.F-a.Frame.At.F))
	}
	gain += max(0, a.Planner.Propose(a.step, 1))
	// Full models average no more, so the bar rises once their points have been renewed.
	least := max(worthwhile*a.Judge.Blur(), ofScatter*a.scatter()) * math.Pow(max(1,
		float64(samples)/float64(100+5*a.Frame.N)), 3)
	if a.calm++; gain > least {
		a.calm = 0
	}
	a.marked = samples
	a.mark.Set(a.Frame.At)
	return a.Judge.Within("Twice as many samples gained", gain, least), a.calm >= 2 || gain <= least/10
}

package auto

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	pairsPerVariable = 0.15  // a round samples this many opposite pairs a variable,
	pairsPerSample   = 0.01  // or this many for each evaluation so far, so that fits take a steady share of the time,
	mostPairs        = 100.0 // up to this
	rejectLevel      = 5.0   // a centre that turns out this many standard deviations worse than the last is given up
	reachGrowth      = 1.5   // of the radius of the centre's steps, while they are long and hold up
	reachFall        = 0.4   // and after one that did not
	mostReach        = 3.0
	clearGain        = 40.0 // standard deviations: after such a gain the faster smooth step can see again
	worthwhile       = 0.01 // standard deviations: averaging stops when twice the samples gain less
	firstMark        = 12   // times n + 1 samples, or fewer for few variables, before that is first judged
	lookAfter        = 15   // times n + 1 samples, it looks around, since averaging may take the whole budget
	noiseSamples     = 12   // close pairs that the estimate of the noise rests on
)

// noisy is the regression step. The value at its centre is not a sample but the model's.
type noisy struct {
	*search
	regressor
	step, unit []float64
	radius     float64 // of the centre's steps; the samples lie at distance 1

	mark         []float64 // the centre when there were half as many samples
	began, count int       // requests made before this step began, and by it up to the mark
	calm         int       // doublings in a row that gained next to nothing
}

// run samples around the centre and moves it, until more samples would not help.
func (s *noisy) run() outcome {
	s.unwarp()
	s.step, s.unit, s.radius, s.signal = dense.Zeros(s.step, s.n), dense.Zeros(s.unit, s.n), 1, startSignal
	s.mark, s.began, s.calm = append(s.mark[:0], s.at.Y...), s.group.spent, 0
	s.count = (s.n + 1) * min(s.n+2, firstMark)
	anchor, entered := clonePoint(s.at), s.at.F
	for round := 0; ; round++ {
		s.surround()
		if s.holdsUp(anchor) || round == 0 {
			s.keepListening(round)
		} else {
			s.moveTo(anchor)
		}
		s.regress()
		copyPoint(&anchor, s.at)
		if s.report("noisy"); s.averaged() || s.small() {
			return converged
		}
		lookDue := s.group.spent-s.began >= lookAfter*(s.n+1)
		if entered-s.at.F > clearGain*s.blur() || lookDue && s.lookAround() {
			return resumed
		}
		s.propose(s.step, s.radius)
		s.moveCentre(s.step)
		s.regainFeasibility()
		s.resize()
	}
}

// surround evaluates the centre and pairs of opposite points on the unit sphere around it.
func (s *noisy) surround() {
	s.locateWall()
	s.gatherRowsAndWall(1)
	s.begin(s.at.Y)
	clear(s.u)
	s.ask("centre", s.u)
	pairs := max(1, math.Round(pairsPerVariable*float64(s.n)), min(pairsPerSample*float64(s.group.spent), mostPairs))
	batch := s.BatchSize()
	for k := range (2*int(pairs)+batch)/batch*batch - 1 {
		if k%2 == 0 {
			dense.RandomUnit(s.unit, s.Rand)
		}
		floats.Scale(-1, s.unit)
		copy(s.u, s.unit)
		s.confine(s.at.Y, s.u)
		s.ask("sample", s.u)
	}
	s.sample()
	copyPoint(&s.sampled, s.answer(0))
	if !failed(s.sampled) {
		copy(s.at.C, s.sampled.C)
	}
}

// holdsUp reports whether the sample at the centre bears out the step from anchor, and adapts the radius.
func (s *noisy) holdsUp(anchor eval.Point) bool {
	length, holds := dense.Norm(s.step), s.merit.fall(anchor, s.sampled) > -rejectLevel*s.blur()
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
func (s *noisy) keepListening(round int) {
	n := &s.noise
	early := n.tests < noiseSamples/3 || round%8 == 0 && n.tests < noiseSamples
	if fallen := math.Abs(s.sampled.F) < n.testedValue/10; (early || fallen) && !n.declared && !failed(s.sampled) {
		s.measure(s.sampled, s.variation())
	}
}

// moveCentre takes the step u without an evaluation.
func (s *noisy) moveCentre(u []float64) {
	to := clonePoint(s.at)
	if s.metric.point(to.Y, s.at.Y, u); s.Region.Restore(to.Y) {
		s.moveTo(to)
		s.adoptValues()
	}
}

// regainFeasibility corrects the centre by Newton steps until it meets the constraints that have no noise, since only
// then can it be the answer.
func (s *noisy) regainFeasibility() {
	const corrections = 4
	if len(s.at.C) == 0 {
		return
	}
	move := make([]float64, s.n)
	for range corrections {
		clear(move)
		p := s.try("correction", move)
		if failed(p) {
			return
		}
		s.sampled = clonePoint(p)
		if s.adoptValues(); s.merit.Violation(s.at.C) <= s.merit.Tolerance/2 {
			return
		}
		s.gatherRows(s.at.Y, 1)
		s.gatherCurves()
		if s.sub.firstSide = len(s.rows.B); !s.correct(move, 1) || dense.Norm(move) > 1 {
			return
		}
		s.moveCentre(move)
	}
}

// adoptValues gives the centre the models' values, except that a constraint without noise keeps a sample
// taken there.
func (s *noisy) adoptValues() {
	s.at.F = s.models[0].Value
	sampled := floats.Equal(s.sampled.Y, s.at.Y) && !failed(s.sampled)
	for j, deviation := range s.noise.others {
		if s.at.C[j] = s.models[1+j].Value; deviation == 0 && sampled {
			s.at.C[j] = s.sampled.C[j]
		}
	}
}

// averaged reports whether the last two doublings of the samples have gained next to nothing, by the present model.
func (s *noisy) averaged() bool {
	count := s.group.spent - s.began
	if count < 2*s.count {
		return false
	}
	s.metric.offset(s.u, s.at.Y, s.mark)
	// A full pool averages no more, so the bar rises once it has been renewed.
	gain, least := math.Abs(s.predict(s.u)), worthwhile*s.blur()*math.Pow(max(1, float64(count)/mostSamples), 3)
	if s.calm++; gain > least {
		s.calm = 0
	}
	s.count = count
	copy(s.mark, s.at.Y)
	s.message = fmt.Sprintf("Twice as many samples gained %.3g, within the tolerance %.3g.", gain, least)
	return s.calm >= 2 || gain <= least/10
}

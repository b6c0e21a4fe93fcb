// Package diagnose holds the tests that find out whether a function is noisy or kinked near the centre.
package diagnose

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/store"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// Samples is the number of close pairs that an estimate of the noise should rest on.
const Samples = 12

const (
	retestFall    = 1e-3  // noise is looked for again when the variation over the metric has fallen to this share
	remeasureFall = 0.03  // and measured again when |f| has changed by this factor
	pairStep      = 1e-8  // the distance of a close pair, in the metric
	widestPair    = 1e-3  // however little the models let f vary, since they may be wrong
	suspicious    = 30.0  // times what the variation explains of a pair's difference
	confirmStep   = 1e-3  // a second pair is this much closer: noise stays as large, while any slope falls with it
	confirmShare  = 0.06  // noise keeps this share of the difference; even the infinite slope of sqrt keeps less
	mostDoubts    = 3     // noise fails that by chance one time in twelve, so the test is soon repeated, this often
	roundingOfF   = 1e-11 // noise below this share of |f|,
	roundingOfAll = 1e-13 // or this share of the fall so far, is rounding
	roundingOfX   = 30.0  // or this many times the change over the shortest pair
	finestStep    = 2e-9  // of |f|: a smooth minimum is as flat as finer steps
)

// Listener finds and measures noise, from pairs of points so close that no slope parts their values.
type Listener struct {
	Frame     *frame.Frame
	Rows      *frame.Rows
	Group     *sample.Group
	Judge     *judge.Judge
	Rand      *rand.Rand
	Seen      *store.Pool                 // earlier values, whose gaps show the step of rounded output
	Explained func(j int) (float64, bool) // how much output j varies over the metric, where a model says so
	Tolerance float64                     // of the constraints
	Level     *noise.Level                // receives what is found

	tests                   int
	doubts                  int     // suspicious pairs that a closer one did not bear out
	testedSize, testedValue float64 // the variation and |f| at the last test; the first is 0 if another is due
	testedRadius            float64 // the frame's size then
}

// Tests returns the number of tests and measurements so far.
func (l *Listener) Tests() int { return l.tests }

// Listen looks for noise, or measures it again, if much has changed since the last time. The merit varies over the
// metric by about variation.
func (l *Listener) Listen(variation float64) {
	value := math.Abs(l.Frame.At.F)
	fall := remeasureFall
	if l.tests >= Samples/2 {
		fall *= remeasureFall
	}
	moved := value < fall*l.testedValue || l.testedValue < fall*value
	switch found := l.Level.Found(); {
	case l.Level.Declared || !(variation > 0):
	case found && (moved || l.Frame.Size() < remeasureFall*l.testedRadius): // too low a level lets the steps collapse
		l.Measure(l.Frame.At, variation)
	case !found && (variation < retestFall*l.testedSize || l.testedSize == 0 && !math.IsInf(variation, 1)):
		l.detect(variation)
	}
}

// Hears looks for noise at once, and reports whether there is any.
func (l *Listener) Hears(variation float64) bool {
	if !l.Level.Declared {
		l.detect(variation)
	}
	return l.Level.Found()
}

// Stale reports whether f is so far below its value at the last test that the noise may have changed.
func (l *Listener) Stale(f float64) bool { return math.Abs(f) < l.testedValue/10 }

// detect decides with one close pair, or two if the first is suspicious, whether f or a constraint is noisy.
func (l *Listener) detect(variation float64) {
	at := l.Frame.At
	p := l.newPair(at, variation)
	length := max(pairStep, p.least/confirmStep)
	if length > 1/suspicious/10 {
		return
	}
	first := p.neighbour(length).Clone()
	if first.F == at.F && floats.Equal(first.C, at.C) {
		l.measureSteps(p, max(8*length, min(1e-8*math.Abs(at.F)/variation, 1e-2), 1e-5))
		return
	}
	var second eval.Point
	for j := 0; j <= len(at.C) && !first.Failed(); j++ {
		explained, modelled := l.Explained(j)
		if !modelled {
			explained = variation
		}
		centre := at.Output(j)
		far := math.Abs(first.Output(j) - centre)
		if far <= suspicious*length*explained+1e-14*math.Abs(centre) {
			continue
		}
		if second.Y == nil {
			if second = p.neighbour(confirmStep * length); second.Failed() {
				return
			}
		}
		// Neighbours that agree with each other and not with the centre show a jump, not noise.
		near, between := math.Abs(second.Output(j)-centre), math.Abs(second.Output(j)-first.Output(j))
		if min(near, between) > confirmShare*far {
			l.takeNoise(p, j, far/math.Sqrt2, near/math.Sqrt2)
		} else if l.doubts++; l.doubts <= mostDoubts {
			l.testedSize = 0
		}
	}
}

// takeNoise records the first deviations of an output, unless they are as small as rounding.
func (l *Listener) takeNoise(p pair, j int, deviations ...float64) bool {
	largest, size := dense.MaxAbs(deviations), math.Abs(l.Frame.At.Output(j))
	switch {
	case j > 0:
		if largest > max(roundingOfF*size, l.Tolerance/10) {
			l.Level.Constraints[j-1] = largest
		}
	case largest < max(roundingOfF*size, roundingOfAll*l.Judge.Fallen(), roundingOfX*max(p.least, l.Frame.Grain(0))*p.variation):
		l.Level.Floor = largest
		return false
	default:
		for _, deviation := range deviations {
			l.Level.Add(l.Frame.At.F, deviation)
		}
	}
	return true
}

// Measure adds a sample of noise that is known to be there, beside an evaluated point.
func (l *Listener) Measure(from eval.Point, variation float64) {
	p, level := l.newPair(from, variation), l.Level
	if level.Rounded {
		l.measureSteps(p, max(pairStep, 0.3*level.At(from.F)/variation))
		return
	}
	other := p.neighbour(min(max(pairStep, p.least), widestPair))
	if other.Failed() {
		return
	}
	if level.InObjective() && other.F != from.F {
		level.Add(from.F, math.Abs(other.F-from.F)/math.Sqrt2)
	}
	for j, old := range level.Constraints {
		if old > 0 {
			level.Constraints[j] = math.Hypot(math.Sqrt(0.75)*old, math.Sqrt(0.25/2)*(other.C[j]-from.C[j]))
		}
	}
}

// measureSteps goes further and further until f changes, and takes the smallest change seen for the step to which the
// values are rounded.
func (l *Listener) measureSteps(p pair, length float64) {
	for ; length < 3; length *= 8 {
		other := p.neighbour(length)
		if other.Failed() {
			return
		}
		if other.F == p.from.F {
			continue
		}
		gap := min(math.Abs(other.F-p.from.F), l.Seen.LeastGap(p.from.F))
		if l.Level.Rounded {
			l.Level.Add(p.from.F, gap/math.Sqrt(12))
		} else if gap > finestStep*math.Abs(p.from.F) && p.stepped(other) {
			l.Level.Rounded = l.takeNoise(p, 0, gap/math.Sqrt(12))
		}
		return
	}
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	retestFall    = 1e-3  // noise is looked for again when the variation over the metric has fallen to this share
	remeasureFall = 0.03  // and measured again when |f| has changed by this factor
	pairStep      = 1e-8  // the distance of a close pair, in the metric
	suspicious    = 30.0  // times what the variation explains of a pair's difference
	confirmStep   = 1e-3  // a second pair is this much closer: noise stays as large, while any slope falls with it
	confirmShare  = 0.06  // noise keeps this share of the difference; even the infinite slope of sqrt keeps less
	mostDoubts    = 3     // noise fails that by chance one time in twelve, so the test is soon repeated, this often
	roundingOfF   = 1e-11 // noise below this share of |f|,
	roundingOfAll = 1e-13 // or this share of the fall so far, is rounding
	roundingOfX   = 30.0  // or this many times the change over the shortest pair
	finestStep    = 2e-9  // of |f|: a smooth minimum is as flat as finer steps
	drownLevel    = 15.0  // the smooth step gives way when the variation is below this many standard deviations
)

// listen looks for noise, or measures it again, if much has changed since the last time.
func (s *search) listen(variation float64) {
	n, value := &s.noise, math.Abs(s.at.F)
	moved := value < remeasureFall*n.testedValue || n.testedValue < remeasureFall*value
	switch {
	case n.declared || !(variation > 0):
	case n.found() && moved && n.tests < 6:
		s.measure(s.at, variation)
	case !n.found() && variation < retestFall*n.testedSize:
		s.detect(variation)
	}
}

// hearsNoise looks for noise once more, since that passes for a kink too.
func (s *search) hearsNoise() bool {
	if !s.noise.declared {
		s.detect(s.variation())
	}
	return s.noise.found()
}

func (s *search) drowns(variation float64) bool { return variation < drownLevel*s.blur() }

// pair is a line through a point, on which to take neighbours very close to it.
type pair struct {
	*search
	from      eval.Point
	direction []float64
	variation float64
	least     float64 // the shortest length that x and f can resolve
}

func (s *search) newPair(from eval.Point, variation float64) pair {
	s.noise.testedSize, s.noise.testedValue = variation, math.Abs(from.F)
	s.noise.tests++
	p := pair{search: s, from: from, variation: variation, direction: make([]float64, s.n)}
	dense.RandomUnit(p.direction, s.Rand)
	back := floats.ScaleTo(make([]float64, s.n), -1, p.direction)
	s.gatherRows(from.Y, 1)
	s.confine(from.Y, p.direction)
	if s.confine(from.Y, back); dense.Norm(back) > dense.Norm(p.direction) {
		p.direction = back
	}
	s.metric.axes.MulTransVec(s.y, p.direction)
	for i, dy := range s.y {
		s.y[i] = dy / max(math.Abs(from.Y[i]), 1e-300)
	}
	p.least = max(1e-14*math.Abs(from.F)/variation, 1e-14/dense.MaxAbs(s.y))
	return p
}

// neighbour evaluates the point about length away.
func (p pair) neighbour(length float64) eval.Point {
	p.begin(p.from.Y)
	p.ask("noise", floats.ScaleTo(p.u, length*(1+p.Rand.Float64()), p.direction))
	p.evaluate()
	return p.answer(0)
}

// detect decides with one close pair, or two if the first is suspicious, whether f or a constraint is noisy.
func (s *search) detect(variation float64) {
	p := s.newPair(s.at, variation)
	length := max(pairStep, p.least/confirmStep)
	if length > 1/suspicious/10 {
		return
	}
	first := clonePoint(p.neighbour(length))
	if first.F == s.at.F && floats.Equal(first.C, s.at.C) {
		p.measureSteps(max(8*length, min(1e-8*math.Abs(s.at.F)/variation, 1e-2), 1e-5))
		return
	}
	var second eval.Point
	for j := 0; j <= len(s.at.C) && !failed(first); j++ {
		explained, centre := variation, output(s.at, j)
		if s.models != nil {
			explained = s.models[j].Size()
		}
		far := math.Abs(output(first, j) - centre)
		if far <= suspicious*length*explained+1e-14*math.Abs(centre) {
			continue
		}
		if second.Y == nil {
			if second = p.neighbour(confirmStep * length); failed(second) {
				return
			}
		}
		// Neighbours that agree with each other and not with the centre show a jump, not noise.
		near, between := math.Abs(output(second, j)-centre), math.Abs(output(second, j)-output(first, j))
		if min(near, between) > confirmShare*far {
			p.takeNoise(j, far/math.Sqrt2, near/math.Sqrt2)
		} else if s.noise.doubts++; s.noise.doubts <= mostDoubts {
			s.noise.testedSize = math.Inf(1)
		}
	}
}

// takeNoise records the first deviations of an output, unless they are as small as rounding.
func (p pair) takeNoise(j int, deviations ...float64) bool {
	s := p.search
	largest, size := dense.MaxAbs(deviations), math.Abs(output(s.at, j))
	switch {
	case j > 0:
		if largest > max(roundingOfF*size, s.merit.Tolerance/10) {
			s.noise.others[j-1] = largest
		}
	case largest < max(roundingOfF*size, roundingOfAll*s.fallen(), roundingOfX*p.least*p.variation):
		s.noise.floor = largest
		return false
	default:
		for _, deviation := range deviations {
			s.noise.add(s.at.F, deviation)
		}
	}
	return true
}

// measure adds a sample of noise that is known to be there, beside an evaluated point.
func (s *search) measure(from eval.Point, variation float64) {
	p := s.newPair(from, variation)
	if s.noise.rounded {
		p.measureSteps(max(pairStep, 0.3*s.noise.at(from.F)/variation))
		return
	}
	other := p.neighbour(max(pairStep, p.least))
	if failed(other) {
		return
	}
	if s.noise.level > 0 && other.F != from.F {
		s.noise.add(from.F, math.Abs(other.F-from.F)/math.Sqrt2)
	}
	for j, old := range s.noise.others {
		if old > 0 {
			s.noise.others[j] = math.Hypot(math.Sqrt(0.75)*old, math.Sqrt(0.25/2)*(other.C[j]-from.C[j]))
		}
	}
}

// measureSteps goes further and further until f changes, and takes the smallest change seen for the step to which the
// values are rounded.
func (p pair) measureSteps(length float64) {
	for ; length < 3; length *= 8 {
		other := p.neighbour(length)
		step := math.Abs(other.F - p.from.F)
		if failed(other) {
			return
		}
		if step == 0 {
			continue
		}
		for i := range p.pool.values.Rows {
			if gap := math.Abs(p.pool.values.Row(i)[0] - p.from.F); gap > 0 {
				step = min(step, gap)
			}
		}
		if p.noise.rounded {
			p.noise.add(p.from.F, step/math.Sqrt(12))
		} else if step > finestStep*math.Abs(p.from.F) && p.stepped(other) {
			p.noise.rounded = p.takeNoise(0, step/math.Sqrt(12))
		}
		return
	}
}

// stepped reports whether f is flat around another point too. An exact function with one flat piece is not.
func (p pair) stepped(other eval.Point) bool {
	p.from = clonePoint(other)
	return p.neighbour(max(pairStep*confirmStep, p.least)).F == p.from.F
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

const (
	signalStart = 15.0
	signalMin   = 4.0
	signalMax   = 1000.0
	signalUp    = 1.1
	signalDown  = 0.7
	misfitHigh  = 2.0
	misfitLow   = 1.3
	farWeight   = 0.5
	farPower    = 3.0
	noisyPrior  = 1.0
	noisyRadius = 1.0
	noisyRate   = 0.3
	noisyGrow   = 1.5
	pairsPer    = 0.25
	noisyBack   = 1e9
	noisyEnter  = 15.0
	noisySlope  = 0.3
	noisyForget = 0.9
	misfitShr   = 0.8
	maxSize     = 3.0
)

// noisy is the regression step. Its centre is not a sample: the values there are the models'.
type noisy struct {
	*search
	regression      model.Regression
	points          dense.Matrix
	eigen           dense.Eigen
	weights, values []float64
	chosen          []int
	step            []float64
	sampled         eval.Point
	signal          float64
	misfit          float64
}

func (s *noisy) run() outcome {
	s.step = dense.Zeros(s.step, s.n)
	if s.signal == 0 {
		s.signal = signalStart
	}
	s.unwarp()
	entered := s.at.F
	for round := 0; ; round++ {
		if !s.noise.declared && (len(s.noise.sizes) < 4 || round%8 == 0 && len(s.noise.sizes) < 12 || math.Abs(s.sampled.F) < 0.1*s.noise.testedValue) && round > 0 {
			if !failed(s.sampled) {
				s.measure(s.sampled, s.variation())
			}
		}
		s.surround()
		s.regress()
		s.propose(s.step, noisyRadius)
		s.moveBy(s.step)
		s.resize()
		s.report("noisy")
		if entered-s.at.F > noisyBack*s.noise.at(s.at.F) {
			if p := s.try("centre", dense.Zeros(s.step, s.n)); !failed(p) {
				s.moveTo(p)
				return resumed
			}
		}
		if s.small() {
			return converged
		}
	}
}

func (s *noisy) moveBy(u []float64) {
	to := clonePoint(s.at)
	if s.metric.point(to.Y, s.at.Y, u); !s.Region.Restore(to.Y) {
		return
	}
	s.moveTo(to)
	s.at.F = s.models[0].Value
	for j := range s.at.C {
		s.at.C[j] = s.models[1+j].Value
	}
}

func (s *noisy) surround() {
	s.gatherRows(s.at.Y, 1)
	s.addWall()
	s.begin(s.at.Y)
	clear(s.step)
	s.ask("centre", s.step)
	direction := make([]float64, s.n)
	want := 1 + 2*max(1, int(math.Round(pairsPer*float64(s.n))))
	if k := s.BatchSize(); k > 1 {
		want = (want + k - 1) / k * k
	}
	for k := 0; s.asked() < want; k++ {
		if k%2 == 0 {
			dense.RandomUnit(direction, s.Rand)
		}
		floats.Scale(-1, direction)
		copy(s.step, direction)
		s.confine(s.at.Y, s.step)
		s.ask("sample", s.step)
	}
	s.sample()
	copyPoint(&s.sampled, s.answer(0))
}

func (s *noisy) regress() {
	pool := &s.pool
	pool.look(s.at.Y, &s.metric, 2000)
	s.locateWall()
	level := max(s.noise.at(s.at.F), 1e-300)
	if s.noise.relative {
		level = max(level, s.noise.at(s.sampled.F)*0.3)
	}
	s.points.Reset(0, s.n)
	s.weights, s.chosen = s.weights[:0], s.chosen[:0]
	for k, i := range pool.order {
		distance := pool.distances[i]
		if distance > 6 && k > 2*model.Terms(s.n) {
			break
		}
		f := pool.values.Row(i)[0]
		doubt := math.Hypot(max(s.noise.at(f)/level, 0.3), farWeight*math.Pow(distance, farPower))
		if excess := (f-s.at.F)/level/(s.signal*(1+distance*distance)) - 10; excess > 0 {
			doubt += excess * s.signal
		}
		s.points.Append(pool.u.Row(i))
		s.weights, s.chosen = append(s.weights, 1/doubt), append(s.chosen, i)
	}
	s.models[0].Value = s.at.F
	floats.Scale(noisyForget, s.models[0].Hessian.Data)
	if !s.regression.Factor(&s.points, s.weights, noisyPrior/s.signal) {
		return
	}
	for j := len(s.models) - 1; j >= 0; j-- {
		s.values = s.values[:0]
		for _, i := range s.chosen {
			s.values = append(s.values, pool.values.Row(i)[j])
		}
		s.regression.Fit(&s.models[j], &s.points, s.values)
	}
	s.at.F = s.models[0].Value
	for j := range s.at.C {
		s.at.C[j] = s.models[1+j].Value
	}
	sum, freedom := 0.0, 0.0
	recent := pool.y.Rows - 3*(s.n+3)
	for k, i := range s.chosen {
		if i >= recent && pool.distances[i] < 2 {
			r := s.regression.Residuals[k] / s.weights[k] / max(s.noise.at(pool.values.Row(i)[0]), 0.3*level)
			sum += r * r
			freedom += 1 - s.regression.Leverage(k)
		}
	}
	s.misfit = math.Sqrt((sum + 1) / (freedom + 1))
	s.rescaleConstraints()
}

func (s *noisy) resize() {
	overall := 1.0
	switch {
	case s.misfit > misfitHigh:
		s.signal = max(signalMin, s.signal*signalDown)
		overall = misfitShr
	case s.misfit < misfitLow:
		s.signal = min(signalMax, s.signal*signalUp)
	}
	if !s.eigen.Factor(s.curvature()) {
		return
	}
	target := s.signal * max(s.noise.at(s.at.F), 1e-300)
	s.change.Copy(&s.eigen.Vectors)
	for i, value := range s.eigen.Values {
		row := s.change.Row(i)
		variation := math.Abs(value)/2 + noisySlope*math.Abs(dense.Dot(row, s.models[0].Slope))
		factor := min(max(math.Pow(target/variation, noisyRate/2), 0.5), noisyGrow)
		s.metric.axes.MulTransVec(s.y, row)
		for k, v := range s.y {
			factor = min(factor, max(0.7, min(maxSize*max(s.widths[k], math.Abs(s.at.Y[k]), plainWidth), s.Region.YUpper[k]-s.Region.YLower[k])/math.Abs(v)))
		}
		if overall < 1 {
			factor = min(factor, 1) * overall
		}
		floats.Scale(factor, row)
	}
	s.transform()
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

const (
	mostSamples = 2000.0 // in the pool
	sampleReach = 6.0    // further samples enter a fit only to make up two for each term
	farError    = 0.5    // standard deviations times |u|^3: what a quadratic is expected to miss
	priorShare  = 0.5    // the curvature changes from round to round by about the signal over this
	recentPer   = 3      // the misfit is judged on the latest 3 (n + 3) samples

	startSignal = 25.0 // standard deviations by which f should vary along each axis; more averages faster,
	leastSignal = 4.0  // so it grows while a quadratic still fits
	mostSignal  = 1e5
	signalUp    = 1.15
	signalDown  = 0.7
	goodMisfit  = 1.3 // residuals, in standard deviations
	badMisfit   = 2.0
	misfitScale = 0.8  // of the metric, at a bad misfit
	sizeRate    = 0.15 // each round an axis takes this power of the signal over its variation,
	sizeGrowth  = 1.5  // but grows by no more than this,
	mostExtent  = 2.0  // and not beyond this many times a variable's scale
	slopeWeight = 0.3  // of the slope in an axis's variation
)

// regressor holds the regression of the noisy step.
type regressor struct {
	regression      model.Regression
	points          dense.Matrix
	eigen           dense.Eigen
	weights, values []float64
	chosen          []int
	signal, misfit  float64
}

// deviationAt returns the standard deviation of a value f relative to that at the centre, which relative noise must
// not take for less than that of the samples there.
func (s *noisy) deviationAt(f float64) (level, relative float64) {
	const least = 0.3
	level = max(s.blur(), 1e-300)
	if !failed(s.sampled) {
		level = max(level, least*s.noise.at(s.sampled.F))
	}
	if s.noise.level == 0 {
		return level, 1
	}
	return level, max(s.noise.at(f)/level, least)
}

// regress fits the models to all samples nearby.
func (s *noisy) regress() {
	const outlier = 10 // times what the signal explains
	pool := &s.pool
	pool.look(s.at.Y, &s.metric, int(mostSamples))
	s.points.Reset(0, s.n)
	s.weights, s.chosen = s.weights[:0], s.chosen[:0]
	for k, i := range pool.order {
		distance, f := pool.distances[i], pool.values.Row(i)[0]
		if distance > sampleReach && k > 2*model.Terms(s.n) || !(distance < 1e10) {
			break
		}
		level, deviation := s.deviationAt(f)
		doubt := math.Hypot(deviation, farError*distance*distance*distance)
		doubt += max(0, (f-s.at.F)/level/(1+distance*distance)-outlier*s.signal)
		s.points.Append(pool.u.Row(i))
		s.weights, s.chosen = append(s.weights, 1/doubt), append(s.chosen, i)
	}
	if len(s.chosen) == 0 || !s.regression.Factor(&s.points, s.weights, priorShare/s.signal) {
		return
	}
	for j := len(s.models) - 1; j >= 0; j-- {
		s.values = s.values[:0]
		for _, i := range s.chosen {
			s.values = append(s.values, pool.values.Row(i)[j])
		}
		s.models[j].Value = output(s.at, j)
		s.regression.Fit(&s.models[j], &s.points, s.values)
	}
	s.adoptValues()
	s.judgeFit()
	s.rescaleConstraints()
}

// judgeFit sets the misfit to the size of the latest residuals of f, in standard deviations.
func (s *noisy) judgeFit() {
	sum, freedom, recent := 1.0, 1.0, s.pool.y.Rows-recentPer*(s.n+3)
	for k, i := range s.chosen {
		if i >= recent && s.pool.distances[i] < 2 {
			level, deviation := s.deviationAt(s.pool.values.Row(i)[0])
			residual := s.regression.Residuals[k] / s.weights[k] / level / deviation
			sum, freedom = sum+residual*residual, freedom+1-s.regression.Leverage(k)
		}
	}
	s.misfit = math.Sqrt(sum / freedom)
}

// resize moves each principal axis of the model toward the length over which f varies by the signal.
func (s *noisy) resize() {
	switch {
	case s.misfit > badMisfit:
		s.signal = max(leastSignal, s.signal*signalDown)
	case s.misfit < goodMisfit:
		s.signal = min(mostSignal, s.signal*signalUp)
	}
	if !s.eigen.Factor(s.curvature()) {
		return
	}
	target := s.signal * max(s.blur(), 1e-300)
	s.change.Copy(&s.eigen.Vectors)
	for i, value := range s.eigen.Values {
		axis := s.change.Row(i)
		variation := math.Abs(value)/2 + slopeWeight*math.Abs(dense.Dot(axis, s.models[0].Slope))
		factor := min(max(math.Pow(target/variation, sizeRate), 0.5), sizeGrowth, max(s.room(axis), 0.7))
		if s.misfit > badMisfit {
			factor = min(factor, 1) * misfitScale
		}
		floats.Scale(factor, axis)
	}
	s.transform()
}

// room returns by what factor the move u could grow before it is out of proportion to some variable.
func (s *noisy) room(u []float64) float64 {
	room := math.Inf(1)
	s.metric.axes.MulTransVec(s.y, u)
	for i, dy := range s.y {
		most := min(mostExtent*max(s.scaleOf(i), plainWidth), s.between(i))
		room = min(room, most/math.Abs(dy))
	}
	return room
}

package residual

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

// Fit fits the models to the points nearest to the centre.
func (s *Models) Fit() {
	s.frame.Metric.Tick()
	s.fitter.fit(&s.regression, s.Averaging)
	s.finish(func(k, j int) float64 { return s.Points.Values.Row(s.fitter.chosen[k])[1+j] - s.frame.At.C[j] })
}

// finish expands the factored models at the centre. Constraint j changes from there to their point k by change(k, j).
func (s *Models) finish(change func(k, j int) float64) {
	s.stale, s.fitter.grown = false, false
	s.regression.begin()
	clear(s.u)
	s.Expand(&s.centre, s.u)
	s.fitter.size = dense.Norm(s.centre.Slopes.Data) / math.Sqrt(float64(s.frame.N))
	s.fitConstraints(change)
	s.measureCost()
	s.Rescale()
}

// fitConstraints sets their models to the Taylor terms of their fits at the centre, whose slopes must be current.
func (s *Models) fitConstraints(change func(k, j int) float64) {
	s.v = dense.Zeros(s.v, s.regression.changes.Rows)
	for j, c := range s.frame.At.C {
		q := &s.Of[1+j]
		q.Reset(s.frame.N)
		for k := range s.v {
			s.v[k] = change(k, j)
		}
		s.regression.slopes.MulVec(q.Slope, s.v)
		q.Value = c + dense.Dot(s.regression.weights, s.v)
		s.regression.addCurvatureOf(&q.Hessian, s.v, s.u)
		if q.Hessian.Mirror(); !dense.Finite(q.Size()) {
			q.Reset(s.frame.N)
		}
	}
}

// measureCost finds the slope of the cost, and about how much it varies over the metric.
func (s *Models) measureCost() {
	e, m := &s.centre, len(s.centre.R)
	s.v = dense.Zeros(s.v, 2*m)
	slope, bend := s.v[:m], s.v[m:]
	s.loss.Derive(slope, bend, e.R)
	e.Slopes.MulVec(s.Of[0].Slope, slope)
	s.variation = dense.Norm(s.Of[0].Slope)
	for j := range e.Slopes.Rows {
		if s.loss.Kinked() {
			s.variation = max(s.variation, s.loss.Cost(e.Slopes.Row(j)))
			continue
		}
		for i, rate := range e.Slopes.Row(j) {
			s.variation += math.Abs(bend[i]) * rate * rate / 2 / math.Sqrt(float64(s.frame.N))
		}
	}
}

package residual

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

// outlier is how many times the typical change one must be, to be doubted.
const outlier = 30

// capacity returns how many points a fit takes: fewer where their residuals would take too much memory, or their
// factorization too much time.
func (s *Models) capacity() int {
	const mostValues, mostExtra = 1 << 23, 200
	n, each := s.frame.N, pointsPerVariable
	if s.loss.Kinked() {
		each = pointsAtKinks
	}
	count := min(each*n+pointsBeyond, n+mostExtra)
	if s.Averaging {
		count = max(count, min(mostSamples, 40*(n+1)))
	}
	return max(n+2, min(count, mostValues/len(s.frame.At.R)))
}

// Fit fits the models to the points nearest to the centre.
func (s *Models) Fit() {
	if s.frame.Metric.Tick(); s.taylor.Points.Data == nil {
		s.reserve()
	}
	s.choosePoints()
	s.weigh()
	s.taylor.Prepare()
	if !s.factor() {
		s.chosen = s.chosen[:0]
		s.taylor.Points.Truncate(0)
		s.changes.Truncate(0)
		s.taylor.Prepare()
		s.taylor.Factor(1)
	}
	s.finish(func(k, j int) float64 { return s.Points.Values.Row(s.chosen[k])[1+j] - s.frame.At.C[j] })
}

// reserve makes room for a full fit, which saves growing there point by point.
func (s *Models) reserve() {
	count := s.capacity()
	s.taylor.Reserve(count, s.frame.N)
	s.slopes.Resize(s.frame.N, count)
	s.sketch.Resize(model.SketchSize, count)
	s.chosen, s.weights, s.v = slices.Grow(s.chosen, count), slices.Grow(s.weights, count), slices.Grow(s.v, count)
}

// finish expands the factored models at the centre. Constraint j changes from there to their point k by change(k, j).
func (s *Models) finish(change func(k, j int) float64) {
	s.stale, s.grown, s.unit = false, false, 1
	s.weights = dense.Zeros(s.weights, s.changes.Rows)
	clear(s.u)
	s.Expand(&s.centre, s.u)
	s.size = dense.Norm(s.centre.Slopes.Data) / math.Sqrt(float64(s.frame.N))
	s.fitConstraints(change)
	s.measureCost()
	s.Rescale()
}

// sort orders the pool by how much its points are worth, and drops the last if it is too full. That is by distance,
// except that averaging takes the latest within reach first: the nearest samples would say least of the slopes.
func (s *Models) sort() {
	const reach = 3
	pool, limit := s.Points, poolFactor*s.capacity()
	if !s.Averaging {
		pool.Look(s.frame, limit)
		return
	}
	if from := pool.Len() - limit*3/4; pool.Len() > limit {
		var latest []int
		for i := from; i < pool.Len(); i++ {
			latest = append(latest, i)
		}
		pool.Keep(latest)
	}
	pool.Look(s.frame, limit)
	within, _ := slices.BinarySearchFunc(pool.Order, reach, func(i int, reach float64) int {
		return cmp.Compare(pool.Distances[i], reach)
	})
	slices.SortFunc(pool.Order[:within], func(i, j int) int { return j - i })
}

func (s *Models) choosePoints() {
	pool, n, count, at := s.Points, s.frame.N, s.capacity(), s.frame.At
	s.sort()
	s.chosen = s.chosen[:0]
	for _, i := range pool.Order {
		if distance := pool.Distances[i]; (distance > 0 || s.Noise.Found()) && distance < farthest &&
			len(s.chosen) < count {
			s.chosen = append(s.chosen, i)
		}
	}
	s.taylor.Points.Resize(len(s.chosen), n)
	s.changes.Resize(count, len(at.R)).Truncate(len(s.chosen))
	for k, i := range s.chosen {
		copy(s.taylor.Points.Row(k), pool.U.Row(i))
		floats.SubTo(s.changes.Row(k), pool.R[i], at.R)
	}
	s.taylor.Variables.Transpose(&s.frame.Metric.Axes)
	for i := range n {
		dense.Normalize(s.taylor.Variables.Row(i))
	}
}

// weigh sets the variance of each point: its noise, and how far its change is out of proportion to the others.
func (s *Models) weigh() {
	const rounding, most = 1e-15, 1e60
	pool, here := s.Points, dense.Norm(s.frame.At.R)
	s.v, s.weights = s.v[:0], s.weights[:0]
	for k, i := range s.chosen {
		s.v = append(s.v, dense.Norm(s.changes.Row(k)))
		if distance := pool.Distances[i]; distance > 0 && s.v[k] > 0 && (s.v[k] > 3*s.Noise.At(here) || distance > 0.5) {
			s.weights = append(s.weights, s.v[k]/distance)
		}
	}
	typical := 1.0
	if near := s.weights[:min(len(s.weights), 2*s.frame.N+2)]; len(near) > 0 {
		slices.Sort(near)
		typical = near[len(near)*3/4]
	}
	if s.Averaging && s.size > 0 {
		typical = s.size
	}
	s.taylor.Variances, s.taylor.Origin = s.taylor.Variances[:0], 0
	if s.Noise.Found() {
		s.taylor.Origin = math.Pow(min(10*s.Noise.At(here)/typical, most), 2)
	}
	for k, i := range s.chosen {
		doubt := (rounding*here + s.Noise.Floor) / typical
		if s.Noise.Found() {
			doubt += s.Noise.At(max(dense.Norm(pool.R[i]), here/3)) / typical
		}
		distance, relative := pool.Distances[i], max(0, s.v[k]/typical-5*doubt)
		if excess := relative / (1e-3 + distance + distance*distance) / outlier; excess > 1 {
			doubt += relative * excess
		}
		doubt = min(doubt, most)
		s.taylor.Variances = append(s.taylor.Variances, doubt*doubt)
	}
}

// factor factors the kernel. After a new point it tries another length too, and keeps the likelier.
func (s *Models) factor() bool {
	s.length = min(max(s.length, leastLength), longest)
	if !s.grown || len(s.chosen) <= s.frame.N {
		return s.taylor.Factor(s.length)
	}
	model.Sketch(&s.sketch, &s.changes, s.changes.Cols)
	surprise := func(length float64) float64 {
		if !s.taylor.Factor(length) {
			return math.Inf(1)
		}
		value, _ := s.taylor.Surprise(&s.sketch)
		return value
	}
	other := max(s.length*s.trend, leastLength)
	there, here := surprise(other), surprise(s.length)
	if !(there < here) {
		s.trend = 1 / s.trend
		return !math.IsInf(here, 1)
	}
	s.length = other
	return s.taylor.Factor(s.length)
}

// fitConstraints sets their models to the Taylor terms of their fits at the centre, whose slopes must be current.
func (s *Models) fitConstraints(change func(k, j int) float64) {
	s.v = dense.Zeros(s.v, s.changes.Rows)
	for j, c := range s.frame.At.C {
		q := &s.Of[1+j]
		q.Reset(s.frame.N)
		for k := range s.v {
			s.v[k] = change(k, j)
		}
		s.slopes.MulVec(q.Slope, s.v)
		q.Value = c + dense.Dot(s.weights, s.v)
		s.addCurvature(&q.Hessian, s.v, s.u)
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

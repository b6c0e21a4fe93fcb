package residual

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/store"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

const (
	pointsPerVariable = 3   // a fit takes this many points a variable,
	pointsAtKinks     = 4   // or this many for a loss with kinks, which a step has to hit,
	pointsBeyond      = 8   // and this many more,
	mostSamples       = 150 // or up to this many under noise
	poolFactor        = 2   // the pool holds this many fits' worth

	// The length, in the metric, at which the residuals bend as much as they slope.
	firstLength = 10.0
	lengthStep  = 2.0
	leastLength = 1.0
	longest     = 1e8

	farthest = 1e12 // points further than this would overflow the kernel
)

// outlier is how many times the typical change one must be, to be doubted.
const outlier = 30

// fitter fits a regression: it chooses the points, weighs them, and learns the length of the kernel.
type fitter struct {
	frame  *frame.Frame
	pool   *store.Pool
	noise  *noise.Level
	kinked bool // the loss is

	chosen []int   // the regression's points, in the pool
	grown  bool    // there is a new point since the last fit
	length float64 // in the metric, at which curvature matches slope
	trend  float64 // the factor to try next on the length
	size   float64 // the typical length of the residuals' change over the metric

	sketch       dense.Matrix
	norms, rates []float64 // of the changes; and those for each distance
}

// fit fits r to the points nearest to the centre, or to none if those cannot be factored.
func (f *fitter) fit(r *regression, averaging bool) {
	if r.taylor.Points.Data == nil {
		f.reserve(r, averaging)
	}
	f.choosePoints(r, averaging)
	f.weigh(r, averaging)
	r.taylor.Prepare()
	if !f.factor(r) {
		f.chosen = f.chosen[:0]
		r.taylor.Points.Truncate(0)
		r.changes.Truncate(0)
		r.taylor.Prepare()
		r.taylor.Factor(1)
	}
}

// capacity returns how many points a fit takes: fewer where their residuals would take too much memory, or their
// factorization too much time.
func (f *fitter) capacity(averaging bool) int {
	const mostValues, mostExtra = 1 << 23, 200
	n, each := f.frame.N, pointsPerVariable
	if f.kinked {
		each = pointsAtKinks
	}
	count := min(each*n+pointsBeyond, n+mostExtra)
	if averaging {
		count = max(count, min(mostSamples, 40*(n+1)))
	}
	return max(n+2, min(count, mostValues/len(f.frame.At.R)))
}

// reserve makes room for a full fit, which saves growing there point by point.
func (f *fitter) reserve(r *regression, averaging bool) {
	count := f.capacity(averaging)
	r.taylor.Reserve(count, f.frame.N)
	r.slopes.Resize(f.frame.N, count)
	f.sketch.Resize(model.SketchSize, count)
	r.weights = slices.Grow(r.weights, count)
	f.chosen, f.rates, f.norms = slices.Grow(f.chosen, count), slices.Grow(f.rates, count), slices.Grow(f.norms, count)
}

// sort orders the pool by how much its points are worth, and drops the last if it is too full. That is by distance,
// except that averaging takes the latest within reach first: the nearest samples would say least of the slopes.
func (f *fitter) sort(averaging bool) {
	const reach = 3
	pool, limit := f.pool, poolFactor*f.capacity(averaging)
	if !averaging {
		pool.Look(f.frame, limit)
		return
	}
	if from := pool.Len() - limit*3/4; pool.Len() > limit {
		var latest []int
		for i := from; i < pool.Len(); i++ {
			latest = append(latest, i)
		}
		pool.Keep(latest)
	}
	pool.Look(f.frame, limit)
	within, _ := slices.BinarySearchFunc(pool.Order, reach, func(i int, reach float64) int {
		return cmp.Compare(pool.Distances[i], reach)
	})
	slices.SortFunc(pool.Order[:within], func(i, j int) int { return j - i })
}

func (f *fitter) choosePoints(r *regression, averaging bool) {
	pool, n, count, at := f.pool, f.frame.N, f.capacity(averaging), f.frame.At
	f.sort(averaging)
	f.chosen = f.chosen[:0]
	for _, i := range pool.Order {
		if distance := pool.Distances[i]; (distance > 0 || f.noise.Found()) && distance < farthest &&
			len(f.chosen) < count {
			f.chosen = append(f.chosen, i)
		}
	}
	r.taylor.Points.Resize(len(f.chosen), n)
	r.changes.Resize(count, len(at.R)).Truncate(len(f.chosen))
	for k, i := range f.chosen {
		copy(r.taylor.Points.Row(k), pool.U.Row(i))
		floats.SubTo(r.changes.Row(k), pool.R[i], at.R)
	}
	r.taylor.Variables.Transpose(&f.frame.Metric.Axes)
	for i := range n {
		dense.Normalize(r.taylor.Variables.Row(i))
	}
}

// weigh sets the variance of each point: its noise, and how far its change is out of proportion to the others.
func (f *fitter) weigh(r *regression, averaging bool) {
	const rounding, most = 1e-15, 1e60
	pool, here := f.pool, dense.Norm(f.frame.At.R)
	f.norms, f.rates = f.norms[:0], f.rates[:0]
	for k, i := range f.chosen {
		f.norms = append(f.norms, dense.Norm(r.changes.Row(k)))
		if distance := pool.Distances[i]; distance > 0 && f.norms[k] > 0 && (f.norms[k] > 3*f.noise.At(here) || distance > 0.5) {
			f.rates = append(f.rates, f.norms[k]/distance)
		}
	}
	typical := 1.0
	if near := f.rates[:min(len(f.rates), 2*f.frame.N+2)]; len(near) > 0 {
		slices.Sort(near)
		typical = near[len(near)*3/4]
	}
	if averaging && f.size > 0 {
		typical = f.size
	}
	r.taylor.Variances, r.taylor.Origin = r.taylor.Variances[:0], 0
	if f.noise.Found() {
		r.taylor.Origin = math.Pow(min(10*f.noise.At(here)/typical, most), 2)
	}
	for k, i := range f.chosen {
		doubt := (rounding*here + f.noise.Floor) / typical
		if f.noise.Found() {
			doubt += f.noise.At(max(dense.Norm(pool.R[i]), here/3)) / typical
		}
		distance, relative := pool.Distances[i], max(0, f.norms[k]/typical-5*doubt)
		if excess := relative / (1e-3 + distance + distance*distance) / outlier; excess > 1 {
			doubt += relative * excess
		}
		doubt = min(doubt, most)
		r.taylor.Variances = append(r.taylor.Variances, doubt*doubt)
	}
}

// factor factors the kernel. After a new point it tries another length too, and keeps the likelier.
func (f *fitter) factor(r *regression) bool {
	f.length = min(max(f.length, leastLength), longest)
	if !f.grown || len(f.chosen) <= f.frame.N {
		return r.taylor.Factor(f.length)
	}
	model.Sketch(&f.sketch, &r.changes, r.changes.Cols)
	surprise := func(length float64) float64 {
		if !r.taylor.Factor(length) {
			return math.Inf(1)
		}
		value, _ := r.taylor.Surprise(&f.sketch)
		return value
	}
	other := max(f.length*f.trend, leastLength)
	there, here := surprise(other), surprise(f.length)
	if !(there < here) {
		f.trend = 1 / f.trend
		return !math.IsInf(here, 1)
	}
	f.length = other
	return r.taylor.Factor(f.length)
}

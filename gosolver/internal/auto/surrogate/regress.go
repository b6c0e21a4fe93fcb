package surrogate

import (
	"math"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

// MostSamples is the number of points that a regression keeps.
const MostSamples = 2000

const (
	sampleReach = 3.0  // further samples enter a fit only to make up two for each term
	farError    = 0.25 // standard deviations times |u|^4: what the fit is expected to miss
	priorShare  = 2.0  // the curvature changes from round to round by about the signal over this
	recentPer   = 3    // the misfit is judged on the latest 3 (n + 3) samples
)

// Deviation returns the standard deviation at the centre, and that of a value f as a multiple of it.
type Deviation func(f float64) (level, relative float64)

// Regressor fits models, their values at the centre included, to many noisy samples.
type Regressor struct {
	models          *Models
	regression      model.Regression
	points          dense.Matrix
	weights, values []float64
	chosen          []int
}

// NewRegressor returns a regressor for the models, which must not be warped when it is used.
func NewRegressor(models *Models) *Regressor { return &Regressor{models: models} }

// Fit fits the models to all samples nearby, and reports whether it could. f is expected to vary over the metric by
// signal standard deviations.
func (r *Regressor) Fit(signal float64, deviationOf Deviation) bool {
	const outlier = 10 // times what the signal explains
	pool, at, n := r.models.Points, r.models.frame.At, r.models.frame.N
	pool.Look(r.models.frame, MostSamples)
	r.points.Reset(0, n)
	r.weights, r.chosen = r.weights[:0], r.chosen[:0]
	for k, i := range pool.Order {
		distance, f := pool.Distances[i], pool.F(i)
		if distance > sampleReach && k > 2*model.Terms(n) || !(distance < 1e10) {
			break
		}
		level, deviation := deviationOf(f)
		doubt := math.Hypot(deviation, farError*distance*distance*distance*distance)
		doubt += max(0, (f-at.F)/level/(1+distance*distance)-outlier*signal)
		r.points.Append(pool.U.Row(i))
		r.weights, r.chosen = append(r.weights, 1/doubt), append(r.chosen, i)
	}
	if len(r.chosen) == 0 || !r.regression.Factor(&r.points, r.weights, priorShare/signal) {
		return false
	}
	for j := len(r.models.Of) - 1; j >= 0; j-- { // f last, for its residuals
		r.values = r.values[:0]
		for _, i := range r.chosen {
			r.values = append(r.values, pool.Values.Row(i)[j])
		}
		r.models.Of[j].Value = at.Output(j)
		r.regression.Fit(&r.models.Of[j], &r.points, r.values)
	}
	level, _ := deviationOf(at.F)
	r.regression.Learn(level)
	return true
}

// Misfit returns the size of the latest residuals of f in the last fit, in standard deviations.
func (r *Regressor) Misfit(deviationOf Deviation) float64 {
	pool := r.models.Points
	sum, freedom, recent := 1.0, 1.0, pool.Len()-recentPer*(r.models.frame.N+3)
	for k, i := range r.chosen {
		if i >= recent && pool.Distances[i] < 2 {
			level, deviation := deviationOf(pool.F(i))
			residual := r.regression.Residuals[k] / r.weights[k] / level / deviation
			sum, freedom = sum+residual*residual, freedom+1-r.regression.Leverage(k)
		}
	}
	return math.Sqrt(sum / freedom)
}

// Shown returns the slope or the curvature of f along the unit vector u, whichever is more clearly not 0, in standard
// errors of the last fit, and that error of the slope. The fit must have succeeded, and level is the standard deviation
// of a value at the centre.
func (r *Regressor) Shown(u []float64, level float64) (errors, slopeError float64) {
	q := &r.models.Of[0]
	slope, curvature := r.regression.Errors(u)
	return max(math.Abs(dense.Dot(q.Slope, u))/slope, math.Abs(q.Hessian.Form(u))/curvature) / level, slope * level
}

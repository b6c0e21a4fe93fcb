package gosolver

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/loss"
)

// Limits on the size of a fit. They are checked at the first residuals.
const (
	MaxResiduals = eval.MaxResiduals // residuals
	MaxJacobian  = eval.MaxJacobian  // residuals times variables
)

// Loss turns the residuals r of a fit into its cost. That is the sum of |r| for "l1", the largest |r| for "max", and
// otherwise, as in SciPy, half the sum of Scale² ρ((r/Scale)²).
type Loss struct {
	// Name is "linear", "soft_l1", "huber", "cauchy", "arctan", "l1" or "max". It is left empty with Rho.
	Name string
	// Scale is the size of residual from which a robust loss gives way. 0 stands for 1.
	Scale float64
	// Rho, if set, writes three rows as long as z to rho: ρ(z), ρ'(z) and ρ''(z). It is called many times for each
	// evaluation, and with workers on several goroutines at once. An error ends the run.
	Rho func(z, rho []float64) error
}

// LeastSquares fits a problem whose Residuals or Batch is set, under its Loss, which by default is "linear".
// Result.Fun is the cost, and Result.Fit has the error bars. All else is as for Minimize.
func LeastSquares(ctx context.Context, problem Problem, options Options) (Result, error) {
	if problem.Loss.Rho == nil {
		problem.Loss.Name = cmp.Or(problem.Loss.Name, loss.Linear)
	}
	return solve(ctx, problem, options, nil)
}

// Curve is data, with a model of them.
type Curve struct {
	// Model returns its value for each of Y at the parameters x. It is otherwise like Problem.Residuals.
	Model func(x, c []float64) ([]float64, error)
	// ModelContext takes its place as Problem.ResidualsContext does.
	ModelContext func(ctx context.Context, x, c []float64) ([]float64, error)

	Y     []float64 // the data
	Sigma []float64 // the standard deviation of each; nil for all alike
	// AbsoluteSigma takes Sigma as it stands for the error bars, which are otherwise scaled to the residuals' scatter.
	AbsoluteSigma bool
}

// CurveFit is LeastSquares on the residuals (Model - Y) / Sigma, in place of the problem's own.
// A checkpoint that was made with other data is refused.
func CurveFit(ctx context.Context, curve Curve, problem Problem, options Options) (Result, error) {
	y, sigma := slices.Clone(curve.Y), slices.Clone(curve.Sigma)
	if sigma == nil {
		sigma = slices.Repeat([]float64{1}, len(y))
	}
	if err := curve.check(sigma, len(problem.X0)); err != nil {
		return publish(refusal(problem.X0, err)), err
	}
	weigh := func(values []float64, err error) ([]float64, error) {
		if err != nil || len(values) != len(y) { // the gate names a wrong length
			return values, err
		}
		r := make([]float64, len(y))
		for i, value := range values {
			r[i] = (value - y[i]) / sigma[i]
		}
		return r, nil
	}
	problem.Residuals, problem.ResidualsContext = nil, nil
	if curve.Model != nil {
		problem.Residuals = func(x, c []float64) ([]float64, error) { return weigh(curve.Model(x, c)) }
	} else {
		problem.ResidualsContext = func(ctx context.Context, x, c []float64) ([]float64, error) {
			return weigh(curve.ModelContext(ctx, x, c))
		}
	}
	hash := sha256.New()
	_ = binary.Write(hash, binary.LittleEndian, slices.Concat(y, sigma)) // a hash takes every write
	labelled := Options{"checkpoint_data": fmt.Sprintf("%x", hash.Sum(nil)[:16]), "absolute_sigma": curve.AbsoluteSigma}
	maps.Copy(labelled, options)
	return solve(ctx, problem, labelled, func(p *plan) { p.config.Residuals = len(y) })
}

func (c Curve) check(sigma []float64, n int) error {
	switch {
	case c.Model != nil && c.ModelContext != nil:
		return invalid("the curve has both Model and ModelContext, but takes only one")
	case c.Model == nil && c.ModelContext == nil:
		return invalid("the curve has no Model")
	case len(c.Y) == 0 || len(sigma) != len(c.Y):
		return invalid("there are %d data and %d values of sigma, but there must be as many, and at least 1", len(c.Y),
			len(sigma))
	}
	for i, y := range c.Y {
		if !dense.Finite(y, sigma[i]) || sigma[i] <= 0 {
			return invalid("datum %d is %g with the sigma %g, but both must be finite, and sigma positive", i, y,
				sigma[i])
		}
	}
	return eval.CheckSize(len(c.Y), n)
}

// isFit reports whether the problem's evaluations give residuals.
func (p *Problem) isFit() bool {
	return p.Residuals != nil || p.ResidualsContext != nil || p.Loss.Name != "" || p.Loss.Rho != nil
}

// loss checks the problem's loss. It returns nil if the problem is not a fit.
func (p *Problem) loss() (*loss.Loss, error) {
	l := p.Loss
	switch {
	case !p.isFit():
		return nil, nil
	case !(l.Scale >= 0) || math.IsInf(l.Scale, 1):
		return nil, invalid("the loss has the scale (f_scale) %g, but that must be positive and finite", l.Scale)
	case l.Rho != nil && l.Name != "" && l.Name != loss.Custom:
		return nil, invalid("the loss has both the name %q and a function, but takes only one", l.Name)
	case l.Rho != nil:
		l.Name = loss.Custom
	case l.Name != "" && !slices.Contains(loss.Names, l.Name):
		return nil, invalid("loss is %q, but must be a function or one of %s", l.Name, strings.Join(loss.Names, ", "))
	}
	return &loss.Loss{Name: cmp.Or(l.Name, loss.Linear), Scale: cmp.Or(l.Scale, 1), Rho: l.Rho}, nil
}

// checkKnownResiduals refuses known evaluations that are not of the problem's kind, or differ in length.
func checkKnownResiduals(known []eval.Record, fit bool, n int) error {
	m := 0
	for i, r := range known {
		switch {
		case !fit && len(r.R) > 0:
			return invalid("known point %d has residuals, but the problem is not a fit", i)
		case fit && len(r.R) == 0 && r.Fun < math.Inf(1):
			return invalid("known point %d has no residuals, which a fit needs unless the point has failed", i)
		case len(r.R) == 0 || !dense.Finite(r.R...):
		case m > 0 && len(r.R) != m:
			return invalid("known point %d has %d residuals, but an earlier one has %d", i, len(r.R), m)
		default:
			m = len(r.R)
		}
	}
	return eval.CheckSize(m, n)
}

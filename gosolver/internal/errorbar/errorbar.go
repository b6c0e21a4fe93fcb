// Package errorbar turns the Jacobian of a fit into the covariance of its parameters.
package errorbar

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/region"
)

const (
	significant = 3.0  // a direction is determined if the residuals change along it by this many times the error
	leak        = 10.0 // a parameter takes part in one that is not, if this many times more than the error explains
)

// Bars are the derivatives and the statistics of a fit, in the user's variables. What is not known is NaN.
type Bars struct {
	Jacobian, Unscaled [][]float64 // Unscaled is the covariance for residuals of variance 1
	Gradient           []float64
	Variance           float64 // by which to multiply Unscaled
	Freedom            int
	Undetermined       []bool
}

// Estimate returns the bars at the residuals r, in which the loss has the derivatives slope and bend.
// l may be nil, and so may the region then. The nonlinear constraints
// count only if they are equalities.
func Estimate(l *eval.Linearization, within *region.Region, n int, r, slope, bend []float64, of *loss.Loss,
	limits eval.Limits) Bars {
	b := Bars{Jacobian: grid(len(r), n, math.NaN()), Unscaled: grid(n, n, math.NaN()), Variance: math.NaN(),
		Gradient: grid(1, n, math.NaN())[0], Freedom: len(r) - n, Undetermined: make([]bool, n)}
	if within != nil {
		b.Freedom = len(r) - within.Dim
	}
	if l == nil {
		return b
	}
	b.setJacobian(l, within, slope, bend, of.Kinked())
	rank := b.setCovariance(l, within, limits)
	b.Freedom = len(r) - rank
	b.Variance = variance(of, r, slope, bend, rank)
	return b
}

func grid(rows, cols int, value float64) [][]float64 {
	all, grid := slices.Repeat([]float64{value}, rows*cols), make([][]float64, rows)
	for i := range grid {
		grid[i] = all[i*cols : (i+1)*cols : (i+1)*cols]
	}
	return grid
}

// setJacobian also sets the gradient. As in SciPy, a robust loss weighs the rows so that J'J is about the cost's
// Hessian.
func (b *Bars) setJacobian(l *eval.Linearization, within *region.Region, slope, bend []float64, kinked bool) {
	var moves, inverse, toX dense.Matrix
	if moves.Transpose(&l.Moves); !inverse.Inverse(&moves, func() {}) {
		return
	}
	toX.Reset(inverse.Rows, len(b.Gradient))
	for k := range inverse.Rows {
		within.Direction(toX.Row(k), inverse.Row(k))
	}
	clear(b.Gradient)
	changes := make([]float64, toX.Rows)
	for i, row := range b.Jacobian {
		for k := range changes {
			changes[k] = l.Changes.Row(k)[i]
		}
		toX.MulTransVec(row, changes)
		if dense.AddScaled(b.Gradient, slope[i], row); !kinked {
			floats.Scale(math.Sqrt(max(bend[i], 0x1p-52)), row)
		}
	}
}

// setCovariance inverts J'J on the directions that the data determine, and returns their number.
func (b *Bars) setCovariance(l *eval.Linearization, within *region.Region, limits eval.Limits) (rank int) {
	n := len(b.Gradient)
	b.Unscaled = grid(n, n, 0)
	if l = alongEqualities(l, limits); l.Moves.Rows == 0 {
		return 0
	}
	l, lengths := jacobian.Principal(l)
	moves := grid(len(lengths), n, 0)
	for k, move := range moves {
		within.Direction(move, l.Moves.Row(k))
	}
	// A direction that is left out must show in a parameter of its own. If it does not, the Jacobian is merely coarse,
	// and without that direction the bars would be too narrow.
	for rank < len(lengths) && (lengths[rank] > significant*l.Errors[rank] ||
		b.name(moves[rank:], l.Errors[0]) < len(lengths)-rank && lengths[rank] > 0) {
		move := moves[rank]
		floats.Scale(1/lengths[rank], move)
		for i, v := range move {
			dense.AddScaled(b.Unscaled[i], v, move)
		}
		rank++
	}
	b.name(moves[rank:], l.Errors[0])
	for i, undetermined := range b.Undetermined {
		for j := 0; undetermined && j < n; j++ {
			b.Unscaled[i][j], b.Unscaled[j][i] = math.Inf(1), math.Inf(1)
		}
	}
	return rank
}

// name marks the parameters that take part in moves whose changes are lost in the error, and returns their number.
func (b *Bars) name(moves [][]float64, doubt float64) (count int) {
	for i := range b.Undetermined {
		loose := 0.0
		for _, move := range moves {
			loose = math.Hypot(loose, move[i])
		}
		if b.Undetermined[i] = loose > leak*doubt*math.Sqrt(b.Unscaled[i][i]); b.Undetermined[i] {
			count++
		}
	}
	return count
}

// alongEqualities returns l on the moves that keep the nonlinear equalities.
func alongEqualities(l *eval.Linearization, limits eval.Limits) *eval.Linearization {
	var normals, free dense.Matrix
	normals.Reset(0, l.Moves.Rows)
	normal, turned := make([]float64, l.Moves.Rows), false
	for j, lower := range limits.Lower {
		if lower != limits.Upper[j] {
			continue
		}
		if !turned {
			l, _ = jacobian.Principal(l) // whose rows all have one error, and so may be mixed
			turned = true
		}
		for k := range normal {
			normal[k] = l.Changes.Row(k)[len(l.At.R)+j]
		}
		if whole := dense.Norm(normal); normals.Orthogonalize(normal, nil) > 1e-6*whole {
			dense.Normalize(normals.Append(normal))
		}
	}
	if normals.Rows == 0 {
		return l
	}
	free.Complement(&normals, nil)
	along := &eval.Linearization{At: l.At, Errors: l.Errors[:free.Rows]}
	along.Moves.Mul(&free, &l.Moves)
	along.Changes.Mul(&free, &l.Changes)
	return along
}

// variance returns the factor from the inverse of J'J to the covariance, for independent errors of one distribution.
func variance(of *loss.Loss, r, slope, bend []float64, rank int) float64 {
	m := float64(len(r))
	switch {
	case of.Name == loss.Max:
		return math.NaN()
	case len(r) <= rank:
		return math.Inf(1)
	case of.Name == loss.L1:
		return medianVariance(r, rank)
	}
	// Huber's formula, with his correction for few residuals. For the linear loss it is the usual variance.
	mean, scatter := stat.PopMeanVariance(bend, nil)
	// If the loss bends only at a few residuals, those are the ones that the fit has made small, and they say nothing
	// of how many would be so by chance.
	const few = 6
	if smooth := meanBend(r, slope, rank); scatter > 0 && smooth > 0 &&
		m*min(smooth, mean) < few*(float64(rank)*(1-smooth)+math.Sqrt(m*scatter)) {
		return math.Pow(dense.Norm(slope)/smooth, 2) / m
	}
	if mean <= 0 {
		return math.Inf(1)
	}
	correction := 1 + float64(rank)/m*scatter/mean/mean
	return math.Pow(correction*dense.Norm(slope)/mean, 2) / (m - float64(rank))
}

// meanBend returns the mean curvature of a loss from its slopes, by Stein's identity: for normal errors it is the mean
// of slope times error, over the variance. The smallest residuals, which the fit has made so, are left out, and outliers
// add nothing.
func meanBend(r, slope []float64, rank int) float64 {
	const quartile, outlying = 0.6745, 3.5
	sizes, order := make([]float64, len(r)), make([]int, len(r))
	for i, v := range r {
		sizes[i] = math.Abs(v)
	}
	floats.Argsort(sizes, order)
	sizes, order = sizes[rank:], order[rank:]
	limit, products, squares, count := outlying*sizes[len(sizes)/2]/quartile, 0.0, 0.0, 0.0
	for k, i := range order {
		if sizes[k] <= limit {
			products, squares, count = products+slope[i]*r[i], squares+r[i]*r[i], count+1
		}
	}
	return products / squares * count / float64(len(order))
}

// medianVariance returns 1/(2 f)^2, where f is the density of the errors at 0. It takes that from the share of the
// residuals that are small: some beyond those that the fit has made 0.
func medianVariance(r []float64, rank int) float64 {
	sizes := make([]float64, len(r))
	for i, v := range r {
		sizes[i] = math.Abs(v)
	}
	slices.Sort(sizes)
	free := float64(len(r) - rank)
	k := rank + int(math.Ceil(free*min(0.5, 1.2*math.Pow(free, -0.25))))
	// The density is lower further out, by a factor that is taken to be the normal distribution's.
	share := float64(k) / float64(len(r)+1)
	return math.Pow(sizes[k-1]/math.Erfinv(share), 2) * math.Pi / 4 * float64(len(r)) / free
}

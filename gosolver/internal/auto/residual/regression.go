package residual

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

// regression evaluates fitted models, as weighted sums of the residuals' changes at their points.
type regression struct {
	taylor  model.Taylor
	changes dense.Matrix // from the centre's residuals, at each of its points
	unit    float64      // a move u is unit u in its coordinates

	weights []float64    // of the points, at the last move predicted
	slopes  dense.Matrix // of those weights, at the last move differentiated
	in      []float64
}

// beLinear takes a point at the end of each of n axes, where the first m outputs have made the given changes.
func (r *regression) beLinear(changes *dense.Matrix, n, m int) {
	r.changes.Reset(0, m)
	for k := range n {
		r.changes.Append(changes.Row(k)[:m])
	}
	r.taylor.Points.Copy(dense.Identity(n))
	r.taylor.Variables.Copy(&r.taylor.Points)
	r.taylor.Variances = dense.Zeros(r.taylor.Variances, n)
	r.taylor.Prepare()
	r.taylor.Factor(longest * longest)
}

// begin readies a new fit for use.
func (r *regression) begin() { r.unit, r.weights = 1, dense.Zeros(r.weights, r.changes.Rows) }

// predict sets dst to the change of the residuals over the move u.
func (r *regression) predict(dst, u []float64) {
	r.taylor.Weights(r.weights, floats.ScaleTo(r.in, r.unit, u))
	clear(dst)
	r.changes.AddRows(dst, 1, r.weights)
}

// differentiate sets dst to the slopes of the residuals at the last move predicted.
func (r *regression) differentiate(dst *dense.Matrix) {
	r.taylor.Slopes(&r.slopes, r.in)
	if r.unit != 1 {
		floats.Scale(r.unit, r.slopes.Data)
	}
	dst.MulWide(&r.slopes, &r.changes)
}

// addCurvature adds the Hessians of the residuals at the move u, times the multipliers, to the lower triangle of h.
func (r *regression) addCurvature(h *dense.Matrix, multipliers, u []float64) {
	r.changes.MulVec(r.weights, multipliers)
	r.addCurvatureOf(h, r.weights, u)
}

// addCurvatureOf does so for the function with the given values at the points, which it overwrites.
func (r *regression) addCurvatureOf(h *dense.Matrix, values, u []float64) {
	r.taylor.Solve(values)
	floats.Scale(r.unit*r.unit, values)
	r.taylor.AddCurvature(h, values, floats.ScaleTo(r.in, r.unit, u))
}

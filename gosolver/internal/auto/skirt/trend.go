package skirt

import (
	"math"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

// Variances, beside 1 for the slope of a trend.
const (
	curvature = 0.1  // of its second-order part
	remainder = 1e-4 // of the error at distance 1 that grows with the cube of the distance

	// Of the error of a value. A small jump in f does no harm if it is missed, but a constraint must be met.
	roughObjective, roughConstraint = 1e-3, 1e-5
)

// trend fits quadratics through the centre that pass over small jumps, by ridge regression in its dual form.
type trend struct {
	moves  [][]float64
	factor dense.Matrix
}

// prepare takes the moves at which values are known, and reports whether they can be fitted.
func (t *trend) prepare(moves [][]float64, rough float64) bool {
	t.moves = moves
	t.factor.Reset(len(moves), len(moves))
	for i, u := range moves {
		row := t.factor.Row(i)
		for k, v := range moves[:i+1] {
			dot := dense.Dot(u, v)
			row[k] = dot + curvature*dot*dot + rough
		}
		row[i] += rough + remainder*math.Pow(dense.Dot(u, u), 3)
	}
	return len(moves) > 0 && t.factor.Cholesky()
}

// fit sets the slope and the curvature of q by the changes from the centre, which it overwrites.
func (t *trend) fit(q *model.Quadratic, changes []float64) {
	t.factor.SolveLower(changes)
	t.factor.SolveLowerTrans(changes)
	for i, u := range t.moves {
		dense.AddScaled(q.Slope, changes[i], u)
		q.Hessian.AddOuter(2*curvature*changes[i], u, u)
	}
}

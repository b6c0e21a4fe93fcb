package jacobian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// Principal returns l in the basis whose changes in the residuals are orthogonal, and the lengths of those, longest
// first. Each row of l is first scaled to the same error, so every new row has that error too.
func Principal(l *eval.Linearization) (*eval.Linearization, []float64) {
	turned, lengths, _ := principal(l)
	return turned, lengths
}

// principal also returns the new rows as combinations of the old.
func principal(l *eval.Linearization) (*eval.Linearization, []float64, *dense.Matrix) {
	n, m := l.Moves.Rows, len(l.At.R)
	weights, unit := make([]float64, n), math.Inf(1)
	for j, doubt := range l.Errors {
		const finest = 1e-9 // of a change; a row that is exact by luck must not swamp the others
		weights[j] = max(doubt, finest*dense.Norm(l.Changes.Row(j)[:m]), 1e-150)
		if dense.MaxAbs(l.Changes.Row(j)[:m]) > 0 {
			unit = min(unit, weights[j])
		}
	}
	if math.IsInf(unit, 1) {
		unit = 1
	}
	// Gram-Schmidt reduces the rows to a triangle, so that the rest does not depend on the number of residuals.
	var basis dense.Matrix
	basis.Reset(n, m).Truncate(0)
	triangle, row := mat.NewDense(n, n, nil), make([]float64, m)
	for j := range n {
		if weights[j] = unit / weights[j]; dense.MaxAbs(l.Changes.Row(j)[:m]) == 0 {
			weights[j] = 1
		}
		floats.ScaleTo(row, weights[j], l.Changes.Row(j)[:m])
		whole := dense.Norm(row)
		if left := basis.Orthogonalize(row, triangle.RawRowView(j)); left > 1e-15*whole && basis.Rows < m {
			triangle.Set(j, basis.Rows, left)
			dense.Normalize(basis.Append(row))
		}
	}
	var svd mat.SVD
	var left mat.Dense
	lengths := make([]float64, n)
	if dense.Finite(triangle.RawMatrix().Data...) && svd.Factorize(triangle, mat.SVDFullU) {
		svd.UTo(&left)
		svd.Values(lengths)
	} else {
		left.CloneFrom(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	}
	var mix dense.Matrix
	mix.Resize(n, n)
	for k := range n {
		floats.Mul(mat.Col(mix.Row(k), k, &left), weights)
	}
	turned := &eval.Linearization{At: l.At, Errors: slices.Repeat([]float64{unit}, n)}
	turned.Moves.Mul(&mix, &l.Moves)
	turned.Changes = basis
	turned.Changes.Mul(&mix, &l.Changes)
	return turned, lengths, &mix
}

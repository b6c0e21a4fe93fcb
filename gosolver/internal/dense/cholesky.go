package dense

import "math"

// Cholesky overwrites the lower triangle of m with its Cholesky factor, and reports whether m was positive definite.
// It works by rows, in the order of storage, which at the solver's sizes is several times faster than LAPACK's columns.
func (m *Matrix) Cholesky() bool {
	for i := range m.Rows {
		row := m.Row(i)
		m.SolveLower(row[:i])
		pivot := row[i] - Dot(row[:i], row[:i])
		if !(pivot > 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// SolveLower overwrites v with the solution of L x = v, where L is the leading lower triangle of m of v's size.
func (m *Matrix) SolveLower(v []float64) {
	for i := range v {
		row := m.Row(i)
		v[i] = (v[i] - Dot(row[:i], v[:i])) / row[i]
	}
}

// SolveLowerTrans is SolveLower for L'x = v.
func (m *Matrix) SolveLowerTrans(v []float64) {
	for i := len(v) - 1; i >= 0; i-- {
		row := m.Row(i)
		v[i] /= row[i]
		AddScaled(v[:i], -v[i], row[:i])
	}
}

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
// It takes four rows at a time, as MulVec does.
func (m *Matrix) SolveLower(v []float64) {
	n, i := m.Cols, 0
	for ; i+4 <= len(v); i += 4 {
		block := m.Data[i*n:]
		a, b, c, d := dot4(v[:i], block, block[n:], block[2*n:], block[3*n:])
		w, r0, r1, r2, r3 := v[i:i+4], block[i:], block[n+i:], block[2*n+i:], block[3*n+i:]
		w[0] = (w[0] - a) / r0[0]
		w[1] = (w[1] - b - r1[0]*w[0]) / r1[1]
		w[2] = (w[2] - c - r2[0]*w[0] - r2[1]*w[1]) / r2[2]
		w[3] = (w[3] - d - r3[0]*w[0] - r3[1]*w[1] - r3[2]*w[2]) / r3[3]
	}
	for ; i < len(v); i++ {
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

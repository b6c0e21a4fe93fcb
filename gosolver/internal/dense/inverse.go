package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Inverse sets m to the inverse of a by Gauss-Jordan elimination, and reports whether that is finite. It destroys a.
// Pivots are chosen within a column, so the units of the columns do not matter. It calls tick once for each.
func (m *Matrix) Inverse(a *Matrix, tick func()) bool {
	var factors [64]float64
	n := a.Rows
	m.Reset(n, n).AddDiagonal(1)
	for k := range n {
		tick()
		pivot := k
		for i := k + 1; i < n; i++ {
			if math.Abs(a.Data[i*n+k]) > math.Abs(a.Data[pivot*n+k]) {
				pivot = i
			}
		}
		a.swapRows(k, pivot)
		m.swapRows(k, pivot)
		row, scale := a.Row(k)[k:], 1/a.Row(k)[k]
		floats.Scale(scale, row)
		floats.Scale(scale, m.Row(k))
		for i := 0; i < n; { // by runs of rows that need it
			count := 0
			for ; i+count < n && i+count != k && count < len(factors) && a.Data[(i+count)*n+k] != 0; count++ {
				factors[count] = a.Data[(i+count)*n+k]
			}
			if count > 0 {
				scatter(row, a.Data[i*n+k:], n, factors[:count], -1)
				scatter(m.Row(k), m.Data[i*n:], n, factors[:count], -1)
			}
			i += max(count, 1)
		}
	}
	return Finite(m.Data...)
}

func (m *Matrix) swapRows(i, j int) {
	if i != j {
		a, b := m.Row(i), m.Row(j)
		for k := range a {
			a[k], b[k] = b[k], a[k]
		}
	}
}

// Package dense holds the vectors and matrices of the solver's inner loops. They keep their storage when they change
// shape, so a steady loop allocates nothing, and unlike gonum's they may be empty.
package dense

import (
	"math"
	"slices"
)

// Matrix is stored by rows. The zero value is an empty matrix.
type Matrix struct {
	Rows, Cols int
	Data       []float64
}

// Identity returns the identity matrix of order n.
func Identity(n int) *Matrix {
	m := new(Matrix).Reset(n, n)
	m.AddDiagonal(1)
	return m
}

// Zeros returns n zeros, in the storage of v if they fit.
func Zeros(v []float64, n int) []float64 {
	v = slices.Grow(v[:0], n)[:n]
	clear(v)
	return v
}

// Finite reports whether v holds no NaN and no infinity.
func Finite(v ...float64) bool {
	for _, x := range v {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Reset makes m a zero matrix of the given shape and returns it.
func (m *Matrix) Reset(rows, cols int) *Matrix {
	m.Rows, m.Cols, m.Data = rows, cols, Zeros(m.Data, rows*cols)
	return m
}

// Copy makes m a copy of a.
func (m *Matrix) Copy(a *Matrix) {
	m.Rows, m.Cols, m.Data = a.Rows, a.Cols, append(m.Data[:0], a.Data...)
}

// Row returns a view of row i.
func (m *Matrix) Row(i int) []float64 {
	return m.Data[i*m.Cols : (i+1)*m.Cols : (i+1)*m.Cols]
}

// Append adds a copy of row, padded with zeros, and returns a view of it. Earlier views may go stale.
func (m *Matrix) Append(row []float64) []float64 {
	m.Data = slices.Grow(m.Data, m.Cols)[:len(m.Data)+m.Cols]
	m.Rows++
	last := m.Row(m.Rows - 1)
	clear(last[copy(last, row):])
	return last
}

// Truncate keeps the first rows of m.
func (m *Matrix) Truncate(rows int) {
	m.Rows, m.Data = rows, m.Data[:rows*m.Cols]
}

// AddDiagonal adds a multiple of the identity to m.
func (m *Matrix) AddDiagonal(a float64) {
	for i := range min(m.Rows, m.Cols) {
		m.Data[i*m.Cols+i] += a
	}
}

// AddOuter adds a u v' to m.
func (m *Matrix) AddOuter(a float64, u, v []float64) {
	for i, ui := range u {
		AddScaled(m.Row(i), a*ui, v)
	}
}

// AddLowerOuter adds a u u' to the lower triangle of m.
func (m *Matrix) AddLowerOuter(a float64, u []float64) {
	const short = 12 // on rows up to this long, calling gonum's kernel costs more than it saves
	for i, ui := range u {
		row, factor := m.Data[i*m.Cols:][:i+1], a*ui
		if i >= short {
			AddScaled(row, factor, u[:i+1])
			continue
		}
		for j, uj := range u[:len(row)] {
			row[j] += factor * uj
		}
	}
}

// MulVec sets dst to m v, or to as much of it as dst has room for. Four rows at a time share each load of v, which
// halves the cost of the short rows that models have.
func (m *Matrix) MulVec(dst, v []float64) {
	rows, n, i := min(m.Rows, len(dst)), m.Cols, 0
	for ; i+4 <= rows; i += 4 {
		block := m.Data[i*n : (i+4)*n]
		dst[i], dst[i+1], dst[i+2], dst[i+3] = dot4(v[:n], block, block[n:], block[2*n:], block[3*n:])
	}
	for ; i < rows; i++ {
		dst[i] = Dot(m.Row(i), v)
	}
}

// AddRows adds a m'v to dst: the first len(v) rows, weighted by a v.
func (m *Matrix) AddRows(dst []float64, a float64, v []float64) {
	for i, vi := range v {
		if vi != 0 {
			AddScaled(dst, a*vi, m.Row(i))
		}
	}
}

// MulTransVec sets dst to m'v.
func (m *Matrix) MulTransVec(dst, v []float64) {
	clear(dst)
	m.AddRows(dst, 1, v)
}

// Form returns v'm v.
func (m *Matrix) Form(v []float64) (sum float64) {
	n, i := len(v), 0
	for ; i+4 <= n; i += 4 {
		block := m.Data[i*n : (i+4)*n]
		a, b, c, d := dot4(v, block, block[n:], block[2*n:], block[3*n:])
		sum += a*v[i] + b*v[i+1] + c*v[i+2] + d*v[i+3]
	}
	for ; i < n; i++ {
		sum += v[i] * Dot(m.Row(i), v)
	}
	return sum
}

// Mul sets m to a b. It must be neither of them.
func (m *Matrix) Mul(a, b *Matrix) {
	m.Reset(a.Rows, b.Cols)
	for i := range a.Rows {
		b.AddRows(m.Row(i), 1, a.Row(i))
	}
}

// MulTrans sets m to a b'. It must be neither of them.
func (m *Matrix) MulTrans(a, b *Matrix) {
	m.Reset(a.Rows, b.Rows)
	for i := range a.Rows {
		b.MulVec(m.Row(i), a.Row(i))
	}
}

// Transpose sets m to a'. It must not be a.
func (m *Matrix) Transpose(a *Matrix) {
	m.Reset(a.Cols, a.Rows)
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			m.Data[j*m.Cols+i] = v
		}
	}
}

// Orthogonalize removes from v its parts along the rows of m, which are orthonormal, and returns the length that is
// left. The parts removed go to parts, unless that is nil. If most of v cancels, a second pass mends the rounding.
func (m *Matrix) Orthogonalize(v, parts []float64) float64 {
	clear(parts)
	length := Norm(v)
	for range 2 {
		for i := range m.Rows {
			part := Dot(m.Row(i), v)
			if part == 0 {
				continue
			}
			if AddScaled(v, -part, m.Row(i)); parts != nil {
				parts[i] += part
			}
		}
		before := length
		if length = Norm(v); length > before/2 {
			break
		}
	}
	return length
}

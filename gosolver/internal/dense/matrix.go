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

// Resize gives m a shape and returns it. Its entries are left as they happen to be.
func (m *Matrix) Resize(rows, cols int) *Matrix {
	m.Rows, m.Cols, m.Data = rows, cols, slices.Grow(m.Data[:0], rows*cols)[:rows*cols]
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
	scatter(v, span(m.Data, m.Cols, len(u), len(v)), m.Cols, u, a)
}

// AddLowerOuter adds a u u' to the lower triangle of m, and to some of the entries beside it.
func (m *Matrix) AddLowerOuter(a float64, u []float64) {
	const band = 12
	for i := 0; i < len(u); i += band {
		end := min(i+band, len(u))
		scatter(u[:end], span(m.Data[i*m.Cols:], m.Cols, end-i, end), m.Cols, u[i:end], a)
	}
}

// Mirror copies the lower triangle of m to the upper.
func (m *Matrix) Mirror() {
	n, data := m.Cols, m.Data
	for i := range m.Rows {
		for j, v := range data[i*n : i*n+i] {
			data[j*n+i] = v
		}
	}
}

// MulVec sets dst to m v, or to as much of it as dst has room for.
func (m *Matrix) MulVec(dst, v []float64) {
	rows, n := min(m.Rows, len(dst)), m.Cols
	if rows > 0 {
		dots(dst[:rows], m.Data[:rows*n], n, v[:n])
	}
}

// AddRows adds a m'v to dst: the first len(v) rows, weighted by a v.
func (m *Matrix) AddRows(dst []float64, a float64, v []float64) {
	first, end := 0, len(v)
	for first < end && v[first] == 0 { // a move along one axis costs one row
		first++
	}
	for first < end && v[end-1] == 0 {
		end--
	}
	if first < end {
		gather(dst[:m.Cols], m.Data[first*m.Cols:end*m.Cols], m.Cols, v[first:end], a)
	}
}

// MulTransVec sets dst to m'v.
func (m *Matrix) MulTransVec(dst, v []float64) {
	clear(dst)
	m.AddRows(dst, 1, v)
}

// Form returns v'm v.
func (m *Matrix) Form(v []float64) (sum float64) {
	var products [32]float64
	n := len(v)
	for i := 0; i < n; i += len(products) {
		part := v[i:min(i+len(products), n)]
		dots(products[:len(part)], m.Data[i*n:(i+len(part))*n], n, v)
		for j, x := range part {
			sum += x * products[j]
		}
	}
	return sum
}

// Transpose sets m to a'. It must not be a.
func (m *Matrix) Transpose(a *Matrix) {
	n, data := a.Rows, m.Resize(a.Cols, a.Rows).Data
	for i := range n {
		for j, v := range a.Row(i) {
			data[j*n+i] = v
		}
	}
}

// Orthogonalize removes from v its parts along the rows of m, which are orthonormal, and returns the length that is
// left. The parts removed go to parts, unless that is nil. If most of v cancels, a second pass mends the rounding.
func (m *Matrix) Orthogonalize(v, parts []float64) float64 {
	clear(parts)
	var found [16]float64
	n, length := m.Cols, Norm(v)
	for range 2 {
		for i := 0; i < m.Rows; i += len(found) {
			some := found[:min(len(found), m.Rows-i)]
			block := m.Data[i*n : (i+len(some))*n]
			dots(some, block, n, v[:n])
			if gather(v[:n], block, n, some, -1); parts != nil {
				for k, part := range some {
					parts[i+k] += part
				}
			}
		}
		before := length
		if length = Norm(v); length > before/2 {
			break
		}
	}
	return length
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// metric is the ellipsoid in which the function is thought to be simple: the moves axes'u with |u| <= 1.
type metric struct {
	axes, inverse dense.Matrix // inverse maps a move to its u
	scratch       dense.Matrix
	tick          func()
}

func (m *metric) setDiagonal(widths []float64) {
	n := len(widths)
	m.axes.Reset(n, n)
	m.inverse.Reset(n, n)
	for i, width := range widths {
		m.axes.Row(i)[i], m.inverse.Row(i)[i] = width, 1/width
	}
}

func (m *metric) clone() metric {
	clone := metric{tick: m.tick}
	clone.axes.Copy(&m.axes)
	clone.inverse.Copy(&m.inverse)
	return clone
}

// point sets dst to y + axes'u.
func (m *metric) point(dst, y, u []float64) {
	m.axes.MulTransVec(dst, u)
	floats.Add(dst, y)
}

// offset sets u to the coordinates of to as seen from y.
func (m *metric) offset(u, y, to []float64) {
	m.inverse.MulVec(u, floats.SubTo(m.scratch.Reset(1, len(y)).Data, to, y))
}

func (m *metric) scale(factor float64) {
	floats.Scale(factor, m.axes.Data)
	floats.Scale(1/factor, m.inverse.Data)
}

// transform replaces the axes by the combinations of them in the rows of by.
func (m *metric) transform(by *dense.Matrix) {
	m.scratch.Mul(by, &m.axes)
	m.axes, m.scratch = m.scratch, m.axes
	m.invert()
}

// invert renews the inverse. If rounding has made the axes dependent, it starts again from their extents.
func (m *metric) invert() {
	if m.scratch.Transpose(&m.axes); !m.inverse.Inverse(&m.scratch, m.tick) {
		widths := make([]float64, m.axes.Cols)
		for i := range widths {
			if widths[i] = m.extent(i); !(widths[i] > 1e-300 && widths[i] < 1e300) {
				widths[i] = 1
			}
		}
		m.setDiagonal(widths)
	}
}

// extent returns how far the ellipsoid reaches along coordinate i.
func (m *metric) extent(i int) float64 {
	return dense.Norm(m.column(i))
}

// column returns the change of coordinate i along each axis, in scratch space.
func (m *metric) column(i int) []float64 {
	n := m.axes.Cols
	column := m.scratch.Reset(1, n).Data
	for k := range column {
		column[k] = m.axes.Data[k*n+i]
	}
	return column
}

// update replaces the axes by (I + a b') axes, in O(n^2) operations.
func (m *metric) update(a, b []float64) {
	determinant := 1 + dense.Dot(a, b)
	if !(math.Abs(determinant) > 1e-12 && dense.Finite(determinant)) {
		return
	}
	row := m.scratch.Reset(1, len(a)).Data
	m.axes.MulTransVec(row, b)
	m.axes.AddOuter(1, a, row)
	m.inverse.MulTransVec(row, a)
	m.inverse.AddOuter(-1/determinant, b, row)
}

package frame

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Metric is the ellipsoid in which the function is thought to be simple: the moves Axes'u with |u| <= 1.
type Metric struct {
	Axes, Inverse dense.Matrix // Inverse maps a move to its u
	Tick          func()       // called during long computations, so that they can be interrupted
	diagonal      bool         // which makes a move cost O(n)
	scratch       dense.Matrix

	// Each step asks for these, while the shape changes only now and then. They are empty while they are out of date.
	extents []float64
	normals dense.Matrix // of the rows that Normals was given, with unit length
	lengths []float64    // that they had
}

// outdate notes that the shape has changed.
func (m *Metric) outdate() { m.extents, m.lengths = m.extents[:0], m.lengths[:0] }

// setWidth gives axis i of a diagonal metric another length.
func (m *Metric) setWidth(i int, width float64) {
	m.Axes.Row(i)[i], m.Inverse.Row(i)[i] = width, 1/width
	m.outdate()
}

// Normals returns the rows of a as they act on a move u: their directions and their lengths. a must always be the same.
func (m *Metric) Normals(a *dense.Matrix) (directions *dense.Matrix, lengths []float64) {
	if len(m.lengths) < a.Rows {
		m.scratch.Transpose(&m.Axes)
		m.normals.Mul(a, &m.scratch)
		for i := range a.Rows {
			m.lengths = append(m.lengths, dense.Norm(m.normals.Row(i)))
			floats.Scale(1/m.lengths[i], m.normals.Row(i))
		}
	}
	return &m.normals, m.lengths
}

// SetDiagonal makes the axes those of the coordinates, with the given lengths.
func (m *Metric) SetDiagonal(widths []float64) {
	n := len(widths)
	m.Axes.Reset(n, n)
	m.Inverse.Reset(n, n)
	m.diagonal = true
	for i, width := range widths {
		m.setWidth(i, width)
	}
}

// Clone returns a copy that shares no storage with m.
func (m *Metric) Clone() Metric {
	clone := Metric{Tick: m.Tick, diagonal: m.diagonal}
	clone.Axes.Copy(&m.Axes)
	clone.Inverse.Copy(&m.Inverse)
	return clone
}

// Point sets dst to y + Axes'u.
func (m *Metric) Point(dst, y, u []float64) {
	if m.diagonal {
		for i, share := range u {
			if dst[i] = y[i]; share != 0 {
				dst[i] += share * m.Axes.Data[i*len(u)+i]
			}
		}
		return
	}
	m.Axes.MulTransVec(dst, u)
	floats.Add(dst, y)
}

// Offset sets u to the coordinates of to as seen from y.
func (m *Metric) Offset(u, y, to []float64) {
	m.Inverse.MulVec(u, floats.SubTo(m.scratch.Reset(1, len(y)).Data, to, y))
}

// Scale multiplies all axes by factor.
func (m *Metric) Scale(factor float64) {
	floats.Scale(factor, m.Axes.Data)
	floats.Scale(1/factor, m.Inverse.Data)
	floats.Scale(factor, m.extents)
	floats.Scale(factor, m.lengths)
}

// scaleCoordinate multiplies coordinate i of all axes by factor.
func (m *Metric) scaleCoordinate(i int, factor float64) {
	for k := i; k < len(m.Axes.Data); k += m.Axes.Cols {
		m.Axes.Data[k] *= factor
		m.Inverse.Data[k] /= factor
	}
	m.outdate()
}

// Transform replaces the axes by the combinations of them in the rows of by.
func (m *Metric) Transform(by *dense.Matrix) {
	m.scratch.Mul(by, &m.Axes)
	m.Axes, m.scratch = m.scratch, m.Axes
	m.diagonal = false
	m.outdate()
	m.invert()
}

// invert renews the inverse. If rounding has made the axes dependent, it starts again from their extents.
func (m *Metric) invert() {
	if m.scratch.Transpose(&m.Axes); !m.Inverse.Inverse(&m.scratch, m.Tick) {
		widths := make([]float64, m.Axes.Cols)
		for i := range widths {
			if widths[i] = m.Extent(i); !(widths[i] > 1e-300 && widths[i] < 1e300) {
				widths[i] = 1
			}
		}
		m.SetDiagonal(widths)
	}
}

// Extent returns how far the ellipsoid reaches along coordinate i.
func (m *Metric) Extent(i int) float64 {
	if len(m.extents) == 0 {
		m.extents = dense.Zeros(m.extents, m.Axes.Cols)
	}
	if m.extents[i] == 0 {
		m.extents[i] = dense.Norm(m.Column(i))
	}
	return m.extents[i]
}

// Column returns the change of coordinate i along each axis, in scratch space.
func (m *Metric) Column(i int) []float64 {
	n := m.Axes.Cols
	column := m.scratch.Reset(1, n).Data
	for k := range column {
		column[k] = m.Axes.Data[k*n+i]
	}
	return column
}

// Update replaces the axes by (I + a b') Axes, in O(n^2) operations.
func (m *Metric) Update(a, b []float64) {
	determinant := 1 + dense.Dot(a, b)
	if !(math.Abs(determinant) > 1e-12 && dense.Finite(determinant)) {
		return
	}
	row := m.scratch.Reset(1, len(a)).Data
	m.Axes.MulTransVec(row, b)
	m.Axes.AddOuter(1, a, row)
	m.Inverse.MulTransVec(row, a)
	m.Inverse.AddOuter(-1/determinant, b, row)
	m.diagonal = false
	m.outdate()
}

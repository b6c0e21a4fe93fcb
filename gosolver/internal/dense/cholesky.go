package dense

import "math"

// Up to this size the calls for panels cost more than they save. Either way rounds the same.
const smallFactor = 48

// Cholesky overwrites the lower triangle of m with its Cholesky factor, and reports whether m was positive definite.
// The upper triangle gets the transpose, and m may have more columns than rows.
func (m *Matrix) Cholesky() bool {
	const panel = 16 // rows that take their share of all earlier panels in one product
	size, n, data := m.Rows, m.Cols, m.Data
	m.Mirror()
	if size <= smallFactor {
		return cholesky(span(data, n, size, size), n, size)
	}
	eliminate := func(first, end, from int) {
		p := product{c: data[first*n+first:], a: data[from*n+first:], b: data[from*n+first:], rows: min(end, size) - first,
			cols: size - first, depth: first - from, cStride: n, bStride: n, aDown: 1, aRight: n, sign: -1}
		p.run(false)
	}
	for j := range size {
		if j%panel == 0 {
			eliminate(j, j+panel, 0)
		} else if j%4 == 0 {
			eliminate(j, j+4, j-j%panel)
		}
		row, first := data[j*n+j:j*n+size], j-j%4
		if first < j {
			gather(row, data[first*n+j:], n, data[j*n+first:j*n+j], -1)
		}
		if !pivot(row, data[j*n+j:], n) {
			return false
		}
	}
	return true
}

// pivot divides a row by the root of its first entry, if that is positive, and copies it to a column.
func pivot(row, column []float64, stride int) bool {
	if !(row[0] > 0) {
		return false
	}
	root := math.Sqrt(row[0])
	inverse := 1 / root
	for i, v := range row {
		row[i], column[i*stride] = inverse*v, inverse*v
	}
	row[0] = root
	return true
}

// SolveLower overwrites v with the solution of L x = v, where L is the leading lower triangle of m of v's size.
func (m *Matrix) SolveLower(v []float64) {
	forward(v, len(v), span(m.Data, m.Cols, len(v), len(v)), m.Cols)
}

// SolveLowerColumns is SolveLower for each column of b.
func (m *Matrix) SolveLowerColumns(b *Matrix) {
	n, width := m.Cols, b.Cols
	for i := range b.Rows {
		row, first := b.Row(i), i-i%4
		if i == first {
			p := product{c: b.Data[i*width:], a: m.Data[i*n:], b: b.Data, rows: min(4, b.Rows-i), cols: width, depth: i,
				cStride: width, bStride: width, aDown: n, aRight: 1, sign: -1}
			p.run(false)
		}
		gather(row, b.Data[first*width:], width, m.Data[i*n+first:i*n+i], -1)
		weigh(row, row, width, []float64{1 / m.Data[i*n+i]})
	}
}

// SolveLowerTrans is SolveLower for L'x = v.
func (m *Matrix) SolveLowerTrans(v []float64) {
	backward(v, len(v), span(m.Data, m.Cols, len(v), len(v)), m.Cols)
}

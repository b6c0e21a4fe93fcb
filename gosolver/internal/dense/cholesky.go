package dense

import "math"

// Cholesky overwrites the lower triangle of m with its Cholesky factor, and reports whether m was positive definite.
// The upper triangle gets the transpose, and m may have more columns than rows.
func (m *Matrix) Cholesky() bool {
	const panel = 16 // rows that take their share of all earlier panels in one product
	size, n, data := m.Rows, m.Cols, m.Data
	m.Mirror()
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
		if !(row[0] > 0) {
			return false
		}
		root := math.Sqrt(row[0])
		inverse, column := 1/root, data[j*n+j:]
		for i, v := range row {
			row[i], column[i*n] = inverse*v, inverse*v
		}
		row[0] = root
	}
	return true
}

// SolveLower overwrites v with the solution of L x = v, where L is the leading lower triangle of m of v's size.
// It takes four rows at a time, and multiplies by reciprocals, which need not wait for the rows before.
func (m *Matrix) SolveLower(v []float64) {
	var sums [4]float64
	n, i := m.Cols, 0
	for ; i+4 <= len(v); i += 4 {
		block := m.Data[i*n : (i+4)*n]
		w, r0, r1, r2, r3 := v[i:i+4], block[i:i+1], block[n+i:][:2], block[2*n+i:][:3], block[3*n+i:][:4]
		dots(sums[:], block, n, v[:i])
		a := (w[0] - sums[0]) * (1 / r0[0])
		b := (w[1] - sums[1] - r1[0]*a) * (1 / r1[1])
		c := (w[2] - sums[2] - r2[0]*a - r2[1]*b) * (1 / r2[2])
		w[0], w[1], w[2], w[3] = a, b, c, (w[3]-sums[3]-r3[0]*a-r3[1]*b-r3[2]*c)*(1/r3[3])
	}
	for ; i < len(v); i++ {
		row := m.Row(i)
		v[i] = (v[i] - Dot(row[:i], v[:i])) / row[i]
	}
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
	n, i := m.Cols, len(v)
	for ; i%4 > 0; i-- {
		row := m.Row(i - 1)
		v[i-1] /= row[i-1]
		AddScaled(v[:i-1], -v[i-1], row[:i-1])
	}
	for i -= 4; i >= 0; i -= 4 {
		block := m.Data[i*n : (i+4)*n]
		w, r0, r1, r2, r3 := v[i:i+4], block[i:i+1], block[n+i:][:2], block[2*n+i:][:3], block[3*n+i:][:4]
		d := w[3] * (1 / r3[3])
		c := (w[2] - r3[2]*d) * (1 / r2[2])
		b := (w[1] - r3[1]*d - r2[1]*c) * (1 / r1[1])
		w[0], w[1], w[2], w[3] = (w[0]-r3[0]*d-r2[0]*c-r1[0]*b)*(1/r0[0]), b, c, d
		gather(v[:i], block, n, w, -1)
	}
}

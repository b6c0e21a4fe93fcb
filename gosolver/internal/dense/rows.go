package dense

// SolveLowerRows is SolveLower for each row of b, to the last bit. The rows advance together, so that the processor
// works on one while another waits for its last result.
func (m *Matrix) SolveLowerRows(b *Matrix) {
	forward(b.Data[:b.Rows*b.Cols], b.Cols, span(m.Data, m.Cols, b.Cols, b.Cols), m.Cols)
}

// SolveLowerTransRows is SolveLowerRows for L'x = v.
func (m *Matrix) SolveLowerTransRows(b *Matrix) {
	backward(b.Data[:b.Rows*b.Cols], b.Cols, span(m.Data, m.Cols, b.Cols, b.Cols), m.Cols)
}

// plainForward solves L x = v for each of the packed rows v of the given size, where L is the lower triangle of a block.
// It takes four rows of L at a time, and multiplies by reciprocals, which need not wait for the rows before.
func plainForward(rows []float64, size int, block []float64, stride int) {
	var sums [4]float64
	i := 0
	for ; i+4 <= size; i += 4 {
		four := block[i*stride:]
		r1, r2, r3 := four[stride+i:][:2], four[2*stride+i:][:3], four[3*stride+i:][:4]
		over0, over1, over2, over3 := 1/four[i], 1/r1[1], 1/r2[2], 1/r3[3]
		for v := rows; len(v) > 0; v = v[size:] {
			plainDots(sums[:], four, stride, v[:i])
			w := v[i : i+4]
			x := (w[0] - sums[0]) * over0
			y := (w[1] - sums[1] - float64(r1[0]*x)) * over1
			z := (w[2] - sums[2] - float64(r2[0]*x) - float64(r2[1]*y)) * over2
			w[0], w[1], w[2] = x, y, z
			w[3] = (w[3] - sums[3] - float64(r3[0]*x) - float64(r3[1]*y) - float64(r3[2]*z)) * over3
		}
	}
	for ; i < size; i++ {
		row := block[i*stride:]
		for v := rows; len(v) > 0; v = v[size:] {
			v[i] = (v[i] - Dot(row[:i], v[:i])) / row[i]
		}
	}
}

// plainBackward is plainForward for L'x = v.
func plainBackward(rows []float64, size int, block []float64, stride int) {
	i := size
	for ; i%4 > 0; i-- {
		row := block[(i-1)*stride:]
		for v := rows; len(v) > 0; v = v[size:] {
			v[i-1] /= row[i-1]
			plainAdd(v[:i-1], -v[i-1], row)
		}
	}
	for i -= 4; i >= 0; i -= 4 {
		four := block[i*stride:]
		r1, r2, r3 := four[stride+i:][:2], four[2*stride+i:][:3], four[3*stride+i:][:4]
		over0, over1, over2, over3 := 1/four[i], 1/r1[1], 1/r2[2], 1/r3[3]
		for v := rows; len(v) > 0; v = v[size:] {
			w := v[i : i+4]
			z := w[3] * over3
			y := (w[2] - float64(r3[2]*z)) * over2
			x := (w[1] - float64(r3[1]*z) - float64(r2[1]*y)) * over1
			w[0], w[1], w[2], w[3] = (w[0]-float64(r3[0]*z)-float64(r2[0]*y)-float64(r1[0]*x))*over0, x, y, z
			for k, found := range w {
				plainAdd(v[:i], -found, four[k*stride:])
			}
		}
	}
}

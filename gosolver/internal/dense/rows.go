package dense

// SolveLowerRows is SolveLower for each row of b, to the last bit. The rows advance together, so that the processor
// works on one while another waits for its last result.
func (m *Matrix) SolveLowerRows(b *Matrix) {
	var sums [4]float64
	n, size, i := m.Cols, b.Cols, 0
	for ; i+4 <= size; i += 4 {
		block := m.Data[i*n : (i+4)*n]
		r1, r2, r3 := block[n+i:][:2], block[2*n+i:][:3], block[3*n+i:][:4]
		over0, over1, over2, over3 := 1/block[i], 1/r1[1], 1/r2[2], 1/r3[3]
		for v := b.Data; len(v) > 0; v = v[size:] {
			dots(sums[:], block, n, v[:i])
			w := v[i : i+4]
			x := (w[0] - sums[0]) * over0
			y := (w[1] - sums[1] - r1[0]*x) * over1
			z := (w[2] - sums[2] - r2[0]*x - r2[1]*y) * over2
			w[0], w[1], w[2], w[3] = x, y, z, (w[3]-sums[3]-r3[0]*x-r3[1]*y-r3[2]*z)*over3
		}
	}
	for ; i < size; i++ {
		row := m.Row(i)
		for v := b.Data; len(v) > 0; v = v[size:] {
			v[i] = (v[i] - Dot(row[:i], v[:i])) / row[i]
		}
	}
}

// SolveLowerTransRows is SolveLowerRows for L'x = v.
func (m *Matrix) SolveLowerTransRows(b *Matrix) {
	n, size, i := m.Cols, b.Cols, b.Cols
	for ; i%4 > 0; i-- {
		row := m.Row(i - 1)
		for v := b.Data; len(v) > 0; v = v[size:] {
			v[i-1] /= row[i-1]
			AddScaled(v[:i-1], -v[i-1], row[:i-1])
		}
	}
	for i -= 4; i >= 0; i -= 4 {
		block := m.Data[i*n : (i+4)*n]
		r1, r2, r3 := block[n+i:][:2], block[2*n+i:][:3], block[3*n+i:][:4]
		over0, over1, over2, over3 := 1/block[i], 1/r1[1], 1/r2[2], 1/r3[3]
		for v := b.Data; len(v) > 0; v = v[size:] {
			w := v[i : i+4]
			z := w[3] * over3
			y := (w[2] - r3[2]*z) * over2
			x := (w[1] - r3[1]*z - r2[1]*y) * over1
			w[0], w[1], w[2], w[3] = (w[0]-r3[0]*z-r2[0]*y-r1[0]*x)*over0, x, y, z
		}
		for v := b.Data; i > 0 && len(v) > 0; v = v[size:] {
			gather(v[:i], block, n, v[i:i+4], -1)
		}
	}
}

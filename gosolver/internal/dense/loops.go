package dense

// The inner loops of all products. Where the processor has wider registers they run in assembly, which rounds exactly
// as these do, so that a run is the same on either. The conversions to float64 keep compilers from fusing operations.
// A block is rows that start stride apart in a slice. Callers see to it that the slice holds them all.

// plainDots sets dst[i] to the inner product of v with row i of a block.
func plainDots(dst, block []float64, stride int, v []float64) {
	for i := range dst {
		row, j := block[i*stride:][:len(v)], 0
		var sums [4]float64
		var a, b, c, d float64
		for ; j+4 <= len(v); j += 4 {
			r, x := row[j:j+4:j+4], v[j:j+4:j+4]
			a, b, c, d = a+float64(r[0]*x[0]), b+float64(r[1]*x[1]), c+float64(r[2]*x[2]), d+float64(r[3]*x[3])
		}
		for k, x := range v[j:] {
			sums[k] = float64(row[j+k] * x)
		}
		dst[i] = ((a + sums[0]) + (b + sums[1])) + ((c + sums[2]) + (d + sums[3]))
	}
}

// plainGather adds to dst each row of a block, times a and its weight. It skips the rows whose weight is 0.
func plainGather(dst, block []float64, stride int, weights []float64, a float64) {
	for i, weight := range weights {
		if weight != 0 {
			plainAdd(dst, a*weight, block[i*stride:])
		}
	}
}

// plainScatter adds v to each row of a block, times a and its weight.
func plainScatter(v, block []float64, stride int, weights []float64, a float64) {
	for i, weight := range weights {
		plainAdd(block[i*stride:][:len(v)], a*weight, v)
	}
}

func plainAdd(dst []float64, a float64, v []float64) {
	for j, x := range v[:len(dst)] {
		dst[j] += float64(a * x)
	}
}

// plainRotate replaces x and y by c x - s y and s x + c y.
func plainRotate(x, y []float64, c, s float64) {
	for j, b := range y[:len(x)] {
		x[j], y[j] = float64(c*x[j])-float64(s*b), float64(s*x[j])+float64(c*b)
	}
}

// plainWeigh sets each row of dst to that of a block, times its weight. Both are packed rows of length n.
func plainWeigh(dst, block []float64, n int, weights []float64) {
	for i, weight := range weights {
		for j, x := range block[i*n : (i+1)*n] {
			dst[i*n+j] = weight * x
		}
	}
}

// plainMultiply does a product of one to four rows.
func plainMultiply(p *product) {
	for i := range p.rows {
		for k := range p.depth {
			plainAdd(p.c[i*p.cStride:][:p.cols], p.sign*p.a[i*p.aDown+k*p.aRight], p.b[k*p.bStride:])
		}
	}
}

// plainCholesky is Cholesky for a symmetric block, a row at a time.
func plainCholesky(block []float64, stride, size int) bool {
	for j := range size {
		row := block[j*stride+j : j*stride+size]
		for k, weight := range block[j*stride : j*stride+j] {
			plainAdd(row, -weight, block[k*stride+j:])
		}
		if !pivot(row, block[j*stride+j:], stride) {
			return false
		}
	}
	return true
}

// span returns the part of data that a block of rows of the given length takes up, and panics if it has no such part.
func span(data []float64, stride, rows, length int) []float64 {
	if rows == 0 {
		return nil
	}
	return data[:len(data):len(data)][:(rows-1)*stride+length]
}

package dense

// product is the update C += sign A B of blocks, where sign is 1 or -1. A may be stored by rows or by columns.
type product struct {
	c, a, b           []float64
	rows, cols, depth int
	cStride, bStride  int
	aDown, aRight     int // from an entry of A to the next in its column, and in its row
	sign              float64
}

// run does the update, and uses p up. With lower set, it leaves out most of what lies above the diagonal of C.
func (p *product) run(lower bool) {
	const band = 96 // rows of B, which stay in the cache for all rows of C
	a, b, c, rows, cols, depth := p.a, p.b, p.c, p.rows, p.cols, p.depth
	if rows == 0 || cols == 0 || depth == 0 {
		return
	}
	_, _, _ = a[(rows-1)*p.aDown+(depth-1)*p.aRight], b[(depth-1)*p.bStride+cols-1], c[(rows-1)*p.cStride+cols-1]
	for k := 0; k < depth; k += band {
		p.b, p.depth = b[k*p.bStride:], min(band, depth-k)
		for i := 0; i < rows; i += 4 {
			p.c, p.a, p.rows = c[i*p.cStride:], a[i*p.aDown+k*p.aRight:], min(4, rows-i)
			if lower {
				p.cols = min(i+4, cols)
			}
			multiply(p)
		}
	}
}

// Mul sets m to a b. It must be neither of them.
func (m *Matrix) Mul(a, b *Matrix) {
	m.Reset(a.Rows, b.Cols)
	p := product{c: m.Data, a: a.Data, b: b.Data, rows: a.Rows, cols: b.Cols, depth: a.Cols,
		cStride: m.Cols, bStride: b.Cols, aDown: a.Cols, aRight: 1, sign: 1}
	p.run(false)
}

// MulWide is Mul for a b with long rows, which pass through the cache once, a block of columns at a time.
func (m *Matrix) MulWide(a, b *Matrix) {
	const block = 512
	m.Reset(a.Rows, b.Cols)
	for from := 0; from < b.Cols && b.Rows > 0; from += block {
		p := product{c: m.Data[from:], a: a.Data, b: b.Data[from:], rows: a.Rows, cols: min(block, b.Cols-from),
			depth: a.Cols, cStride: m.Cols, bStride: b.Cols, aDown: a.Cols, aRight: 1, sign: 1}
		p.run(false)
	}
}

// MulTrans sets m to a b'. It must be neither of them.
func (m *Matrix) MulTrans(a, b *Matrix) {
	m.Resize(a.Rows, b.Rows)
	for i := range a.Rows {
		b.MulVec(m.Row(i), a.Row(i))
	}
}

// AddLowerProduct adds a'b to the lower triangle of m, and to some of the entries beside it.
func (m *Matrix) AddLowerProduct(a, b *Matrix) {
	p := product{c: m.Data, a: a.Data, b: b.Data, rows: a.Cols, cols: b.Cols, depth: a.Rows,
		cStride: m.Cols, bStride: b.Cols, aDown: 1, aRight: a.Cols, sign: 1}
	p.run(true)
}

// ScaleRows sets m to the first rows of a, each times its weight. It may be a.
func (m *Matrix) ScaleRows(a *Matrix, weights []float64) {
	n, data := a.Cols, a.Data
	m.Resize(len(weights), n)
	weigh(m.Data, data[:len(m.Data)], n, weights)
}

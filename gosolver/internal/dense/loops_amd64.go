//go:build !purego

package dense

// gonum's kernels take one row a call, two numbers at a time. These take a whole block, four at a time, with AVX.
var hasAVX = detectAVX()

func detectAVX() bool

func dots(dst, block []float64, stride int, v []float64) {
	if hasAVX {
		dotsAVX(dst, block, stride, v)
	} else {
		plainDots(dst, block, stride, v)
	}
}

//go:noescape
func dotsAVX(dst, block []float64, stride int, v []float64)

func gather(dst, block []float64, stride int, weights []float64, a float64) {
	if hasAVX {
		gatherAVX(dst, block, stride, weights, a)
	} else {
		plainGather(dst, block, stride, weights, a)
	}
}

//go:noescape
func gatherAVX(dst, block []float64, stride int, weights []float64, a float64)

func scatter(v, block []float64, stride int, weights []float64, a float64) {
	if hasAVX {
		scatterAVX(v, block, stride, weights, a)
	} else {
		plainScatter(v, block, stride, weights, a)
	}
}

//go:noescape
func scatterAVX(v, block []float64, stride int, weights []float64, a float64)

func rotate(x, y []float64, c, s float64) {
	if hasAVX {
		rotateAVX(x, y, c, s)
	} else {
		plainRotate(x, y, c, s)
	}
}

//go:noescape
func rotateAVX(x, y []float64, c, s float64)

func weigh(dst, block []float64, n int, weights []float64) {
	if hasAVX {
		weighAVX(dst, block, n, weights)
	} else {
		plainWeigh(dst, block, n, weights)
	}
}

//go:noescape
func weighAVX(dst, block []float64, n int, weights []float64)

func multiply(p *product) {
	if hasAVX {
		multiplyAVX(p)
	} else {
		plainMultiply(p)
	}
}

//go:noescape
func multiplyAVX(p *product)

func cholesky(block []float64, stride, size int) bool {
	if hasAVX {
		return choleskyAVX(block, stride, size)
	}
	return plainCholesky(block, stride, size)
}

//go:noescape
func choleskyAVX(block []float64, stride, size int) bool

func forward(rows []float64, size int, block []float64, stride int) {
	if hasAVX {
		forwardAVX(rows, size, block, stride)
	} else {
		plainForward(rows, size, block, stride)
	}
}

//go:noescape
func forwardAVX(rows []float64, size int, block []float64, stride int)

func backward(rows []float64, size int, block []float64, stride int) {
	if hasAVX {
		backwardAVX(rows, size, block, stride)
	} else {
		plainBackward(rows, size, block, stride)
	}
}

//go:noescape
func backwardAVX(rows []float64, size int, block []float64, stride int)

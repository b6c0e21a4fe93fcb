//go:build !amd64 || purego

package dense

func dots(dst, block []float64, stride int, v []float64) { plainDots(dst, block, stride, v) }

func gather(dst, block []float64, stride int, weights []float64, a float64) {
	plainGather(dst, block, stride, weights, a)
}

func scatter(v, block []float64, stride int, weights []float64, a float64) {
	plainScatter(v, block, stride, weights, a)
}

func rotate(x, y []float64, c, s float64) { plainRotate(x, y, c, s) }

func weigh(dst, block []float64, n int, weights []float64) { plainWeigh(dst, block, n, weights) }

func multiply(p *product) { plainMultiply(p) }

func cholesky(block []float64, stride, size int) bool { return plainCholesky(block, stride, size) }

func forward(rows []float64, size int, block []float64, stride int) {
	plainForward(rows, size, block, stride)
}

func backward(rows []float64, size int, block []float64, stride int) {
	plainBackward(rows, size, block, stride)
}

package step

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// largeBox is the dimension above which an exact solve, at O(n^2) operations for each active bound, costs too much.
const largeBox = 200

// boxDescent lowers a quasi-Newton model within bounds by spectral projected gradients, with exact line searches.
type boxDescent struct {
	slope, move []float64
}

func (b *boxDescent) minimize(d []float64, w *Walk, hessian *BFGS, g []float64) {
	const steps, leastGain = 100, 1e-4 // a step that adds less than this share to the decrease is the last
	// The Newton step, cut off at the bounds, is the answer if none is in the way.
	hessian.Direction(d, g)
	b.slope, b.move = append(b.slope[:0], g...), append(b.move[:0], d...)
	clear(d)
	decrease, length := 0.0, 0.0
	for k := range steps {
		w.Tick()
		for i, y := range w.Y {
			if k > 0 {
				b.move[i] = -length * w.Step[i] * (w.Step[i] * b.slope[i])
			}
			b.move[i] = min(max(b.move[i], w.Region.YLower[i]-y-d[i]), w.Region.YUpper[i]-y-d[i])
		}
		hessian.l.MulVec(hessian.v, b.move)
		rate, curvature, size := dense.Dot(b.slope, b.move), dense.Dot(hessian.v, hessian.v), w.Length(b.move)
		if !(curvature > 0) {
			return
		}
		t := min(max(-rate/curvature, 0), 1)
		floats.AddScaled(d, t, b.move)
		hessian.l.AddRows(b.slope, t, hessian.v)
		gain := -t * (rate + t*curvature/2)
		if decrease, length = decrease+gain, size*size/curvature; k > 0 && gain <= leastGain*decrease {
			return
		}
	}
}

package step

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Frame holds what central differences around a point say, without constraints. The zero value is ready for Measure.
type Frame struct {
	Gradient, Curvature []float64 // first and unmixed second derivatives; 0 where failures leave too few values
	Best                []float64 // the move to the frame's lowest point
	BestF               float64
	Flat                bool // the values differ by little more than rounding
	Blind               bool // some value does not differ at all
}

// Measure evaluates Y moved both ways along each axis, by h times Step.
func (fr *Frame) Measure(w *Walk, h float64) {
	const flatUlps = 1e3
	n := len(w.Y)
	fr.Gradient, fr.Curvature = dense.Zeros(fr.Gradient, n), dense.Zeros(fr.Curvature, n)
	fr.Best, fr.BestF, fr.Flat, fr.Blind = dense.Zeros(fr.Best, n), math.Inf(1), true, false
	for first := 0; first < n; first += w.BatchSize() {
		w.trials.Reset(0, n)
		for i := first; i < min(n, first+w.BatchSize()); i++ {
			step := frameStep(w, h, i)
			w.trials.Append(w.Y)[i] += step
			w.trials.Append(w.Y)[i] -= step
		}
		values := w.try("frame")
		for k, f := range values {
			if f < fr.BestF {
				fr.BestF = f
				floats.SubTo(fr.Best, w.trials.Row(k), w.Y)
			}
			fr.Flat = fr.Flat && math.Abs(f-w.F) <= flatUlps*epsilon*math.Abs(w.F)
			fr.Blind = fr.Blind || f == w.F
			switch i := first + k/2; {
			case k%2 == 0:
			case w.literal:
				fr.differentiatePlainly(w, i, frameStep(w, h, i), values[k-1], f)
			default:
				fr.differentiate(w, i, w.trials.Row(k - 1)[i]-w.Y[i], values[k-1], w.Y[i]-w.trials.Row(k)[i], f)
			}
		}
	}
}

func frameStep(w *Walk, h float64, i int) float64 {
	return max(h*w.Step[i], leastUlps*epsilon*w.sizes[i])
}

// differentiatePlainly uses the textbook's formulas, which divide by the step as it was before x + step was rounded.
// On a short frame the curvature is largely rounding, so the form decides the path, and Price's counts show this one.
func (fr *Frame) differentiatePlainly(w *Walk, i int, step, above, below float64) {
	slope, curvature := (above-below)/(2*step), (above+below-2*w.F)/(step*step)
	if w.cliff(above) || w.cliff(below) || !dense.Finite(slope, curvature) {
		fr.differentiate(w, i, step, above, step, below)
		return
	}
	fr.Gradient[i], fr.Curvature[i] = slope, curvature
}

func (fr *Frame) differentiate(w *Walk, i int, up, above, down, below float64) {
	forward, backward := (above-w.F)/up, (w.F-below)/down
	switch hasAbove, hasBelow := !w.cliff(above) && dense.Finite(forward), !w.cliff(below) && dense.Finite(backward); {
	case hasAbove && hasBelow:
		fr.Gradient[i], fr.Curvature[i] = forward/2+backward/2, min(2*(forward-backward)/(up+down), math.MaxFloat64)
	case hasAbove:
		fr.Gradient[i] = forward
	case hasBelow:
		fr.Gradient[i] = backward
	}
}

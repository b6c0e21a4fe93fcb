package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Warp compresses large values before they are modelled. A change d in value becomes the p with d = p + Warp p^2 / 2,
// so the model stands for the square of a quadratic. That fits functions which grow faster than a quadratic, as sums of
// squared residuals do, over a much larger region. The zero Warp changes nothing.
type Warp float64

// The warps that a fit tries, in units of one over the size of the changes.
const (
	leastWarp = 0.03
	mostWarp  = 2e4
	manyWarp  = 500.0 // the most beyond 20 variables, where a fit has too few points to refute a stronger one
	warpRatio = 4.0

	// The first probes cannot refute the coupling that a warp implies, and beyond 64 variables that outweighs the
	// curvature that they show. A warp must then lessen the surprise by this much for each of them.
	firstMargin = 0.2
)

// Apply returns the warped change. It is NaN below the bottom of the parabola.
func (w Warp) Apply(change float64) float64 {
	if w == 0 {
		return change
	}
	return 2 * change / (1 + w.Stretch(change))
}

// Stretch returns how much faster the value changes than the warped value, a given change away from the origin.
func (w Warp) Stretch(change float64) float64 { return math.Sqrt(1 + 2*float64(w)*change) }

// Bend turns a model of the warped values into one of the plain values if sign is 1, and back if it is -1.
func (w Warp) Bend(q *Quadratic, sign float64) {
	if w != 0 {
		q.Hessian.AddOuter(sign*float64(w), q.Slope, q.Slope)
	}
}

// logCompression returns the logarithm of the factor by which the warp shrinks volumes in the space of changes.
func (w Warp) logCompression(changes []float64) (sum float64) {
	product := 1.0
	for _, change := range changes {
		if product *= 1 + 2*float64(w)*change; !(product > 1e-100 && product < 1e100) {
			sum, product = sum+math.Log(product), 1
		}
	}
	return (sum + math.Log(product)) / 2
}

// likeliestWarp returns the warp under which the changes, of about the given size, would surprise the kernel least.
// It finds what explain would leave for all warps at once, from one column of whitened changes each.
func (k *Kernel) likeliestWarp(changes []float64, size float64) (best Warp) {
	most, margin := mostWarp, 0.0
	if k.Points.Cols > 20 {
		most = manyWarp
	}
	if n := k.Points.Cols; n > 64 && len(changes) <= 2*n {
		margin = firstMargin * float64(len(changes))
	}
	warps := append(make([]Warp, 0, 12), 0)
	for strength := leastWarp; strength <= most; strength *= warpRatio {
		warps = append(warps, Warp(strength/size))
	}
	count := len(warps)
	k.trials.Reset(len(changes), count+2)
	for i, change := range changes {
		row := k.trials.Row(i)
		for j, warp := range warps {
			row[j] = warp.Apply(change)
		}
		row[count], row[count+1] = k.slope[i]+k.bend[i], k.slope[i]*k.slope[i]/2
	}
	k.factor.SolveLowerColumns(&k.trials)
	k.whitened.Transpose(&k.trials)
	k.previous = dense.Zeros(k.previous, len(changes))
	var least float64
	for j, warp := range warps {
		floats.AddScaledTo(k.previous, k.whitened.Row(count), -float64(warp), k.whitened.Row(count+1))
		left := k.whitened.Row(j)
		discount(left, k.previous)
		surprise := float64(len(changes))*math.Log(dense.Norm(left)) + warp.logCompression(changes)
		if j == 0 {
			least = surprise - margin
		} else if surprise < least {
			best, least = warp, surprise
		}
	}
	return best
}

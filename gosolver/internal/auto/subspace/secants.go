package subspace

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const mostSecants = 30

// secant is a step, and the change in the gradient over it.
type secant struct{ move, change []float64 }

// secants are the latest steps, oldest first.
type secants []secant

func (s *secants) add(move, change []float64) {
	if len(*s) == mostSecants {
		*s = slices.Delete(*s, 0, 1)
	}
	*s = append(*s, secant{slices.Clone(move), slices.Clone(change)})
}

// direction sets d to the step of limited-memory BFGS (Nocedal, 1980) from a multiple of the diagonal matrix softness.
// It leaves out the variables whose softness is 0, and the secants that show no curvature in the others.
func (s secants) direction(d, slope, softness []float64) {
	mask := func(v []float64) []float64 {
		for i, soft := range softness {
			if soft == 0 {
				v[i] = 0
			}
		}
		return v
	}
	var used secants
	var curvatures []float64
	scale, soft := 1.0, make([]float64, len(d))
	for _, whole := range s {
		part := secant{mask(slices.Clone(whole.move)), mask(slices.Clone(whole.change))}
		if curvature := dense.Dot(part.move, part.change); curvature > 1e-10*dense.AbsDot(part.move, part.change) {
			used, curvatures = append(used, part), append(curvatures, curvature)
			scale = curvature / dense.Dot(part.change, floats.MulTo(soft, part.change, softness))
		}
	}
	mask(floats.ScaleTo(d, -1, slope))
	shares := make([]float64, len(used))
	for k, part := range slices.Backward(used) {
		shares[k] = dense.Dot(part.move, d) / curvatures[k]
		dense.AddScaled(d, -shares[k], part.change)
	}
	floats.Mul(d, floats.ScaleTo(soft, scale, softness))
	for k, part := range used {
		dense.AddScaled(d, shares[k]-dense.Dot(part.change, d)/curvatures[k], part.move)
	}
}

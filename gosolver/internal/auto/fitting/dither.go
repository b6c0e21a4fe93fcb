package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/residual"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
)

const (
	nearby     = 0.03 // of the differences' reach: the gain that they promise so close is no guess
	ditherSize = 0.3  // of the error bars
	mostDraws  = 25   // times n + 1
)

// conclude ends a fit whose noise is not faint. A model that rounds its parameters has noise that looks like a move of
// theirs, and is the same at each call. Averaging then finds the place of the minimum, but the residuals at that very
// point are far from the least. So it looks for a point close by that rounds better, and stalls if there is none.
func (g *Gauge) conclude(wide *jacobian.Wide, tangent *residual.Tangent) {
	at, n := wide.At, float64(g.Frame.N)
	// Noise that is independent among the residuals is a part of their scatter, and explains no more than this.
	explained := 2*n + chance
	if !(g.excess(tangent, at) > n && g.repeats(at)) {
		g.end(wide)
		return
	}
	best := g.dither(wide, tangent)
	excess := g.excess(tangent, best)
	if g.excess(tangent, at) > explained || excess < 1 {
		g.Frame.MoveTo(best)
	}
	if g.end(wide); excess > explained && g.scattered(tangent, best) {
		g.Stall("Differences at the result promise to lower chi-square by %.3g times the variance of a residual, "+
			"but no step gains that. A model that rounds its parameters does this: pass it all their digits.", excess)
	}
}

// excess returns by how many variances of a residual the tangent expects chi-square to fall close to p, or 0 if
// there is no telling.
func (g *Gauge) excess(tangent *residual.Tangent, p eval.Point) float64 {
	gain := tangent.Propose(p, nearby).Predicted
	if g.scatter() == 0 || g.Loss.Kinked() || !g.Judge.Feasible(1) || !(gain > 0) {
		return 0
	}
	return gain / max(0, p.F-gain) * float64(len(p.R)-g.Frame.N)
}

// scattered reports whether the data scatter around the model. If not, rounding is all that is left of the cost.
func (g *Gauge) scattered(tangent *residual.Tangent, p eval.Point) bool {
	const least = 1e-4
	return tangent.Propose(p, nearby).Predicted < (1-least)*p.F
}

// repeats reports whether the model gives the same residuals at p again.
func (g *Gauge) repeats(p eval.Point) bool {
	return slices.Equal(g.Group.Peek("noise", p.Y, make([]float64, g.Frame.N)).R, p.R)
}

// dither returns the best of some points within a small part of the error bars of the tangent's minimum. They lie far
// enough apart along the weak directions to round differently.
func (g *Gauge) dither(wide *jacobian.Wide, tangent *residual.Tangent) eval.Point {
	f, best := g.Frame, wide.At
	l, lengths := jacobian.Principal(wide.Linearization)
	step := tangent.Propose(best, nearby)
	spread := ditherSize * dense.Norm(step.R) / math.Sqrt(float64((len(best.R)-f.N)*f.N))
	y := make([]float64, f.N)
	for draw := 0; draw < mostDraws*(f.N+1) && g.excess(tangent, best) >= 1; draw++ {
		floats.AddTo(y, wide.At.Y, step.Move)
		for k, length := range lengths {
			if length > l.Errors[k] && draw > 0 {
				dense.AddScaled(y, min(1, spread/length)*g.Rand.NormFloat64(), l.Moves.Row(k))
			}
		}
		f.Region.Restore(y)
		p := g.Group.Peek("model", y, make([]float64, f.N))
		if !p.Failed() && p.F < best.F && g.Merit.Violation(p.C) <= g.Merit.Tolerance {
			best = p.Clone()
		}
	}
	return best
}

package jacobian

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// Measure ends a fit that has converged: it gives the gate a Jacobian at its answer that is good enough for error bars.
// Differences that the method has taken there are not taken again. Coordinate i has at least the size widths[i].
func Measure(gate *eval.Gate, widths []float64) {
	at, _ := gate.Answer()
	noise := gate.Fitting().Scatter()
	l := gate.Fitting().Linearization()
	gate.Fitting().Linearized(nil)
	meter := Meter{Evaluate: gate.Evaluate, Region: gate.Region, At: at}
	for i, y := range at.Y {
		widths[i] = max(widths[i], math.Abs(y))
	}
	switch served := Suits(l, at, noise); {
	case noise > 0 && served:
		gate.Fitting().Linearized(l)
		return
	case noise > 0:
		meter.Noise = func(float64) float64 { return noise * math.Sqrt(float64(len(at.R))) }
		if wide := meter.Wide(widths); wide != nil {
			gate.Fitting().Linearized(wide.Linearization)
		}
		return
	case served:
		meter.At = l.At
	default:
		if l = meter.Gather(meter.Axes(widths)); l == nil {
			return
		}
	}
	gate.Fitting().Linearized(l)
	l = meter.Sharpen(l)
	l.At = at // it serves there, which its new moves, some of them far shorter, might not show
	gate.Fitting().Linearized(l)
}

// Serves reports whether l was measured so close to p that it holds there too.
func Serves(l *eval.Linearization, p eval.Point) bool {
	const near = 1e-3 // of the residuals' length
	if l == nil || p.R == nil {
		return false
	}
	reach := near * dense.Norm(p.R)
	for k := range l.Moves.Rows {
		reach = max(reach, 3*dense.Norm(l.Changes.Row(k)[:len(p.R)]))
	}
	for i, y := range p.Y {
		extent := 0.0
		for k := range l.Moves.Rows {
			extent += math.Abs(l.Moves.Row(k)[i])
		}
		if math.Abs(y-l.At.Y[i]) > 100*extent {
			return false
		}
	}
	return floats.Distance(p.R, l.At.R, 2) <= reach
}

// Suits reports whether l serves at a point and has the steps that the noise calls for: wide ones only if there is any.
func Suits(l *eval.Linearization, at eval.Point, noise float64) bool {
	return Serves(l, at) && l.Wide == (noise > 0)
}

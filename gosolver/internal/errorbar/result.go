package errorbar

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/region"
)

// Of returns the bars of a result. Where the run has measured no Jacobian at its answer, that comes from the history.
// It calls no user code, so what needs a custom loss is NaN until the run has ended.
func Of(r eval.Result, of *loss.Loss, spec region.Spec, limits eval.Limits) Bars {
	n := len(r.X)
	within := r.Fit.Region
	if r.Fit.R != nil && within == nil {
		within = region.New(spec, r.X, func() {})
	}
	if r.Fit.R == nil || within.Empty {
		return Estimate(nil, nil, n, r.Fit.R, nil, nil, of, limits)
	}
	point := func(record eval.Record) eval.Point {
		y := make([]float64, within.Dim)
		within.Reduce(y, record.X)
		return eval.Point{Y: y, F: record.Fun, C: record.C, R: record.R}
	}
	at, l := point(eval.Record{X: r.X, Fun: r.Fun, C: r.C, R: r.Fit.R}), r.Fit.Linearization
	if within.Dim == 0 {
		l = &eval.Linearization{At: at}
	} else if served := jacobian.Suits(l, at, r.Noise); !served || l.Cramped {
		var points []eval.Point
		for i := range r.History.Len() + len(r.Fit.Known) {
			var record eval.Record
			if i < len(r.Fit.Known) {
				record = r.Fit.Known[i]
			} else {
				record = r.History.At(i - len(r.Fit.Known))
			}
			if record.R != nil && !record.Failed() && within.Spans(record.X) &&
				(r.Noise > 0 || !slices.Equal(record.X, r.X)) {
				points = append(points, point(record))
			}
		}
		fitted := jacobian.FromPoints(at, points, r.Noise*math.Sqrt(float64(len(r.Fit.R))))
		if !served || fitted != nil && clarity(fitted) > clarity(l) {
			l = fitted
		}
	}
	slope, bend := r.Fit.Slope, r.Fit.Bend
	if slope == nil {
		slope, bend = make([]float64, len(r.Fit.R)), make([]float64, len(r.Fit.R))
		(&loss.Loss{Name: of.Name, Scale: of.Scale}).Derive(slope, bend, r.Fit.R)
	}
	return Estimate(l, within, n, r.Fit.R, slope, bend, of, limits)
}

// clarity rates a Jacobian by how far its principal directions stand above its errors, up to where that stops mattering.
func clarity(l *eval.Linearization) (sum float64) {
	const ample = 20
	l, lengths := jacobian.Principal(l)
	for k, length := range lengths {
		sum += math.Log(min(max(length/l.Errors[k], significant), ample))
	}
	return sum
}

package eval

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/history"
)

// Audit drops the known evaluations of a fit, with a warning, if they were made on other data. Their best would
// otherwise come back as the result. It must precede all evaluations.
func (f Fitting) Audit() {
	g := f.gate
	known, stored, best := g.config.Known, g.archive.known, g.tally.best
	if best.R == nil {
		return
	}
	// They are set aside meanwhile, since the run may end in the middle of this.
	g.config.Known, g.tally.best = nil, Record{}
	g.archive.known = history.NewStore(len(best.X), len(best.C), math.MaxInt, false)
	if f.reproduces(best, known) {
		g.config.Known, g.archive.known = known, stored
		return
	}
	g.config.Warnings = append(slices.Clip(g.config.Warnings), fmt.Sprintf("The %d known evaluations were not used: "+
		"the function now gives other residuals at the best of them, as it does if the data or the model have changed.",
		len(known)))
}

// reproduces evaluates one of the known points: once if it agrees, and else twice, to tell a change from noise.
func (f Fitting) reproduces(one Record, known []Record) bool {
	const ofOne, ofTypical, deviations = 1e-7, 1e-13, 4 // the first two allow for another platform's rounding
	var lengths []float64
	for _, record := range known {
		if record.R != nil {
			lengths = append(lengths, dense.Norm(record.R))
		}
	}
	slices.Sort(lengths)
	allowed := ofOne*dense.Norm(one.R) + ofTypical*lengths[(len(lengths)-1)/2]
	again := func() []float64 {
		request := []Request{{Y: one.X, Step: "known", Again: true}}
		f.gate.Kinds().EvaluateAt(request)
		return request[0].R
	}
	agrees := func(r []float64) bool { return r != nil && floats.Distance(r, one.R, 2) <= allowed }
	first := again()
	if agrees(first) {
		return true
	}
	second := again()
	if first != nil && second != nil {
		allowed += floats.Distance(first, second, 2) * math.Exp(deviations/math.Sqrt(float64(len(first))))
	}
	return agrees(second)
}

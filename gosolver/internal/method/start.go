package method

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// penalty is the value from which a start may lie on a plateau that the user returns in place of a failure.
const penalty = 1e20

// onPlateau reports whether a large value at the start is a constant, or out of all proportion, one width away. That
// point is also auto's first probe, so a function that is merely in large units takes the same path as in small ones.
func onPlateau(run *step.Run, start eval.Point) bool {
	y := slices.Clone(start.Y)
	y[0] += run.Widths()[0]
	run.Region.Restore(y)
	f := run.Value("probe", y)
	return f == start.F || math.Abs(f) < start.F/penalty*1e10
}

// rescue looks for a lower value around a start that failed, at distances from far below to far above its size.
func rescue(run *step.Run, first eval.Point) (eval.Point, bool) {
	y := first.Y
	scales := [...]float64{1, 0.1, 3, 0.3, 1e-2, 10, 1, 1e-4, 3, 100}
	n, widths := len(y), run.Widths()
	var trials dense.Matrix
	for tried := 0; tried < 100+20*n; {
		for trials.Reset(0, n); trials.Rows < run.BatchSize(); tried++ {
			trial := trials.Append(nil)
			dense.RandomUnit(trial, run.Rand)
			for i := range trial {
				trial[i] = y[i] + scales[tried%len(scales)]*math.Sqrt(float64(n))*widths[i]*trial[i]
			}
			run.Region.Restore(trial)
		}
		run.Values(nil, "rescue", &trials)
		if best, found := run.Best(); found && best.F < first.F {
			return best, true
		}
	}
	return run.Best()
}

// foreseeProbes has the spare workers of an asynchronous run start on the first probes beside the start.
func foreseeProbes(run *step.Run) {
	flight, within := run.Flight(), run.Region
	if flight == nil {
		return
	}
	start, widths := make([]float64, within.Dim), run.Widths()
	within.Reduce(start, within.Start)
	for k := range min(2*within.Dim, 3*run.BatchSize()) {
		y, i := slices.Clone(start), k/2
		y[i] = min(max(y[i]+float64(1-k%2*2)*widths[i], within.YLower[i]), within.YUpper[i])
		flight.Foresee(eval.Request{Y: y, Step: "probe"})
	}
}

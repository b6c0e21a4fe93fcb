package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// reachOut looks further and further along the axes if the run has met no feasible point, for as long as the violation
// is level, as that of a saturated constraint is. The gate keeps the best point, from which the run then goes on.
func reachOut(run *step.Run) {
	const stride, strides, level = 4.0, 8, 0.1
	from, _ := run.Best()
	limits := run.Limits()
	violation := limits.Violation(from.C)
	if violation <= limits.Tolerance {
		return
	}
	f := frame.New(run.Region, from.Clone(), run.WidthsAt(from.Y), run.Tick)
	for i, width := range f.Widths {
		f.Rewiden(i, max(1, f.PlainWidth(i)/width))
	}
	rows, group := frame.NewRows(f), sample.New(run.Gate, f, noise.New(0, 0), forgetful{})
	u, move := make([]float64, f.N), make([]float64, f.N)
	for far, changed := 1, false; far <= strides && !changed; far++ {
		group.Begin(from.Y)
		for k := range 2 * f.N {
			rows.AxisMove(u, k/2, float64(1-k%2*2)*math.Pow(stride, float64(far)))
			floats.Scale(run.Region.SignShare(from.Y, floats.MulTo(move, u, f.Widths)), u)
			group.Ask("poll", u)
		}
		group.Evaluate()
		for k := range group.Len() {
			p := group.Answer(k)
			changed = changed || !p.Failed() && math.Abs(limits.Violation(p.C)-violation) > level*violation
		}
	}
	if to, _ := run.Best(); limits.Violation(to.C) <= limits.Tolerance {
		f.Offset(u, to.Y)
		findEdge(group, limits, from.Y, u)
	}
}

// findEdge bisects a move that ends at a feasible point, since the constraint is level there too.
func findEdge(group *sample.Group, limits eval.Limits, from, u []float64) {
	const halvings = 16
	part, short, long := make([]float64, len(u)), 0.0, 1.0
	for range halvings {
		middle := (short + long) / 2
		if p := group.Peek("poll", from, floats.ScaleTo(part, middle, u)); !p.Failed() &&
			limits.Violation(p.C) <= limits.Tolerance {
			long = middle
		} else {
			short = middle
		}
	}
}

// forgetful is the memory of points that no model needs.
type forgetful struct{}

func (forgetful) Remember(eval.Point) {}
func (forgetful) Disown(_, _ float64) {}

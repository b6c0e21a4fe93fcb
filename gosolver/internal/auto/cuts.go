package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

const (
	cutsPerVariable = 2    // and three more
	mostCuts        = 40   // each costs O(n^2) in every step
	locality        = 0.03 // a cut is lowered by at least this share of the proximal term at its point
	depth           = 30.0 // the program's extra variable is the model's value over this; it also bounds the step
)

// bundle models the merit by the maximum of its cuts plus weight |u|^2 / 2.
type bundle struct {
	differ
	weight      float64
	cuts        []cut
	step        []float64
	multipliers []float64 // of f, which is 1, and of the constraints, at the last step

	program               qp.Polyhedron
	factors               dense.Matrix // for each row of the program that is a cut, the outputs' weights in it
	solution, target, mix []float64
	forecast              []float64
}

// keep adds a cut, in place of the one that says least about the centre if the bundle is full.
func (b *bundle) keep(c *cut) {
	slot := cut{}
	if len(b.cuts) >= min(cutsPerVariable*b.n+3, mostCuts) {
		worst, most := 0, -1.0
		for i := range b.cuts {
			if gap := b.gap(&b.cuts[i]); gap > most {
				worst, most = i, gap
			}
		}
		slot = b.cuts[worst]
		b.cuts = slices.Delete(b.cuts, worst, worst+1)
	}
	copyPoint(&slot.Point, c.Point)
	slot.gradients.Copy(&c.gradients)
	b.cuts = append(b.cuts, slot)
}

// extrapolate sets the forecast to what the cut gives for f, less that at the centre, and the constraints at y.
func (b *bundle) extrapolate(c *cut, y []float64) {
	b.forecast = dense.Zeros(b.forecast, c.gradients.Rows)
	c.gradients.MulVec(b.forecast, floats.SubTo(b.y, y, c.Y))
	b.forecast[0] += c.F - b.at.F
	floats.Add(b.forecast[1:], c.C)
}

// height returns the merit that the cut gives at y, less that at the centre.
func (b *bundle) height(c *cut, y []float64) float64 {
	b.extrapolate(c, y)
	return b.forecast[0] + b.merit.penalty*(b.merit.infeasibility(b.forecast[1:])-b.merit.infeasibility(b.at.C))
}

// gap returns how far below the centre's merit the cut is taken to pass. A cut that passes above it shows concavity,
// and is mirrored below.
func (b *bundle) gap(c *cut) float64 {
	b.metric.offset(b.u, b.at.Y, c.Y)
	return max(math.Abs(b.height(c, b.at.Y)), locality*b.weight*dense.Dot(b.u, b.u))
}

// addCut adds to the program the plane that supports the cut's merit at the move u, which leads to y.
func (b *bundle) addCut(c *cut, drop float64, u, y []float64) {
	level := (b.height(c, y) - drop) / b.weight
	factors := b.factors.Append(nil)
	factors[0] = 1
	b.merit.support(factors[1:], b.forecast[1:])
	c.gradients.MulTransVec(b.y, factors)
	row := b.program.Add(nil, 0)
	b.metric.axes.MulVec(row, b.y)
	floats.Scale(1/b.weight, row)
	b.program.B[len(b.program.B)-1] = dense.Dot(row[:b.n], u) - level
	row[b.n] = -depth
}

// direct sets the step to the minimizer of the model, and returns the fall that the cuts predict for it.
// The nearest point to (0, -depth) in the epigraph is that minimizer, for a weight that differs by 1% or so.
func (b *bundle) direct() (predicted float64) {
	p, n := &b.program, b.n
	b.solution, b.target, b.step = dense.Zeros(b.solution, n+1), dense.Zeros(b.target, n+1), dense.Zeros(b.step, n)
	b.target[n] = -depth
	p.Reset(n + 1)
	b.factors.Reset(0, 1+len(b.at.C))
	drops, end := make([]float64, len(b.cuts)), make([]float64, n)
	for i := range b.cuts {
		drops[i] = b.height(&b.cuts[i], b.at.Y) + b.gap(&b.cuts[i])
		b.addCut(&b.cuts[i], drops[i], b.step, b.at.Y)
	}
	b.gatherRows(b.at.Y, depth)
	// Convex sets and the penalty are curved, and get a row each time that the step ends beyond them.
	for round, taken := 0, 0; round < 10+2*min(n, mostCuts); round++ {
		for ; taken < len(b.rows.B); taken++ {
			p.Add(b.rows.A.Row(taken), b.rows.B[taken])
			b.factors.Append(nil)
		}
		if p.Nearest(b.solution, b.target) != qp.Solved {
			return 0
		}
		copy(b.step, b.solution)
		b.metric.point(end, b.at.Y, b.step)
		top := 0
		predicted = math.Inf(1)
		for i := range b.cuts {
			if fall := drops[i] - b.height(&b.cuts[i], end); fall < predicted {
				top, predicted = i, fall
			}
		}
		short := len(b.at.C) > 0 && predicted < 0.99*b.weight*-depth*b.solution[n]
		if short {
			b.addCut(&b.cuts[top], drops[top], b.step, end)
		}
		if !b.cutOff(b.at.Y, b.step) && !short {
			break
		}
	}
	b.takeMultipliers()
	return predicted
}

func (b *bundle) takeMultipliers() {
	b.multipliers = dense.Zeros(b.multipliers, b.factors.Cols)
	for k, row := range b.program.Active {
		dense.AddScaled(b.multipliers, b.program.Multipliers[k], b.factors.Row(row))
	}
	if total := b.multipliers[0]; total > 0 {
		floats.Scale(1/total, b.multipliers)
	}
	b.multipliers[0] = 1
}

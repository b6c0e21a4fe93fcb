package frame

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

// Rows are the half-spaces that restrict a move u from a point, with unit normals.
type Rows struct {
	qp.Polyhedron
	frame *Frame

	fence Fence

	normal, inU, target, y, used []float64
}

// NewRows returns the rows of the frame's region, with none gathered yet.
func NewRows(f *Frame) *Rows {
	r := &Rows{frame: f, normal: make([]float64, f.N), inU: make([]float64, f.N), y: make([]float64, f.N)}
	r.Tick = f.Metric.Tick
	return r
}

// Gather sets the rows to the bounds and linear constraints within reach of y.
func (r *Rows) Gather(y []float64, reach float64) {
	within, metric, grading := r.frame.Region, &r.frame.Metric, r.frame.Grading
	r.Reset(len(y))
	for i, yi := range y {
		below, above := -grading.In(i, within.YLower[i]-yi), grading.In(i, within.YUpper[i]-yi)
		if room := min(below, above); !math.IsInf(room, 1) && room <= reach*metric.Extent(i) {
			column := metric.Column(i)
			r.AddNear(column, max(above, 0), reach)
			floats.Scale(-1, column)
			r.AddNear(column, max(below, 0), reach)
		}
	}
	normals, lengths := metric.Normals(&within.A)
	r.used = dense.Zeros(r.used, len(within.B))
	within.A.MulVec(r.used, y)
	for i, b := range within.B {
		if slack := max(0, b-r.used[i]); lengths[i] > 0 && slack <= reach*lengths[i] {
			r.Add(normals.Row(i), slack/lengths[i])
		}
	}
}

// Fence is one more limit on a move u from the centre: Normal u + Bend |u|^2 <= Slack. Without a normal there is none.
type Fence struct {
	Normal      []float64
	Bend, Slack float64
}

// SetFence replaces the fence.
func (r *Rows) SetFence(normal []float64, bend, slack float64) {
	r.fence = Fence{append(r.fence.Normal[:0], normal...), bend, slack}
}

// Fence returns the fence.
func (r *Rows) Fence() Fence { return r.fence }

// GatherFenced sets the rows to those within reach of the centre, and to the tangent of any fence.
func (r *Rows) GatherFenced(reach float64) {
	r.Gather(r.frame.At.Y, reach)
	r.AddNear(r.fence.Normal, r.fence.Slack, math.Inf(1))
}

// AddNear appends the row normal u <= slack, if it is within reach, and reports whether it did.
func (r *Rows) AddNear(normal []float64, slack, reach float64) bool {
	length := dense.Norm(normal)
	if !(length > 0 && slack <= reach*length) {
		return false
	}
	floats.Scale(1/length, r.Add(normal, slack/length))
	return true
}

// CutOff adds a supporting half-space of each convex set that the move u from y leaves, and reports whether any did.
func (r *Rows) CutOff(y, u []float64) (added bool) {
	const tolerance = 1e-7 // of the move's length: Region.Restore mends the rest
	within, metric := r.frame.Region, &r.frame.Metric
	if len(within.Sets) == 0 {
		return false
	}
	metric.Point(r.y, y, u)
	for k := range within.Sets {
		if slack, ok := within.Cut(r.normal, k, r.y); ok && slack < 0 {
			if metric.Axes.MulVec(r.inU, r.normal); -slack > tolerance*dense.Norm(r.inU)*dense.Norm(u) {
				added = r.AddNear(r.inU, max(0, dense.Dot(r.inU, u)+slack), math.Inf(1)) || added
			}
		}
	}
	return added
}

// Confine replaces the move u from y by about the nearest feasible one. The rows must be those of y.
func (r *Rows) Confine(y, u []float64) {
	const cuts = 8
	r.target = append(r.target[:0], u...)
	for range cuts {
		if !r.Holds(u) && r.Nearest(u, r.target) != qp.Solved {
			clear(u)
		}
		if !r.CutOff(y, u) {
			return
		}
	}
}

// RandomMove sets u to the feasible move from y nearest to a random unit vector or to its negative, whichever is longer.
func (r *Rows) RandomMove(u, y []float64, random *rand.Rand) {
	dense.RandomUnit(u, random)
	back := floats.ScaleTo(make([]float64, len(u)), -1, u)
	r.Gather(y, 1)
	r.Confine(y, u)
	if r.Confine(y, back); dense.Norm(back) > dense.Norm(u) {
		copy(u, back)
	}
}

// AxisMove sets u to the feasible move nearest to length times axis i, and returns how long that is.
// The metric must be the diagonal one of the widths.
func (r *Rows) AxisMove(u []float64, i int, length float64) float64 {
	f := r.frame
	clear(u)
	y, width := f.At.Y[i], f.Widths[i]
	u[i] = min(max(length, (f.Region.YLower[i]-y)/width), (f.Region.YUpper[i]-y)/width)
	if f.Point(r.y, u); !f.Region.Box() && !f.Region.Inside(r.y) {
		u[i] = length
		r.Gather(f.At.Y, 1)
		r.Confine(f.At.Y, u)
	}
	return dense.Norm(u)
}

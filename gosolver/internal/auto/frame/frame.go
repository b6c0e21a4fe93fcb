// Package frame holds the coordinates in which the steps work: a centre, a metric around it, and the feasible moves.
package frame

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
)

// An initial_step beyond these multiples of the start would be lost in its rounding, or lose the start in its own.
const (
	leastWidth = 1e-13
	mostWidth  = 1e12
)

// PlainWidth is the width of a variable that starts at 0. One that starts merely near 0 may grow to it.
const PlainWidth = 0.3

// Follower keeps something in the frame's coordinates, and so must hear of each change to them.
type Follower interface {
	Move(to eval.Point)         // the centre is about to move
	Scale(factor float64)       // the metric has been multiplied
	Transform(by *dense.Matrix) // its axes have been recombined
	Outdate()                   // it has changed in some other way
}

// Frame is where a search stands. A move u leads to At.Y + Metric.Axes'u, on the scales of the grading.
type Frame struct {
	N        int
	At       eval.Point // the centre
	Metric   Metric     // change it through the frame's methods, unless the follower is paused
	Grading  Grading    // empty unless the smooth step's models have learned one
	Widths   []float64  // the first guess of each coordinate's scale
	Origin   []float64  // the start
	Region   *region.Region
	Follower Follower

	change  dense.Matrix
	counted []float64
}

// New returns the frame around start whose metric has the given widths. It takes both over.
func New(within *region.Region, start eval.Point, widths []float64, tick func()) *Frame {
	f := &Frame{N: len(start.Y), At: start, Widths: widths, Region: within, Follower: nobody{}}
	for i, y := range start.Y {
		widths[i] = min(max(widths[i], min(leastWidth*math.Abs(y), f.Between(i)/4)), mostWidth*max(1, math.Abs(y)))
	}
	f.Origin, f.Metric.Tick = slices.Clone(start.Y), tick
	f.Metric.SetDiagonal(widths)
	return f
}

type nobody struct{}

func (nobody) Move(eval.Point)         {}
func (nobody) Scale(float64)           {}
func (nobody) Transform(*dense.Matrix) {}
func (nobody) Outdate()                {}

// Offset sets u to the move from the centre to y.
func (f *Frame) Offset(u, y []float64) {
	f.counted = dense.Zeros(f.counted, f.N)
	f.Count(f.counted, y)
	f.Metric.Inverse.MulVec(u, f.counted)
}

// Count sets dst to the change from the centre to y, on the scales of the grading.
func (f *Frame) Count(dst, y []float64) {
	floats.SubTo(dst, y, f.At.Y)
	for i := range f.Grading {
		dst[i] = f.Grading.In(i, dst[i])
	}
}

// Point sets y to the end of the move u.
func (f *Frame) Point(y, u []float64) { f.PointFrom(y, f.At.Y, u) }

// PointFrom sets y to the end of the move u from another point.
func (f *Frame) PointFrom(y, from, u []float64) {
	if len(f.Grading) == 0 {
		f.Metric.Point(y, from, u)
		return
	}
	f.Metric.Axes.MulTransVec(y, u)
	for i, counted := range y {
		y[i] = from[i] + f.Grading.Out(i, counted)
	}
}

// MoveTo makes p the centre.
func (f *Frame) MoveTo(p eval.Point) {
	f.Follower.Move(p)
	f.Grading.follow(&f.Metric, f.At.Y, p.Y)
	f.At.Set(p)
}

// Scale multiplies the metric by factor.
func (f *Frame) Scale(factor float64) {
	f.Metric.Scale(factor)
	f.Follower.Scale(factor)
}

// Transform replaces the axes by the combinations of them in the rows of by.
func (f *Frame) Transform(by *dense.Matrix) {
	f.Metric.Transform(by)
	f.Follower.Transform(by)
}

// StretchAlong multiplies the metric by factor along the unit vector u.
func (f *Frame) StretchAlong(u []float64, factor float64) {
	f.change.Reset(f.N, f.N).AddDiagonal(1)
	f.change.AddOuter(factor-1, u, u)
	f.Transform(&f.change)
}

// Restore replaces the metric by one that was cloned from it.
func (f *Frame) Restore(saved Metric) {
	f.Metric = saved
	f.Follower.Outdate()
}

// StartOver returns to the diagonal metric of the widths.
func (f *Frame) StartOver() {
	f.Metric.SetDiagonal(f.Widths)
	f.Follower.Outdate()
}

// Rewiden multiplies width i by factor. The metric must be the diagonal one of the widths.
func (f *Frame) Rewiden(i int, factor float64) {
	f.Widths[i] *= factor
	f.Metric.setWidth(i, f.Widths[i])
	f.Follower.Outdate()
}

// Between returns the room between the bounds of coordinate i.
func (f *Frame) Between(i int) float64 { return f.Region.YUpper[i] - f.Region.YLower[i] }

// PlainWidth returns the width that coordinate i would have if it started at 0.
func (f *Frame) PlainWidth(i int) float64 { return min(PlainWidth, f.Between(i)/4) }

// ScaleOf returns the size of coordinate i, against which a change in it is large or small. That is its value, unless
// its width shows that it lives on a finer scale far from 0. A large start says nothing of a value near 0.
func (f *Frame) ScaleOf(i int) float64 {
	const widthsAcross, finest = 30, 1e-12
	value, travelled := math.Abs(f.At.Y[i]), math.Abs(f.At.Y[i]-f.Origin[i])
	return min(max(min(f.Widths[i], PlainWidth), value), max(widthsAcross*max(f.Widths[i], travelled), finest*value))
}

// Size returns the metric's largest extent along a coordinate, relative to that coordinate's scale.
func (f *Frame) Size() (size float64) {
	for i := range f.N {
		size = max(size, f.Metric.Extent(i)/f.ScaleOf(i))
	}
	return size
}

// Grain returns the length of a move that rounding may hide or add, if each coordinate is in doubt by a share of its
// width as well.
func (f *Frame) Grain(ofWidth float64) (grain float64) {
	for k := range f.N {
		sum := 0.0
		for i, share := range f.Metric.Inverse.Row(k) {
			sum += math.Abs(share) * (1e-16*math.Abs(f.At.Y[i]) + ofWidth*f.Widths[i])
		}
		grain = max(grain, sum)
	}
	return grain
}

// Package idle keeps the variables that have no effect where they are. Under noise, the errors of the fits would walk
// them away, by steps that grow with their values.
package idle

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

const (
	mostExtent  = 2.0  // of the metric, in a variable's scale,
	clearly     = 10.0 // times the doubt: a variable with such a slope has an effect, whatever the start showed
	startWidths = 2.0  // which is at least this many of its widths
)

// Variables knows which coordinates have shown no effect.
type Variables struct {
	frame   *frame.Frame
	models  *[]model.Quadratic
	atStart func(i int) bool

	idle, acted []bool // now; clearly, at some time
	unsure      bool   // the last Hold could not yet lead some variable home
	home, u     []float64
}

// New returns the watch over a frame's coordinates, by models of f and the constraints. atStart reports whether the
// first probes of a coordinate have changed f by no more than the noise.
func New(f *frame.Frame, models *[]model.Quadratic, atStart func(i int) bool) *Variables {
	return &Variables{frame: f, models: models, atStart: atStart, idle: make([]bool, f.N), acted: make([]bool, f.N),
		home: slices.Clone(f.Origin), u: make([]float64, f.N)}
}

// Widest returns the limit on the metric's extent along coordinate i, under noise.
func (v *Variables) Widest(i int) float64 {
	f := v.frame
	scale := max(startWidths*f.Widths[i], frame.PlainWidth)
	if !v.idle[i] {
		scale = max(scale, f.ScaleOf(i))
	}
	return min(mostExtent*scale, f.Between(i))
}

// Effect returns how much f changes along a unit vector, as a multiple of what noise may explain, and whether the
// samples are so many that a change of one standard deviation would show.
type Effect func(u []float64) (change float64, sure bool)

// review updates whether coordinate i is idle. It leaves in u the direction that
// changes this coordinate alone, and returns the length along u of a change by 1.
func (v *Variables) review(i int, effectOf Effect, mayFallIdle bool) (perUnit float64, sure bool) {
	f, models := v.frame, *v.models
	for k := range v.u {
		v.u[k] = f.Metric.Inverse.Row(k)[i]
	}
	perUnit = dense.Normalize(v.u)
	effect, sure := effectOf(v.u)
	acts := effect > 1
	v.acted[i] = v.acted[i] || effect > clearly
	for _, q := range models[1:] {
		acts = acts || math.Abs(dense.Dot(q.Slope, v.u)) > 1e-3*q.Size()
	}
	fromStart, was := v.atStart(i) && !v.acted[i], v.idle[i]
	v.idle[i] = !acts && (was || fromStart || mayFallIdle && f.Metric.Extent(i) > v.Widest(i)/3)
	if v.idle[i] && !was && !fromStart {
		v.home[i] = f.At.Y[i]
	}
	return perUnit, sure
}

// Restrain narrows the metric along the coordinates that have had no slope above doubt since the start.
func (v *Variables) Restrain(doubt float64) {
	f, q := v.frame, &(*v.models)[0]
	effect := func(u []float64) (float64, bool) {
		return max(math.Abs(dense.Dot(q.Slope, u)), math.Abs(q.Hessian.Form(u))/3) / doubt, false
	}
	for i := range f.N {
		if !v.atStart(i) || v.acted[i] {
			continue
		}
		if v.review(i, effect, false); v.idle[i] && f.Metric.Extent(i) > v.Widest(i) {
			copy(v.u, f.Metric.Column(i))
			extent := dense.Normalize(v.u)
			f.StretchAlong(v.u, v.Widest(i)/extent/2)
		}
	}
}

// Hold keeps a step from moving each coordinate that shows no effect, though the metric is about as wide along it as it
// may be. Once that is sure, it turns the step homeward there.
func (v *Variables) Hold(step []float64, effect Effect) {
	f := v.frame
	v.unsure = false
	for i := range f.N {
		perUnit, sure := v.review(i, effect, true)
		if !v.idle[i] || f.Metric.Extent(i) <= v.Widest(i)/10 {
			continue
		}
		back := 0.0
		if v.unsure = v.unsure || !sure; sure {
			back = min(max((v.home[i]-f.At.Y[i])*perUnit, -1), 1)
		}
		dense.AddScaled(step, back-dense.Dot(f.Metric.Column(i), step)*perUnit, v.u)
	}
}

// Waiting reports whether a variable is yet to be led home. If all are idle there is nothing to wait for, since only
// other scales can show an effect.
func (v *Variables) Waiting() bool { return v.unsure && slices.Contains(v.idle, false) }

// Package rig sets up the lower parts of auto around a plain function, for the tests of the parts above them.
package rig

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/surrogate"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
)

// Setup describes a rig. Only F and At are needed.
type Setup struct {
	F            func(y []float64) float64
	C            func(y []float64) []float64 // each must be at most 0
	At           []float64
	Width        float64 // of every coordinate; 1 if not set
	Lower, Upper []float64
	Rows         []region.Row
	Sets         []region.Set
	Noise        float64 // declared, if positive
}

// Rig holds the parts. It evaluates in place of a gate, so it keeps no budget and no history.
type Rig struct {
	Frame  *frame.Frame
	Rows   *frame.Rows
	Merit  *merit.Merit
	Level  *noise.Level
	Judge  *judge.Judge
	Models *surrogate.Models
	Group  *sample.Group
	Rand   *rand.Rand
	Calls  int

	setup Setup
}

// New returns a rig whose centre is evaluated, and whose models are paused.
func New(s Setup) *Rig {
	n := len(s.At)
	spec := region.Spec{Lower: s.Lower, Upper: s.Upper, Rows: s.Rows, Sets: s.Sets}
	if spec.Lower == nil {
		spec.Lower, spec.Upper = All(n, math.Inf(-1)), All(n, math.Inf(1))
	}
	r := &Rig{setup: s, Rand: rand.New(rand.NewPCG(1, 2))}
	start := r.Point(s.At...)
	m := len(start.C)
	r.Frame = frame.New(region.New(spec, s.At, func() {}), start, All(n, cmp.Or(s.Width, 1)), func() {})
	r.Rows = frame.NewRows(r.Frame)
	r.Merit = merit.New(eval.Limits{Lower: All(m, math.Inf(-1)), Upper: All(m, 0), Tolerance: 1e-8})
	r.Level = noise.New(cmp.Or(s.Noise, -1), m)
	r.Judge = judge.New(r.Frame, r.Merit, r.Level, -1)
	r.Models = surrogate.New(r.Frame, r.Merit, r.Level)
	r.Group = sample.New(r, r.Frame, r.Level, r.Models)
	return r
}

// Point evaluates y.
func (r *Rig) Point(y ...float64) eval.Point {
	p := eval.Point{Y: slices.Clone(y), F: r.setup.F(y)}
	if math.IsNaN(p.F) {
		p.F = math.Inf(1)
	} else if r.setup.C != nil {
		p.C = r.setup.C(y)
	}
	return p
}

// Evaluate implements sample.Evaluator.
func (r *Rig) Evaluate(requests []eval.Request) {
	const most = 100_000
	for i := range requests {
		if r.Calls++; r.Calls > most {
			panic("the part under test does not stop")
		}
		p := r.Point(requests[i].Y...)
		requests[i].F, requests[i].C = p.F, p.C
	}
}

// BatchSize implements sample.Evaluator.
func (r *Rig) BatchSize() int { return 1 }

// Flight implements sample.Evaluator.
func (r *Rig) Flight() *eval.Flight { return nil }

// Scatter starts the models, and gives them the centre and count feasible points within the metric.
func (r *Rig) Scatter(count int) {
	r.Models.Forget()
	r.Models.Remember(r.Frame.At)
	u := make([]float64, r.Frame.N)
	for range count {
		dense.RandomUnit(u, r.Rand)
		floats.Scale(0.5+r.Rand.Float64()/2, u)
		r.Group.Try("test", u)
	}
}

// All returns n copies of v.
func All(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// Bowl is the squared distance from (1, ..., 1).
func Bowl(y []float64) float64 { return math.Pow(floats.Distance(y, All(len(y), 1), 2), 2) }

// Noisy returns f with seeded normal noise added.
func Noisy(f func([]float64) float64, deviation float64) func([]float64) float64 {
	rng := rand.New(rand.NewPCG(3, 4))
	return func(y []float64) float64 { return f(y) + deviation*rng.NormFloat64() }
}

// Deaf is a listener that never finds noise.
type Deaf struct{}

func (Deaf) Tests() int                  { return math.MaxInt }
func (Deaf) Stale(float64) bool          { return false }
func (Deaf) Listen(float64)              {}
func (Deaf) Hears(float64) bool          { return false }
func (Deaf) Measure(eval.Point, float64) {}

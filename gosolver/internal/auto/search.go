package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
	"gosolver/gosolver/internal/step"
)

// A model costs O(n^3) a step, which pays up to these sizes. It pays longer with nonlinear constraints, since the
// steps on gradients see those only as a penalty.
const (
	maxModelled            = 64
	maxModelledConstrained = 200
)

// An initial_step beyond these multiples of the start would be lost in its rounding, or lose the start in its own.
const (
	leastWidth = 1e-9
	mostWidth  = 1e12
)

// search is the state that all steps share.
type search struct {
	*step.Run
	n      int
	widths []float64 // the scale of each coordinate at the start
	origin []float64 // the start
	first  float64   // f at the start

	at      eval.Point // the centre
	sampled eval.Point // the regression's last evaluation of its centre, whose value is the model's
	metric  metric
	models  []model.Quadratic // of f and each constraint, around the centre, in the metric; nil while none are kept
	pool    pool
	merit   merit
	rows    rows
	sub     subproblem
	fitter  fitter
	wall    wall
	noise   noise
	flag    flag
	group   group

	looked      eval.Point // where it last looked around for a better minimum
	falseAlarms int        // kinks that turned out smooth
	message     string     // on the last convergence test met

	u, y            []float64 // scratch
	scratch, change dense.Matrix
}

func newSearch(run *step.Run, start eval.Point) *search {
	n := len(start.Y)
	s := &search{Run: run, n: n, widths: run.Widths(), origin: slices.Clone(start.Y), first: start.F, at: start}
	for i, y := range start.Y {
		s.widths[i] = min(max(s.widths[i], min(leastWidth*math.Abs(y), s.between(i)/4)), mostWidth*max(1, math.Abs(y)))
	}
	s.u, s.y = make([]float64, n), make([]float64, n)
	s.flag = flag{highest: start.F, runnerUp: math.Inf(-1)}
	s.metric.tick, s.rows.Tick = run.Tick, run.Tick
	s.merit.init(run.Limits())
	s.noise.init(run.Options, len(start.C))
	s.pool.reset(n, len(start.C))
	s.wall.failures.reset(n, 0)
	s.group.points.Reset(0, n)
	if n <= maxModelled || n <= maxModelledConstrained && len(start.C) > 0 && len(start.C)*n*n <= 1e8 {
		s.models = make([]model.Quadratic, 1+len(start.C))
	}
	s.startOver()
	return s
}

// startOver returns to the starting metric and forgets the models.
func (s *search) startOver() {
	s.metric.setDiagonal(s.widths)
	s.forgetModels()
}

func (s *search) forgetModels() {
	for j := range s.models {
		s.models[j].Reset(s.n)
	}
	s.fitter.warp = 0
	s.outdate()
}

// outdate discards what was computed for the metric's present shape.
func (s *search) outdate() {
	s.pool.u.Truncate(0)
	s.fitter.live = false
}

// remember lets p enter the models.
func (s *search) remember(p eval.Point) {
	switch {
	case s.models == nil:
	case failed(p):
		s.wall.failures.add(eval.Point{Y: p.Y})
	case s.noise.found() || !s.pool.holds(p.Y): // a copy would pass for a second point
		s.pool.add(p)
		s.absorb(p)
	}
}

func failed(p eval.Point) bool { return math.IsInf(p.F, 1) }

func clonePoint(p eval.Point) eval.Point {
	return eval.Point{Y: slices.Clone(p.Y), F: p.F, C: slices.Clone(p.C)}
}

func copyPoint(dst *eval.Point, p eval.Point) {
	dst.Y, dst.F, dst.C = append(dst.Y[:0], p.Y...), p.F, append(dst.C[:0], p.C...)
}

// gain returns by how much p is better than the centre: -Inf if it failed.
func (s *search) gain(p eval.Point) float64 { return s.merit.fall(s.at, p) }

// moveTo makes p the centre.
func (s *search) moveTo(p eval.Point) {
	if s.models != nil {
		s.metric.offset(s.u, s.at.Y, p.Y)
		for j := range s.models {
			s.models[j].Shift(s.u)
		}
		s.pool.shift(s.u)
		s.follow(s.u, p.F-s.at.F)
	}
	copyPoint(&s.at, p)
}

// scale multiplies the metric by factor.
func (s *search) scale(factor float64) {
	s.metric.scale(factor)
	for j := range s.models {
		s.models[j].Scale(factor)
	}
	floats.Scale(1/factor, s.pool.u.Data)
	s.fitter.unit /= factor
}

// transform replaces the axes by the combinations of them in the rows of change.
func (s *search) transform() {
	s.metric.transform(&s.change)
	for j := range s.models {
		s.models[j].Transform(&s.change, &s.scratch)
	}
	s.outdate()
}

// stretchAlong multiplies the metric by factor along the unit vector u.
func (s *search) stretchAlong(u []float64, factor float64) {
	s.change.Reset(s.n, s.n).AddDiagonal(1)
	s.change.AddOuter(factor-1, u, u)
	s.transform()
}

// between returns the room between the bounds of coordinate i.
func (s *search) between(i int) float64 { return s.Region.YUpper[i] - s.Region.YLower[i] }

// scaleOf returns the size of coordinate i, against which a change in it is large or small. That is its value, unless
// a narrow box or a small initial_step shows that it lives on a finer scale far from 0.
func (s *search) scaleOf(i int) float64 {
	const widthsAcross, finest = 30, 1e-6
	value, travelled := math.Abs(s.at.Y[i]), math.Abs(s.at.Y[i]-s.origin[i])
	return min(max(s.widths[i], value), max(widthsAcross*max(s.widths[i], travelled), finest*value))
}

// size returns the metric's largest extent along a coordinate, relative to that coordinate's scale.
func (s *search) size() (size float64) {
	for i := range s.n {
		size = max(size, s.metric.extent(i)/s.scaleOf(i))
	}
	return size
}

// rounding returns the change in merit that rounding may explain. A constraint near its limit is a difference of terms
// about as large as its gradient times x.
func (s *search) rounding() float64 {
	terms := 0.0
	if len(s.at.C) > 0 {
		for i, y := range s.at.Y {
			terms = max(terms, math.Abs(y)/s.widths[i])
		}
	}
	return 2e-16*(math.Abs(s.at.F)+s.merit.penalty*terms) + s.noise.floor
}

// fallen returns how far f has come from the start.
func (s *search) fallen() float64 { return math.Abs(s.first - s.at.F) }

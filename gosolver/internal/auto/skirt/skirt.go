// Package skirt is the step for simulators that fail in places, and whose constraints may only answer yes or no. The
// other steps take such an edge for a kink or for poor geometry, and shrink where they first meet it. This one keeps a
// wide radius while it learns each wall, and stays clear of them by a share of that radius.
package skirt

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

// Radii, in the frame's widths.
const (
	finest, widest = 3e-3, 2.5
	reopened       = 0.5 // at the start of each later round
)

// Factors for the radius.
const (
	grow     = 1.5 // after a long step that gained as foreseen
	idleFall = 0.7 // where the models promise nothing

	// Over n + 1 evaluations: behind a wall, beyond a constraint with values, and where f did not fall.
	wallFall, limitFall, poorFall = 0.7, 0.5, 0.2
)

const (
	berth      = 0.1  // of the radius, between a step and a wall
	worthAgain = 1e-3 // of the whole gain: a round that adds less is the last
	mostRounds = 8

	mostPerRound, mostForFlags = 100, 40 // evaluations, for each variable and one more
)

// Step is a trust region that keeps its distance from walls until it knows them.
type Step struct {
	frame  *frame.Frame
	rows   *frame.Rows
	group  *sample.Group
	chart  chart
	random *rand.Rand
	report func()

	radius float64 // of the metric, in widths
	u, v   []float64
}

// New returns the step, which takes over the frame. known holds its centre and other points. report ends an iteration.
func New(gate sample.Evaluator, f *frame.Frame, limits eval.Limits, known []eval.Point, random *rand.Rand,
	report func()) *Step {
	s := &Step{frame: f, rows: frame.NewRows(f), chart: chart{frame: f, flags: NewFlags(limits, f.N)}, random: random,
		report: report, radius: 1, u: make([]float64, f.N), v: make([]float64, f.N)}
	s.group = sample.New(gate, f, noise.New(0, 0), &s.chart)
	for _, p := range known {
		s.chart.Remember(p)
	}
	return s
}

// Flags returns what the step has learned of the flags.
func (s *Step) Flags() *Flags { return s.chart.flags }

// Run moves the centre to the best point that it finds from the given radius on, and returns the widths that are left.
// A wall that was misjudged can stop a round early, so each later one starts wide again.
func (s *Step) Run(radius float64) (widths []float64) {
	const crowded = 0.3
	f := s.frame
	s.chart.draw()
	for _, spot := range s.chart.spots {
		s.consider(spot.Point)
	}
	s.resize(radius)
	first := f.At.F
	for round := range mostRounds {
		before := f.At.F
		if round > 0 {
			s.resize(reopened / s.radius)
			if s.chart.forget(crowded); s.chart.breach(f.At) > 0 {
				s.resize(widest / s.radius)
			}
		}
		if !s.closeIn() || round > 0 && math.Abs(before-f.At.F) <= worthAgain*math.Abs(first-f.At.F) {
			break
		}
	}
	return floats.ScaleTo(make([]float64, f.N), s.radius, f.Widths)
}

func (s *Step) resize(factor float64) {
	factor = min(factor, widest/s.radius)
	s.radius *= factor
	s.frame.Scale(factor)
}

// closeIn takes steps until the radius is small, and reports whether it has got that far. Otherwise a flag cannot be
// lowered, or the way is so long that steps whose radius has no limit should go on.
func (s *Step) closeIn() bool {
	end := s.group.Spent() + mostPerRound*(s.frame.N+1)
	for s.radius > finest {
		if !s.lowerFlags() || s.group.Spent() > end {
			return false
		}
		s.resize(s.attempt())
	}
	return true
}

// lowerFlags looks far and wide for a point that violates no flag, and reports whether it has one. Where a flag has
// been seen met, every other point heads that way.
func (s *Step) lowerFlags() bool {
	const wideBerth, widening = 0.3, 1.1
	f, end := s.frame, s.group.Spent()+mostForFlags*(s.frame.N+1)
	for turn := 0; s.chart.flags.raised(f.At.C) > 0; turn++ {
		if s.group.Spent() > end {
			return false
		}
		var level model.Quadratic
		level.Reset(f.N)
		s.chart.draw()
		if s.chart.propose(s.u, &level, wideBerth); turn%2 == 1 || dense.Norm(s.u) < berth {
			s.scatter(s.u, 1+2*s.random.Float64(), nil)
		}
		s.evaluate("skirt")
		s.resize(max(widening, reopened/s.radius))
	}
	return true
}

// attempt evaluates the step that the chart proposes, and returns the factor for the radius.
func (s *Step) attempt() float64 {
	const short, long, goodRatio = 0.05, 0.8, 0.5
	f, c := s.frame, &s.chart
	c.draw()
	c.propose(s.u, &c.objective, berth)
	predicted, length, from, feasible := -c.objective.Change(s.u), dense.Norm(s.u), f.At.F, c.breach(f.At) == 0
	if !(length >= short) || feasible && !(predicted > 0) {
		s.explore()
		return idleFall
	}
	moved, share := s.evaluate("skirt"), float64(s.group.Len())/float64(f.N+1)
	switch p := s.group.Answer(0); {
	case moved && length > long && (!feasible || from-f.At.F > goodRatio*predicted):
		return grow
	case moved:
		return 1
	case p.Failed() || c.flags.raised(p.C) > 0:
		return math.Pow(wallFall, min(share, 1))
	case feasible && p.F < from:
		return math.Pow(limitFall, min(share, 1))
	}
	s.explore()
	return math.Pow(poorFall, min(2*share, 1))
}

// explore evaluates in a random direction, since the steps alone leave the models blind across their path.
func (s *Step) explore() {
	const length = 0.7
	clear(s.u)
	s.scatter(s.u, length, s.chart.walls())
	s.evaluate("geometry")
}

// scatter adds a random move of about the given length to u, within the rows and the tangents of the walls.
func (s *Step) scatter(u []float64, length float64, walls []model.Quadratic) {
	s.rows.Gather(s.frame.At.Y, dense.Norm(u)+length)
	for _, wall := range walls {
		s.rows.AddNear(wall.Slope, max(0, -wall.Value), math.Inf(1))
	}
	dense.RandomUnit(s.v, s.random)
	dense.AddScaled(u, length, s.v)
	s.rows.Confine(s.frame.At.Y, u)
}

// evaluate samples the move u, with others around it to fill a batch, and reports whether the centre has moved.
func (s *Step) evaluate(name string) (moved bool) {
	const around = 0.3
	s.group.Begin(s.frame.At.Y)
	s.group.Ask(name, s.u)
	for u := make([]float64, s.frame.N); s.group.Len() < s.group.BatchSize(); {
		floats.ScaleTo(u, around+s.random.Float64(), s.u)
		s.scatter(u, around, s.chart.walls())
		s.group.Ask("geometry", u)
	}
	s.group.Sample()
	for i := range s.group.Len() {
		moved = s.consider(s.group.Answer(i)) || moved
	}
	s.report()
	return moved
}

// consider moves the centre to p if that is better, and reports whether it did.
func (s *Step) consider(p eval.Point) bool {
	better := s.chart.better(p, s.frame.At)
	if better {
		s.frame.MoveTo(p)
	}
	return better
}

package skirt

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/plan"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
)

// Numbers of points, for each variable and one more.
const (
	keptPoints            = 40
	fitPoints             = 9
	goodPoints, badPoints = 8, 5 // on the sides of a wall
)

const (
	wallReach  = 8   // a bad point further away than this shows no wall
	mostWalls  = 4   // behind which the program fails; a flag has one
	limitBerth = 0.1 // a constraint with values is known better than a wall, and gets this share of the berth
)

// spot is an evaluation, and the move to it from the centre.
type spot struct {
	eval.Point
	u        []float64
	distance float64
}

// chart remembers the evaluations, and draws from them what lies around the centre.
type chart struct {
	frame *frame.Frame
	flags *Flags
	spots []spot // nearest first, as of the last draw

	objective model.Quadratic
	limits    []model.Quadratic // each must be at most 0, and has a slope of length 1
	measured  int               // so many of them are constraints with values, and the rest are walls
	scales    []float64         // the slope of each constraint with values

	trend   trend
	divider divider
}

// Remember implements sample.Memory.
func (c *chart) Remember(p eval.Point) {
	if !slices.ContainsFunc(c.spots, func(s spot) bool { return slices.Equal(s.Y, p.Y) }) {
		c.spots = append(c.spots, spot{Point: p.Clone(), u: make([]float64, len(p.Y))})
		c.flags.Observe(p.C)
	}
}

// Disown implements sample.Memory.
func (c *chart) Disown(least, most float64) {
	for i := range c.spots {
		if s := &c.spots[i]; least <= s.F && s.F <= most {
			s.F, s.C = math.Inf(1), nil
		}
	}
}

// forget drops the spots so close to the centre that they would crowd out those that show the wider scale.
func (c *chart) forget(within float64) {
	c.spots = slices.DeleteFunc(c.spots, func(s spot) bool {
		c.frame.Offset(s.u, s.Y)
		return dense.Norm(s.u) < within && !slices.Equal(s.Y, c.frame.At.Y)
	})
}

// nearest returns the moves to the nearest spots that qualify, up to so many for each variable and one more.
func (c *chart) nearest(perVariable int, reach float64, qualifies func(*spot) bool) (moves [][]float64) {
	for i := range c.spots {
		if s := &c.spots[i]; s.distance <= reach && len(moves) < perVariable*(c.frame.N+1) && qualifies(s) {
			moves = append(moves, s.u)
		}
	}
	return moves
}

// draw fits the objective and the limits anew.
func (c *chart) draw() {
	for i := range c.spots {
		s := &c.spots[i]
		c.frame.Offset(s.u, s.Y)
		s.distance = dense.Norm(s.u)
	}
	slices.SortStableFunc(c.spots, func(a, b spot) int { return cmp.Compare(a.distance, b.distance) })
	c.spots = c.spots[:min(len(c.spots), keptPoints*(c.frame.N+1))]
	c.limits = c.limits[:0]
	c.drawValues()
	c.measured = len(c.limits)
	c.drawWalls(mostWalls, func(s *spot) bool { return !s.Failed() }, func(s *spot) bool { return s.Failed() })
	for j := range c.frame.At.C {
		if c.flags.Is(j) {
			c.drawWalls(1, func(s *spot) bool { return !s.Failed() && c.flags.excess(j, s.C[j]) == 0 },
				func(s *spot) bool { return !s.Failed() && c.flags.excess(j, s.C[j]) > 0 })
		}
	}
}

func (c *chart) walls() []model.Quadratic { return c.limits[c.measured:] }

func (c *chart) drawWalls(count int, good, bad func(*spot) bool) {
	c.limits = append(c.limits,
		c.divider.divide(c.nearest(goodPoints, math.Inf(1), good), c.nearest(badPoints, wallReach, bad), count)...)
}

// drawValues fits the objective, and adds each side of a constraint with values that a step may reach.
func (c *chart) drawValues() {
	at, n := c.frame.At, c.frame.N
	var points []eval.Point
	moves := c.nearest(fitPoints, 1e6, func(s *spot) bool {
		if !s.Failed() {
			points = append(points, s.Point)
		}
		return !s.Failed()
	})
	changes := make([]float64, len(moves))
	fit := func(q *model.Quadratic, j int) bool {
		for i, p := range points {
			changes[i] = p.Output(j) - at.Output(j)
		}
		c.trend.fit(q, changes)
		return dense.Finite(q.Size()) && dense.Norm(q.Slope) > 0
	}
	if c.objective.Reset(n); !c.trend.prepare(moves, roughObjective) || !fit(&c.objective, 0) {
		c.objective.Reset(n)
	}
	if c.scales = dense.Zeros(c.scales, len(at.C)); len(at.C) == 0 || !c.trend.prepare(moves, roughConstraint) {
		return
	}
	for j, value := range at.C {
		var q model.Quadratic
		if q.Reset(n); c.flags.Is(j) || !fit(&q, 1+j) {
			continue
		}
		c.scales[j] = dense.Norm(q.Slope)
		for k, limit := range [...]float64{c.flags.limits.Upper[j], c.flags.limits.Lower[j]} {
			var side model.Quadratic
			factor := float64(1-2*k) / c.scales[j]
			side.Reset(n)
			side.AddScaled(factor, &q)
			if side.Value = factor * (value - limit); side.Value > -2*side.Size() {
				c.limits = append(c.limits, side)
			}
		}
	}
}

// propose sets u to the best move within the metric that gives the walls a berth, or comes closest to that.
func (c *chart) propose(u []float64, objective *model.Quadratic, berth float64) {
	// The planner takes the values of the constraints from the centre of its frame.
	f, count := *c.frame, len(c.limits)
	f.At.C = make([]float64, count)
	for k := range c.limits {
		if f.At.C[k] = c.limits[k].Value + berth; k < c.measured {
			f.At.C[k] = c.limits[k].Value + limitBerth*berth
		}
	}
	ranking := merit.New(eval.Limits{Lower: slices.Repeat([]float64{math.Inf(-1)}, count), Upper: make([]float64, count)})
	floats.AddConst(1, ranking.Scales)
	ranking.Penalty = max(objective.Size(), 1e-100)
	models := append([]model.Quadratic{*objective}, c.limits...)
	plan.New(&f, frame.NewRows(&f), ranking, &models).Propose(u, 1)
}

// breach returns the length of the violations of the constraints with values, each over its slope.
func (c *chart) breach(p eval.Point) (length float64) {
	for j, scale := range c.scales {
		if !c.flags.Is(j) {
			length = math.Hypot(length, c.flags.excess(j, p.C[j])/cmp.Or(scale, 1))
		}
	}
	return length
}

// better ranks points by their flags, then by the other constraints, and then by f.
func (c *chart) better(p, q eval.Point) bool {
	return !p.Failed() && cmp.Or(cmp.Compare(c.flags.raised(p.C), c.flags.raised(q.C)),
		cmp.Compare(c.breach(p), c.breach(q)), cmp.Compare(p.F, q.F)) < 0
}

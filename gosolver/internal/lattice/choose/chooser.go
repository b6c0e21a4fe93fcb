package choose

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/lattice/grid"
)

const (
	candidates = 3    // solutions on the expansion that are compared on the models themselves
	rounds     = 8    // of sequential quadratic programming
	settled    = 1e-5 // a round that moves by less than this share of the box is the last
	// A modelled constraint gives way only where it cannot be met: violating it by its variation over the box costs
	// this many times the variation of f.
	firmness = 300.0
)

// Choice is a feasible point with the forecast for it, whose F is the change from the centre.
type Choice struct {
	eval.Point
	Multipliers []float64 // of the nonlinear constraints
	Breach      float64   // their largest violation, relative to their variation over the box
	Cost        float64   // by which choices in one box are ranked
}

// Chooser minimizes the models within a box, the grid's constraints and the modelled ones.
type Chooser struct {
	models *Models
	grid   *grid.Grid
	limits eval.Limits
	sub    subproblem
}

// New returns a chooser for the models.
func New(models *Models, limits eval.Limits) *Chooser {
	return &Chooser{models: models, grid: models.grid, limits: limits,
		sub: subproblem{models: models, grid: models.grid, limits: limits}}
}

// Gauge sets the scales by which f is traded against the constraints, from the models' variation over a box.
func (c *Chooser) Gauge(box Box) { c.sub.gauge(box) }

// Rate returns the choice of the point v.
func (c *Chooser) Rate(v []float64) Choice {
	choice := Choice{Point: c.models.Forecast(v), Multipliers: make([]float64, len(c.limits.Lower))}
	for j, value := range choice.C {
		choice.Breach = max(choice.Breach, (max(c.limits.Lower[j]-value, value-c.limits.Upper[j]))/c.sub.scales[j])
	}
	if choice.Cost = choice.F + firmness*c.sub.size*choice.Breach; math.IsNaN(choice.Cost) {
		choice.Cost = math.Inf(1)
	}
	return choice
}

// Held returns the best point of the box that has the whole values of v, and whether there is a feasible one.
func (c *Chooser) Held(box Box, v []float64) (Choice, bool) {
	v = slices.Clone(v)
	if !c.grid.Repair(v) {
		return Choice{}, false
	}
	start := c.Rate(v)
	if c.grid.Continuous == 0 {
		return start, true
	}
	box = c.models.Hold(box, v)
	for k := range v { // the repair may have left the box
		box.Lower[k], box.Upper[k] = min(box.Lower[k], v[k]), max(box.Upper[k], v[k])
	}
	best := c.relax(box, start)
	if !c.grid.Repair(best.Y) {
		return start, true
	}
	return best, true
}

// relax improves a choice within the box, taking all axes for continuous.
func (c *Chooser) relax(box Box, best Choice) Choice {
	at := best
	for range rounds {
		found := c.sub.solve(box, at, nil, 1)
		if len(found) == 0 {
			break
		}
		next := c.Rate(found[0].Y)
		// With constraints a full step may cost more for a round, and still be the way to the solution.
		for halvings := 0; len(next.C) == 0 && next.Cost > at.Cost && halvings < 5; halvings++ {
			floats.Add(next.Y, at.Y)
			floats.Scale(0.5, next.Y)
			next = c.Rate(next.Y)
		}
		if next.Multipliers = found[0].Multipliers; next.Cost <= best.Cost {
			best = next
		}
		moved := 0.0
		for _, k := range box.Open() {
			moved = max(moved, math.Abs(next.Y[k]-at.Y[k])/(box.Upper[k]-box.Lower[k]))
		}
		if at = next; moved < settled || len(next.C) == 0 && next.Cost > best.Cost {
			break
		}
	}
	return best
}

// Free returns good points of the box with different whole values, best first, but none that skip rules out. It solves
// the models without integrality, searches the lattice on their expansion there, and solves again for the continuous
// part.
func (c *Chooser) Free(box Box, skip func(v []float64) bool) (choices []Choice) {
	start := c.Rate(box.Clip(c.models.Centre.Y))
	if c.grid.Constrained() && !slices.Equal(start.Y, c.models.Centre.Y) {
		start.Cost = math.Inf(1) // it may violate a row
	}
	offer := func(v []float64) {
		if !slices.ContainsFunc(choices, func(other Choice) bool { return c.grid.Key(other.Y) == c.grid.Key(v) }) {
			if choice, ok := c.Held(box, v); ok {
				choices = append(choices, choice)
				Sort(choices)
			}
		}
	}
	at := c.relax(box, start)
	first := candidates
	if c.grid.Continuous == 0 { // they then cost one prediction each
		first *= 2
	}
	for _, keep := range [...]int{first, 1} { // the second search is on the expansion at the best of the first
		for _, found := range c.sub.solve(box, at, skip, keep) {
			offer(found.Y)
		}
		if len(choices) == 0 {
			break
		}
		at = choices[0]
	}
	// The search may have run out of nodes, or its expansion may be off.
	if len(choices) == 0 || start.Cost < at.Cost {
		at = start
	}
	moves := c.sub.shortMoves(box, at)
	for _, k := range box.Open() {
		if c.grid.Continuous == 0 {
			moves = append(moves, make([]float64, len(at.Y)))
			moves[len(moves)-1][k] = 1
		}
	}
	if v := c.walk(box, at, moves, skip); v != nil {
		offer(v)
	}
	return choices
}

// Sort puts the best choice first.
func Sort(choices []Choice) {
	slices.SortStableFunc(choices, func(a, b Choice) int { return cmp.Compare(a.Cost, b.Cost) })
}

// Weakest returns the open axis of the box along which the samples near the centre say least, and their spread along
// it in units of the box.
func (c *Chooser) Weakest(box Box, samples []*Sample) (axis int, spread float64) {
	const nearby = 2.0 // points further than this count less and less
	centre, axes := c.models.Centre.Y, box.Open()
	sum, u := new(dense.Matrix).Reset(len(axes), len(axes)), make([]float64, len(axes))
	sum.AddDiagonal(1e-6)
	for _, s := range samples[max(0, len(samples)-mostScanned):] {
		elsewhere := false
		for k, value := range s.Y {
			elsewhere = elsewhere || box.Lower[k] == box.Upper[k] && value != centre[k]
		}
		if elsewhere || s.Failed() {
			continue
		}
		for j, k := range axes {
			u[j] = (s.Y[k] - centre[k]) / max(box.Upper[k]-centre[k], centre[k]-box.Lower[k])
		}
		if length := dense.Norm(u); length > 0 && length < 10*nearby {
			fade := min(1, nearby*nearby/(length*length))
			sum.AddLowerOuter(fade*fade/max(1, length*length), u)
		}
	}
	if axis, spread = -1, math.Inf(1); !sum.Cholesky() {
		return axis, spread
	}
	for j, k := range axes {
		clear(u)
		u[j] = 1
		if sum.SolveLower(u); 1/dense.Norm(u) < spread {
			axis, spread = k, 1/dense.Norm(u)
		}
	}
	return axis, spread
}

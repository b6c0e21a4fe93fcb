package eval

import (
	"cmp"
	"math"
	"time"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

// Limits are the ranges of the nonlinear constraints, and the violation up to which a point counts as feasible.
type Limits struct {
	Lower, Upper []float64
	Tolerance    float64
}

// Violation returns the most by which c lies outside its ranges.
func (l Limits) Violation(c []float64) (worst float64) {
	for j, cj := range c {
		worst = max(worst, l.Lower[j]-cj, cj-l.Upper[j])
	}
	return worst
}

// Infeasibility ranks c by its violation. All points within the tolerance tie, at the tolerance.
func (l Limits) Infeasibility(c []float64) float64 { return max(l.Violation(c), l.Tolerance) }

// Better reports whether evaluation a beats b: a feasible point by its value, and an infeasible one by its violation.
// One that is void loses to any that is not.
func (l Limits) Better(a, b Record) bool {
	if voidA, voidB := l.void(a), l.void(b); voidA || voidB {
		return !voidA
	}
	va, vb := l.Infeasibility(a.C), l.Infeasibility(b.C)
	return va < vb || va == vb && a.Fun < b.Fun
}

// void reports whether r can be no answer: it has no point, has failed, or is infeasible with the value -Inf.
func (l Limits) void(r Record) bool {
	return r.X == nil || r.Failed() || math.IsInf(r.Fun, -1) && l.Violation(r.C) > l.Tolerance
}

// tally is what a run has found so far. A copy is a snapshot, since records in the history never change.
type tally struct {
	nfev, nfail, nreplayed, nit int
	iterated                    int // nfev at the last iteration
	best                        Record
	belief                      Record // under noise, the estimate that stands in for best
	noise                       float64
	landscape, step             string
	userTime                    time.Duration
	firstError                  error
	varied                      bool
	scatter                     float64 // the noise in each residual of a fit
	linearization               *Linearization
}

func (t *tally) count(r Record, s *slots.Slot, limits Limits) {
	t.nfev++
	t.step = r.Step
	if s.Replayed {
		t.nreplayed++
	}
	if r.Failed() {
		t.nfail++
	} else if t.best.X != nil && r.Fun != t.best.Fun {
		t.varied = true
	}
	if s.Feasible && limits.Better(r, t.best) {
		t.best = r
	}
}

// answer returns the point to report, and whether its value is an estimate.
func (t *tally) answer(limits Limits) (Record, bool) {
	trusted := t.belief.X != nil && !math.IsInf(t.best.Fun, -1) &&
		limits.Violation(t.belief.C) <= limits.Infeasibility(t.best.C)
	if trusted {
		return t.belief, true
	}
	return t.best, false
}

// Found records what kind of function the method takes the objective for, and the standard deviation of its noise.
// Without noise, the best sample is the answer again. An empty landscape leaves the last one.
func (g *Gate) Found(landscape string, noise float64) {
	g.tally.landscape, g.tally.noise = cmp.Or(landscape, g.tally.landscape), noise
	if g.tally.scatter = 0; noise > 0 && g.config.Loss != nil {
		g.tally.scatter = g.config.Loss.Scatter(noise, g.tally.best.R)
	}
	if noise == 0 {
		g.tally.belief = Record{}
	}
}

// Believe makes a feasible point with estimated values the answer, in place of the luckiest sample.
func (g *Gate) Believe(p Point) {
	if !dense.Finite(p.F) || !dense.Finite(p.C...) || !g.Region.Expand(g.x, p.Y) {
		return
	}
	// A step that estimates only the cost has no residuals for it.
	if of := g.config.Loss; of != nil && of.Cost(p.R) != p.F {
		g.tally.belief = Record{}
		return
	}
	b := &g.tally.belief
	b.X, b.Fun, b.C = append(b.X[:0], g.view.toUser(g.x)...), p.F, append(b.C[:0], p.C...)
	b.R = p.R
	g.checkBest()
}

// checkBest ends the run if its best point has reached the target or run away.
func (g *Gate) checkBest() {
	best, limits := g.tally.best, g.config.Limits
	if best.X == nil || limits.Violation(best.C) > limits.Tolerance {
		return
	}
	if &best.X[0] != g.bounded {
		g.config.checkUnbounded(best, g.whole.Start)
		g.bounded = &best.X[0]
	}
	if answer, _ := g.tally.answer(limits); answer.Fun <= g.config.Target {
		panic(stop.New(stop.Target, "The value %.6g reached the target %.6g (f_target).", answer.Fun, g.config.Target))
	}
}

func (c *Config) checkUnbounded(best Record, start []float64) {
	const runaway = 1e10 // a start beyond region.Infinity must grow by this factor
	if best.Fun < -math.MaxFloat64/4 {
		panic(stop.New(stop.Unbounded, "The objective returned %g.", best.Fun))
	}
	if size := c.Variables.Size(best.X); size >= region.Infinity && size >= runaway*c.Variables.Size(start) {
		panic(stop.New(stop.Unbounded, "The objective fell to %.6g as x grew to %.3g, with no minimum in sight.",
			best.Fun, size))
	}
}

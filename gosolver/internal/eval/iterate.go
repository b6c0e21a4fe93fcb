package eval

import (
	"math"

	"gosolver/gosolver/internal/stop"
)

// Progress is the state of a run after an iteration.
type Progress struct {
	X         []float64 // the best point so far; valid during the call only
	Fun       float64
	MaxCV     float64 // the largest violation of a nonlinear constraint at X
	NFev, NIt int
	Step      string // what asked for the latest point
	R         []float64
}

// Iterate counts an iteration, reports progress, and applies maxiter and ftol.
func (g *Gate) Iterate() {
	g.report()
	if g.tally.nit >= g.config.MaxIter {
		panic(g.config.outOfIterations())
	}
	if g.config.FTol > 0 {
		g.stall.check(g)
	}
	g.countIdle()
}

func (c *Config) outOfIterations() *stop.Cause {
	return stop.New(stop.MaxIter, "The budget of %d iterations (maxiter) is spent.", c.MaxIter)
}

func (c *Config) outOfEvaluations() *stop.Cause {
	return stop.New(stop.MaxFev, "The budget of %d evaluations (maxfev) is spent.", c.MaxFev)
}

func (g *Gate) report() {
	t := &g.tally
	t.nit, t.iterated = t.nit+1, t.nfev
	if g.config.Progress == nil {
		return
	}
	answer, _ := t.answer(g.config.Limits)
	if answer.X == nil {
		answer = Record{X: g.whole.Start, Fun: math.NaN()}
	}
	copy(g.x, answer.X)
	state := Progress{g.x, answer.Fun, g.config.Limits.Violation(answer.C), t.nfev, t.nit, t.step, answer.R}
	if err := g.config.Progress(state); err != nil {
		panic(stop.For(err))
	}
}

// stall marks the last iteration that changed the feasible answer by more than ftol of its size.
type stall struct {
	value float64
	nfev  int
	set   bool
}

func (s *stall) check(g *Gate) {
	// A few gradients' worth of evaluations, so that one failed step is not taken for the end.
	window := 10 * (g.whole.Dim + 2)
	answer, _ := g.tally.answer(g.config.Limits)
	change, since := math.Abs(s.value-answer.Fun), g.tally.nfev-s.nfev
	switch {
	case answer.X == nil || g.config.Limits.Violation(answer.C) > g.config.Limits.Tolerance:
		*s = stall{}
	case !s.set || change > min(g.config.FTol*math.Abs(s.value), g.config.FTolCap):
		*s = stall{answer.Fun, g.tally.nfev, true}
	case since >= window:
		g.CheckBreakdown()
		g.Vouch(math.Inf(1)) // the user has asked for no more
		panic(stop.New(stop.Converged,
			"The value fell by %.3g in the last %d evaluations, at most %.3g (ftol) of its size.",
			change, since, g.config.FTol))
	}
}

// Stall ends the run without success. The message says what was seen, and what to try.
func (g *Gate) Stall(format string, args ...any) { panic(stop.New(stop.Stalled, format, args...)) }

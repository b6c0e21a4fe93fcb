package eval

import "math"

// Progress is the state of a run after an iteration.
type Progress struct {
	X         []float64 // the best point so far; valid during the call only
	Fun       float64
	MaxCV     float64 // the largest violation of a nonlinear constraint at X
	NFev, NIt int
	Step      string // what asked for the latest point
}

// Iterate counts an iteration, reports progress, and applies maxiter and ftol.
func (g *Gate) Iterate() {
	g.report()
	if g.tally.nit >= g.config.MaxIter {
		panic(g.outOfIterations())
	}
	// A window of a few gradients' worth of evaluations, so that one failed step is not taken for the end.
	if window := 10 * (g.Region.Dim + 2); g.config.FTol > 0 && g.stall.since > 0 && g.tally.nfev-g.stall.since >= window {
		panic(stopf(Converged, "The value fell by %.3g in the last %d evaluations, at most %.3g (ftol) of its size.",
			max(0, g.stall.value-g.tally.best.Fun), g.tally.nfev-g.stall.since, g.config.FTol))
	}
	g.countIdle()
}

func (g *Gate) outOfIterations() *stop {
	return stopf(MaxIter, "The budget of %d iterations (maxiter) is spent.", g.config.MaxIter)
}

func (g *Gate) report() {
	t := &g.tally
	t.nit, t.iterated = t.nit+1, t.nfev
	if g.config.Progress == nil {
		return
	}
	answer, _ := t.answer(g.config.Limits)
	if answer.X == nil {
		answer = Record{X: g.Region.Start, Fun: math.NaN()}
	}
	copy(g.x, answer.X)
	if err := g.config.Progress(Progress{g.x, answer.Fun, g.config.Limits.Violation(answer.C), t.nfev, t.nit, t.step}); err != nil {
		panic(stopFor(err))
	}
}

// stall marks the last evaluation that lowered the value by more than ftol of its size.
type stall struct {
	value float64
	since int
}

func (s *stall) observe(r Record, nfev int, ftol float64) {
	if !r.Failed() && (s.since == 0 || s.value-r.Fun > ftol*math.Abs(s.value)) {
		*s = stall{r.Fun, nfev}
	}
}

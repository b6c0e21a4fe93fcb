package eval

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/stop"
)

// Result is the outcome of a run, or its state so far.
type Result struct {
	X       []float64 // the best feasible point; before any value is finite, the first point
	Fun     float64   // the value at X, or NaN; an estimate if Estimated is set
	C       []float64 // the nonlinear constraints at X
	MaxCV   float64   // the largest violation of any constraint at X
	Success bool      // a convergence test or the target was met at a finite, feasible point
	Reason  stop.Reason
	Message string
	Method  string

	NFev      int // evaluations made, plus those replayed
	NIt       int
	NFail     int // evaluations that failed
	NReplayed int // evaluations taken from the checkpoint

	Landscape string  // what the method found: "smooth", "kinked", "stepped", "noisy", or "" if it does not say
	Noise     float64 // the standard deviation of the noise found, else 0
	Estimated bool    // X is the point believed best under noise, and Fun an estimate
	Projected bool    // X0 was infeasible, so the run started from its projection

	UserTime   time.Duration // spent waiting for evaluations
	SolverTime time.Duration // spent otherwise
	FirstError error         // the first error that on_error "skip" passed over
	Warnings   []string
	History    history.List
	Minima     []Minimum // of a global search, best first

	Fit *Sources // of a fit's error bars; nil for another run
}

// Sources are what the error bars of a fit are made from, beside the history. Each may be nil.
type Sources struct {
	R             []float64 // the residuals at X
	Slope, Bend   []float64 // of a custom loss, in those
	Linearization *Linearization
	Region        *region.Region
	Known         []Record
}

// Snapshot returns the result so far, told points of the open batch included. The run must be waiting for that batch.
func Snapshot(b *Batch) Result {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	t, told := b.tally()
	t.userTime += b.gate.clock.Elapsed() - b.started
	return b.gate.result(t, told, stop.New(stop.Running, "The run has not ended."))
}

func (g *Gate) result(t tally, told []Record, halt *stop.Cause) Result {
	answer, estimated := t.answer(g.config.Limits)
	r := Result{
		X: slices.Clone(answer.X), Fun: answer.Fun, C: slices.Clone(answer.C),
		MaxCV: g.config.Limits.Violation(answer.C), Reason: halt.Reason, Message: halt.Message, Method: g.config.Method,
		NFev: t.nfev, NIt: t.nit, NFail: t.nfail, NReplayed: t.nreplayed,
		Landscape: t.landscape, Noise: t.noise, Estimated: estimated,
		Projected: g.whole != nil && g.whole.Moved && !g.whole.Empty,
		UserTime:  t.userTime, SolverTime: g.clock.Elapsed() - t.userTime,
		FirstError: t.firstError, Warnings: slices.Clone(g.config.Warnings), History: g.archive.history.With(told),
	}
	if g.config.Loss != nil {
		r.Noise, r.Fit = t.scatter, &Sources{R: answer.R, Known: g.config.Known}
		if halt.Reason != stop.Running { // the run goes on using them, and only it may call a user's projection
			stop.Guard(func() { r.Fit.Region, r.Fit.Linearization = g.Kinds().measuredAt(answer.X, t.linearization) })
		}
	}
	if t.firstError != nil {
		r.Warnings = append(r.Warnings, "An error in the objective counted as a failure: "+t.firstError.Error())
	}
	if r.judge(g.config.Limits.Tolerance); g.host != nil {
		g.host.describe(&r, answer)
	}
	if answer.X == nil {
		Blank(&r, g.config.X0, len(g.config.Limits.Lower))
		if r.Projected && t.nfev > 0 {
			copy(r.X, g.whole.Start)
		}
	}
	r.MaxCV = max(r.MaxCV, g.config.violation(r.X, answer.X != nil, halt))
	r.Message += r.remarks(g.archive.known.Len())
	return r
}

// judge overrules the reason of a run that ran its course without finding a finite, feasible point.
func (r *Result) judge(tolerance float64) {
	ranItsCourse := slices.Contains([]stop.Reason{stop.Converged, stop.MaxFev, stop.MaxIter, stop.MaxTime}, r.Reason)
	switch {
	case r.X == nil && (ranItsCourse && r.NFev > 0 || r.Reason == stop.Converged):
		r.Reason, r.Message = stop.Failed, fmt.Sprintf("None of the %d evaluations gave a finite value.", r.NFev)
	case ranItsCourse && r.MaxCV > tolerance:
		r.Reason = stop.Infeasible
		r.Message = fmt.Sprintf("No point met the nonlinear constraints: "+
			"the least violation is %.3g, above %.3g (feasibility_tol). %s", r.MaxCV, tolerance, r.Message)
	}
	r.Success = r.Reason.Status() == 0
}

// Blank gives r the point and the values of a run with m nonlinear constraints that has found nothing.
func Blank(r *Result, x0 []float64, m int) {
	r.X, r.Fun, r.C = slices.Clone(x0), math.NaN(), slices.Repeat([]float64{math.NaN()}, m)
}

// violation measures x against the region. It calls a user's projection only to say how far off an empty region is.
func (c *Config) violation(x []float64, evaluated bool, halt *stop.Cause) (worst float64) {
	spec := c.Spec
	if evaluated || halt.Reason != stop.Infeasible {
		spec.Sets = nil
	}
	stop.Guard(func() { worst = spec.Violation(x) })
	return worst
}

func (r *Result) remarks(known int) (text string) {
	if r.Projected {
		text += " x0 was infeasible and was projected."
	}
	if r.Estimated {
		text += fmt.Sprintf(" The objective has noise of about %.2g, so fun is an estimate.", r.Noise)
	}
	if r.NReplayed > 0 {
		text += fmt.Sprintf(" %d evaluations were replayed from the checkpoint.", r.NReplayed)
	}
	if known > 0 {
		text += fmt.Sprintf(" %d known evaluations were used as they stand.", known)
	}
	return text
}

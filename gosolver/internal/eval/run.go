package eval

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"gosolver/gosolver/internal/region"
)

// Result is the outcome of a run, or its state so far.
type Result struct {
	X       []float64 // the best feasible point; before any value is finite, the first point
	Fun     float64   // the value at X, or NaN; an estimate if Estimated is set
	C       []float64 // the nonlinear constraints at X
	MaxCV   float64   // the largest violation of any constraint at X
	Success bool      // a convergence test or the target was met at a finite, feasible point
	Reason  Reason
	Message string
	Method  string

	NFev      int // evaluations made, plus those replayed
	NIt       int
	NFail     int // evaluations that failed
	NReplayed int // evaluations taken from the checkpoint

	Landscape string  // what the method found: "smooth", "kinked", "noisy", or "" if it does not say
	Noise     float64 // the standard deviation of the noise found, else 0
	Estimated bool    // X is the point believed best under noise, and Fun an estimate
	Projected bool    // X0 was infeasible, so the run started from its projection

	UserTime   time.Duration // spent waiting for evaluations
	SolverTime time.Duration // spent otherwise
	FirstError error         // the first error that on_error "skip" passed over
	Warnings   []string
	History    History
}

// Run builds the region and runs solve, which returns once it has converged, with a sentence on the test that it met.
// The error is that of user code, the journal or the context. The result is valid with or without one.
func (g *Gate) Run(solve func() string) (Result, error) {
	halt := g.guard(func() {
		g.Region = region.New(g.config.Spec, g.config.X0, g.Tick)
		if g.Region.Empty {
			panic(stopf(Infeasible, "No point satisfies the bounds, linear constraints and convex sets together."))
		}
		for _, record := range g.config.Known {
			g.offerIfFeasible(g.known.add(record, hashPoint(record.X)))
		}
		message := solve()
		if g.tally.nfev > g.tally.iterated {
			g.report()
		}
		panic(&stop{reason: Converged, message: message})
	})
	// A run that ends before its checkpoint does must not be worse than what is stored there.
	if g.tally.nreplayed < len(g.config.Replay) && g.Region != nil {
		g.guard(func() {
			for _, id := range slices.Sorted(maps.Keys(g.config.Replay)) {
				g.offerIfFeasible(g.config.Replay[id])
			}
		})
	}
	return g.result(g.tally, nil, halt), halt.err
}

func (g *Gate) offerIfFeasible(r Record) {
	if g.config.Limits.Better(r, g.tally.best) && g.config.Spec.Contains(r.X) {
		g.tally.best = r
	}
}

// guard returns the stop with which f panics, or that stands for any other panic.
func (g *Gate) guard(f func()) (halt *stop) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *stop:
			halt = value
		case region.Fault:
			if value.Nonsense {
				value.Err = fmt.Errorf("%w: %w", ErrInput, value.Err)
			}
			halt = stopFor(value.Err)
		default:
			halt = stopFor(panicError(value))
		}
	}()
	f()
	return nil
}

// Snapshot returns the result so far, told points of the open batch included. The run must be waiting for that batch.
func Snapshot(b *Batch) Result {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	t, told := b.tally()
	t.userTime += time.Since(b.gate.started) - b.started
	return b.gate.result(t, told, stopf(Running, "The run has not ended."))
}

// tally returns what the run's tally would be with the told points of the open batch, and copies of those.
func (b *Batch) tally() (t tally, told []Record) {
	t = b.gate.tally
	for k := range b.slots {
		if b.slots[k].told {
			r := b.record(k)
			r.X, r.C = slices.Clone(r.X), slices.Clone(r.C)
			t.count(r, &b.slots[k], b.gate.config.Limits)
			told = append(told, r)
		}
	}
	return t, told
}

func (g *Gate) result(t tally, told []Record, halt *stop) Result {
	answer, estimated := t.answer(g.config.Limits)
	r := Result{
		X: slices.Clone(answer.X), Fun: answer.Fun, C: slices.Clone(answer.C), MaxCV: g.config.Limits.Violation(answer.C),
		Reason: halt.reason, Message: halt.message, NFev: t.nfev, NIt: t.nit, NFail: t.nfail, NReplayed: t.nreplayed,
		Landscape: t.landscape, Noise: t.noise, Estimated: estimated, Projected: g.Region != nil && g.Region.Moved && !g.Region.Empty,
		UserTime: t.userTime, SolverTime: time.Since(g.started) - t.userTime, FirstError: t.firstError, History: g.history.History,
	}
	r.History.tail = told
	if t.firstError != nil {
		r.Warnings = []string{fmt.Sprintf("Errors in the objective were counted as failed evaluations. The first: %v", t.firstError)}
	}
	ranItsCourse := slices.Contains([]Reason{Converged, MaxFev, MaxIter, MaxTime}, r.Reason)
	switch {
	case answer.X == nil:
		r.X, r.Fun, r.C = slices.Clone(g.config.X0), math.NaN(), slices.Repeat([]float64{math.NaN()}, len(g.config.Limits.Lower))
		if r.Projected && t.nfev > 0 {
			copy(r.X, g.Region.Start)
		}
		if ranItsCourse && t.nfev > 0 || r.Reason == Converged {
			r.Reason, r.Message = Failed, fmt.Sprintf("None of the %d evaluations gave a finite value.", t.nfev)
		}
	case ranItsCourse && r.MaxCV > g.config.Limits.Tolerance:
		r.Reason = Infeasible
		r.Message = fmt.Sprintf("No point met the nonlinear constraints: the least violation is %.3g, above %.3g (feasibility_tol). %s",
			r.MaxCV, g.config.Limits.Tolerance, r.Message)
	}
	r.Success = r.Reason.Status() == 0
	r.MaxCV = max(r.MaxCV, g.violation(r.X, answer.X != nil, halt))
	r.Message += g.remarks(&r)
	return r
}

// violation measures x against the region. It calls a user's projection only to say how far off an empty region is.
func (g *Gate) violation(x []float64, evaluated bool, halt *stop) (worst float64) {
	spec := g.config.Spec
	if evaluated || halt.reason != Infeasible {
		spec.Sets = nil
	}
	g.guard(func() { worst = spec.Violation(x) })
	return worst
}

func (g *Gate) remarks(r *Result) (text string) {
	if r.Projected {
		text += " x0 was infeasible and was projected."
	}
	if r.Estimated {
		text += fmt.Sprintf(" The objective has noise of about %.2g, so fun is an estimate.", r.Noise)
	}
	if r.NReplayed > 0 {
		text += fmt.Sprintf(" %d evaluations were replayed from the checkpoint.", r.NReplayed)
	}
	if g.known.size > 0 {
		text += fmt.Sprintf(" %d known evaluations were used as they stand.", g.known.size)
	}
	return text
}

package eval

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"gosolver/gosolver/internal/eval/replay"
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/stop"
)

// loggedResiduals is how many values of residuals the log of an inner run holds.
const loggedResiduals = history.KeptResiduals / 8

// Nest lets a method make whole runs of another method. Each has a gate of its own, with its own best point, noise and
// verdict, whose evaluations pass through the outer gate. All points are in the user's units.
type Nest struct {
	gate    *Gate
	inner   Config
	escort  *escort // nil unless the run is asynchronous
	adopted Standing
	minima  func(answer Record) []Minimum
}

// Standing is what an inner run has found.
type Standing struct {
	Record            // its answer, which has no X until an evaluation has succeeded
	Noise     float64 // the standard deviation of f
	Landscape string

	scatter float64  // the noise in each residual of a fit
	sources *Sources // of its error bars, once the run has ended

}

// Outing describes an inner run. The same description gives the same run, so one that was stopped can be taken up
// again: Log answers what it has asked before.
type Outing struct {
	Start   []float64
	Known   []Record
	Log     []Record
	Partial bool // the log has let go of residuals, so the run cannot be taken up again

	Standing Standing
	Reason   stop.Reason // Callback if it was stopped
	Message  string

	ids   []int // of the log, if the run is asynchronous
	order replay.Order
}

// NewNest prepares the gate for inner runs. The test on ftol passes to them.
func NewNest(g *Gate) *Nest {
	inner := g.config
	inner.Journal, inner.Replay, inner.Warnings = nil, nil, nil
	inner.MaxFev, inner.MaxIter, inner.MaxHistory, inner.Target = math.MaxInt, math.MaxInt, math.MaxInt, math.Inf(-1)
	g.config.FTol = 0
	g.nest = &Nest{gate: g, inner: inner}
	if g.flight != nil {
		g.nest.inner.Pooled, g.nest.inner.Patient, g.nest.escort = false, false, &escort{flight: g.flight}
		g.flight.Enlist(Outer, g.nest.escort)
	}
	return g.nest
}

// Enlist gives the crew the workers that inner runs leave free, if the run is asynchronous.
func (n *Nest) Enlist(crew Crew) {
	if n.escort != nil {
		n.escort.scouts = crew
	}
}

// Spent returns the number of evaluations so far.
func (n *Nest) Spent() int { return n.gate.tally.nfev }

// Known returns the feasible evaluations that the user has given.
func (n *Nest) Known() []Record {
	return slices.DeleteFunc(slices.Clone(n.inner.Known), func(r Record) bool { return !n.gate.config.contains(r.X) })
}

// Sample evaluates feasible points together, as one iteration. The records have no residuals, and the value of one that
// failed is +Inf.
func (n *Nest) Sample(step string, points [][]float64) []Record {
	requests := make([]Request, len(points))
	for i, x := range points {
		requests[i] = Request{Y: x, Step: step}
		n.gate.submit(&requests[i], x, true)
	}
	n.gate.flush()
	n.gate.Iterate()
	for i := range requests {
		requests[i].R = nil
	}
	return answered(requests)
}

func answered(requests []Request) []Record {
	records := make([]Record, len(requests))
	for i, r := range requests {
		records[i] = Record{X: r.Y, Fun: r.F, C: r.C, R: r.R, Step: r.Step}
	}
	return records
}

// Run takes up the outing. Before each new batch it tells proceed which step asks for that, and stops if refused.
func (n *Nest) Run(o *Outing, solve func(*Gate) string, proceed func(step string) bool) {
	var inner *Gate
	var halt *stop.Cause // of the outer run
	outer := func(f func()) error {
		if halt = stop.Guard(f); halt != nil {
			return stop.ErrStop
		}
		return nil
	}
	config, logged := n.inner, len(o.Log)
	config.X0, config.Known = o.Start, o.Known
	config.Progress = func(Progress) error {
		if inner.tally.nfev <= logged {
			return nil
		}
		return outer(n.gate.Iterate)
	}
	config.Evaluate = func(b *Batch) (err error) {
		if b.Stopping() {
			return nil
		}
		if n.escort != nil || b.ID(0) >= len(o.Log) {
			o.Standing = inner.standing()
		}
		return cmp.Or(outer(func() { err = n.serve(o, b, proceed) }), err)
	}
	if n.escort != nil {
		n.escort.begin(o, &config)
		defer n.escort.end()
	}
	inner = New(n.gate.clock.Context(), config)
	result, err := inner.Run(func() string { return solve(inner) })
	if halt != nil {
		panic(halt)
	}
	o.Standing, o.Reason = inner.standing(), result.Reason
	o.Message, o.Standing.sources = strings.TrimSuffix(result.Message, result.remarks(inner.archive.known.Len())), result.Fit
	if errors.Is(err, stop.ErrDiverged) {
		panic(stop.For(errAstray))
	}
	if err != nil || o.Reason == stop.Unbounded {
		panic(&stop.Cause{Reason: o.Reason, Message: o.Message, Err: err})
	}
	n.gate.Tick()
}

// serve answers an inner batch, unless it has new points and may not proceed.
func (n *Nest) serve(o *Outing, b *Batch, proceed func(step string) bool) error {
	if n.escort != nil {
		if i := n.escort.fresh(b); i >= 0 && !proceed(b.Step(i)) {
			return stop.ErrStop
		}
		return n.escort.forward(b)
	}
	if b.ID(0) >= len(o.Log) {
		if !proceed(b.Step(0)) {
			return stop.ErrStop
		}
		o.Log = append(o.Log, n.forward(b)...)
	}
	return o.answer(b)
}

var errAstray = errors.New("a local run did not repeat its path; a projection or a loss must be deterministic")

// answer tells the batch its values from the log.
func (o *Outing) answer(b *Batch) error {
	for i := range b.Len() {
		if b.ID(i) >= len(o.Log) || !slices.Equal(o.Log[b.ID(i)].X, b.X(i)) {
			return errAstray
		}
		r := &o.Log[b.ID(i)]
		if err := TellPriced(b, i, r.Fun, r.R, r.C); err != nil {
			return err
		}
		if len(r.R)*b.ID(i) > loggedResiduals {
			r.R, o.Partial = nil, true
		}
	}
	return nil
}

// forward has the outer gate evaluate an inner batch.
func (n *Nest) forward(b *Batch) []Record {
	requests := make([]Request, b.Len())
	for i := range requests {
		s := &b.slots.All[b.slots.Open[i]]
		requests[i] = Request{Y: slices.Clone(b.X(i)), Step: s.Step, Again: s.Again}
		n.gate.submit(&requests[i], requests[i].Y, s.Feasible)
	}
	n.gate.flush()
	return answered(requests)
}

func (g *Gate) standing() Standing {
	answer, _ := g.tally.answer(g.config.Limits)
	answer.X, answer.C = slices.Clone(answer.X), slices.Clone(answer.C)
	return Standing{Record: answer, Noise: g.tally.noise, Landscape: g.tally.landscape, scatter: g.tally.scatter}
}

// Adopt makes an inner run's findings those of the outer one. Without noise the answer stays the best sample.
func (n *Nest) Adopt(s Standing) {
	g := n.gate
	n.adopted = s
	if g.Found(s.Landscape, s.Noise); s.Noise > 0 {
		g.tally.belief, g.tally.scatter = s.Record, cmp.Or(s.scatter, g.tally.scatter)
		g.checkBest()
	} else if !n.inner.Limits.Better(g.tally.best, s.Record) { // of equal points, take the one that was examined
		g.tally.best = s.Record
	}
}

// BatchSize returns how many points are evaluated at once.
func (n *Nest) BatchSize() int { return n.gate.BatchSize() }

// Answer returns the point that the run would report now.
func (n *Nest) Answer() Record { return n.gate.standing().Record }

package eval

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gosolver/gosolver/internal/stop"
)

// Host is the side of a gate that serves whole runs of another method. Each has a gate of its own, with its own best
// point, noise and verdict, whose evaluations pass through the outer gate. All points are in the user's units.
type Host struct {
	gate    *Gate
	inner   Config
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

// NewHost prepares the gate for inner runs. The test on ftol passes to them.
func NewHost(g *Gate) *Host {
	inner := g.config
	inner.Journal, inner.Replay, inner.Warnings = nil, nil, nil
	inner.MaxFev, inner.MaxIter, inner.MaxHistory, inner.Target = math.MaxInt, math.MaxInt, math.MaxInt, math.Inf(-1)
	if g.flight != nil {
		inner.Pooled, inner.Patient = false, false
	}
	g.config.FTol = 0
	g.host = &Host{gate: g, inner: inner}
	return g.host
}

// Inner returns what an inner run inherits.
func (h *Host) Inner() Config { return h.inner }

// Open returns the gate for an inner run, which is cancelled with the outer one.
func (h *Host) Open(config Config) *Gate { return New(h.gate.clock.Context(), config) }

// Conclude is Run for an inner gate. The message comes without the remarks, which the outer run makes for itself.
func Conclude(inner *Gate, solve func() string) (Standing, stop.Cause) {
	result, err := inner.Run(solve)
	s := StandingOf(inner)
	s.sources = result.Fit
	message := strings.TrimSuffix(result.Message, result.remarks(inner.archive.known.Len()))
	return s, stop.Cause{Reason: result.Reason, Message: message, Err: err}
}

// StandingOf returns what a run has found so far.
func StandingOf(g *Gate) Standing {
	answer, _ := g.tally.answer(g.config.Limits)
	answer.X, answer.C = slices.Clone(answer.X), slices.Clone(answer.C)
	return Standing{Record: answer, Noise: g.tally.noise, Landscape: g.tally.landscape, scatter: g.tally.scatter}
}

// Spent returns the number of evaluations so far.
func (h *Host) Spent() int { return h.gate.tally.nfev }

// Known returns the feasible evaluations that the user has given.
func (h *Host) Known() []Record {
	return slices.DeleteFunc(slices.Clone(h.inner.Known), func(r Record) bool { return !h.gate.config.contains(r.X) })
}

// Sample evaluates feasible points together, as one iteration. The records have no residuals, and the value of one that
// failed is +Inf.
func (h *Host) Sample(step string, points [][]float64) []Record {
	requests := make([]Request, len(points))
	for i, x := range points {
		requests[i] = Request{Y: x, Step: step}
		h.gate.submit(&requests[i], x, true)
	}
	h.gate.flush()
	h.gate.Iterate()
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

// Forward has the outer gate evaluate an inner batch.
func (h *Host) Forward(b *Batch) []Record {
	requests := make([]Request, b.Len())
	for i := range requests {
		s := &b.slots.All[b.slots.Open[i]]
		requests[i] = Request{Y: slices.Clone(b.X(i)), Step: s.Step, Again: s.Again}
		h.gate.submit(&requests[i], requests[i].Y, s.Feasible)
	}
	h.gate.flush()
	return answered(requests)
}

// Launch starts point i of an inner batch in an asynchronous run. The Outer crew hears of it with the tag.
func (h *Host) Launch(b *Batch, i int, tag any) {
	s := &b.slots.All[b.slots.Open[i]]
	h.gate.flight.submit(&errand{tag: tag}, &Request{Step: s.Step, Again: s.Again}, b.X(i), s.Feasible)
}

// Relay tells an inner batch the outer run's evaluation of point i.
func Relay(b *Batch, i int, record Record) error {
	var r Request
	r.answer(record)
	return TellPriced(b, i, r.F, r.R, r.C)
}

// Adopt makes an inner run's findings those of the outer one. Without noise the answer stays the best sample.
func (h *Host) Adopt(s Standing) {
	g := h.gate
	h.adopted = s
	if g.Found(s.Landscape, s.Noise); s.Noise > 0 {
		g.tally.belief, g.tally.scatter = s.Record, cmp.Or(s.scatter, g.tally.scatter)
		g.checkBest()
	} else if !h.inner.Limits.Better(g.tally.best, s.Record) { // of equal points, take the one that was examined
		g.tally.best = s.Record
	}
}

// Answer returns the point that the run would report now.
func (h *Host) Answer() Record { return StandingOf(h.gate).Record }

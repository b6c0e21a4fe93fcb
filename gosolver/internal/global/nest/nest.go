// Package nest lets the global search make whole runs of a local method, stop them, and take them up again.
package nest

import (
	"cmp"
	"errors"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
)

// Nest makes inner runs through the host of a gate.
type Nest struct {
	*eval.Host
	gate   *eval.Gate
	escort *escort // nil unless the run is asynchronous
}

// New prepares the gate for inner runs.
func New(g *eval.Gate) *Nest {
	n := &Nest{Host: eval.NewHost(g), gate: g}
	if flight := g.Flight(); flight != nil {
		n.escort = &escort{host: n.Host, gate: g, variables: len(n.Inner().X0)}
		flight.Enlist(eval.Outer, n.escort)
	}
	return n
}

// Enlist gives the crew the workers that inner runs leave free, if the run is asynchronous.
func (n *Nest) Enlist(crew eval.Crew) {
	if n.escort != nil {
		n.escort.scouts = crew
	}
}

// Run takes up the outing. Before each new batch it tells proceed which step asks for that, and stops if refused.
func (n *Nest) Run(o *Outing, solve func(*eval.Gate) string, proceed func(step string) bool) {
	var inner *eval.Gate
	var halt *stop.Cause // of the outer run
	outer := func(f func()) error {
		if halt = stop.Guard(f); halt != nil {
			return stop.ErrStop
		}
		return nil
	}
	config, logged := n.Inner(), len(o.Log)
	config.X0, config.Known = o.Start, o.Known
	config.Progress = func(p eval.Progress) error {
		if p.NFev <= logged {
			return nil
		}
		return outer(n.gate.Iterate)
	}
	config.Evaluate = func(b *eval.Batch) (err error) {
		if b.Stopping() {
			return nil
		}
		if n.escort != nil || b.ID(0) >= len(o.Log) {
			o.Standing = eval.StandingOf(inner)
		}
		return cmp.Or(outer(func() { err = n.serve(o, inner, b, proceed) }), err)
	}
	if n.escort != nil {
		n.escort.begin(o, &config)
		defer n.escort.end()
	}
	inner = n.Open(config)
	standing, end := eval.Conclude(inner, func() string { return solve(inner) })
	if halt != nil {
		panic(halt)
	}
	o.Standing, o.Reason, o.Message = standing, end.Reason, end.Message
	if errors.Is(end.Err, stop.ErrDiverged) {
		panic(stop.For(errAstray))
	}
	if end.Err != nil || o.Reason == stop.Unbounded {
		panic(&end)
	}
	n.gate.Tick()
}

// serve answers an inner batch, unless it has new points and may not proceed.
func (n *Nest) serve(o *Outing, inner *eval.Gate, b *eval.Batch, proceed func(step string) bool) error {
	if n.escort != nil {
		if i := n.escort.fresh(b); i >= 0 && !proceed(b.Step(i)) {
			return stop.ErrStop
		}
		return n.escort.forward(inner, b)
	}
	if b.ID(0) >= len(o.Log) {
		if !proceed(b.Step(0)) {
			return stop.ErrStop
		}
		o.Log = append(o.Log, n.Forward(b)...)
	}
	return o.answer(b)
}

// BatchSize returns how many points are evaluated at once.
func (n *Nest) BatchSize() int { return n.gate.BatchSize() }

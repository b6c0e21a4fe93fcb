package eval

import "gosolver/gosolver/internal/stop"

// turns takes the turns of a run: first those of its checkpoint, and then new ones with user code.
type turns struct {
	gate   *Gate
	wanted int  // the batch size after the stored turns
	ending bool // the method asks for no more
}

func newTurns(g *Gate) turns {
	t := turns{gate: g, wanted: g.config.BatchSize}
	if size := g.config.Order.Sizes[0]; g.tape.Turns() > 0 && size > 0 {
		g.config.BatchSize = size
	} else {
		g.batch.setSize(t.wanted)
	}
	return t
}

// replaying reports whether the next turn is a stored one.
func (t *turns) replaying() bool { return t.gate.batch.moment.Turn < t.gate.tape.Turns() }

// take has the batch answered in part, and returns the cause to stop, if any.
func (t *turns) take() *stop.Cause {
	g, b := t.gate, &t.gate.batch
	replaying := t.replaying()
	if b.moment.Turn++; !replaying {
		return b.run()
	}
	if !g.tape.Turn(&g.slots, b.moment.Turn, t.ending) {
		return stop.For(stop.ErrDiverged)
	}
	if size := g.config.Order.Sizes[b.moment.Turn]; size > 0 {
		g.config.BatchSize = size
	}
	if !t.replaying() && g.config.BatchSize != t.wanted {
		b.setSize(t.wanted)
	}
	return nil
}

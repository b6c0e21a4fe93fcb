package eval

import (
	"errors"
	"slices"
)

// Vouch notes the least gain that matters at the point which a method claims. An asynchronous run takes the claim back
// if a point that was still under way gains more.
func (g *Gate) Vouch(tolerance float64) { g.vouched = tolerance }

// finish takes in the points that are under way as the method stops, and returns how the run ends after that.
func (f *Flight) finish(halt *stop) *stop {
	g, b := f.gate, &f.gate.batch
	if errors.Is(halt.err, ErrDiverged) || halt.err != nil && !g.config.Pooled {
		return halt
	}
	claim, _ := g.tally.answer(g.config.Limits)
	if f.turns.ending = true; halt.reason != MaxFev {
		b.end(halt)
	}
	recent := func(s slot) bool { return g.config.Patient || !f.older(s.since, lostRounds) }
	for moved := true; f.turns.replaying() || moved; {
		if !f.turns.replaying() {
			b.drop(func(s *slot) bool { return b.halt != nil && !s.offered })
			if !slices.ContainsFunc(b.slots, recent) {
				break
			}
		}
		replayed := f.turns.replaying()
		b.over = false
		late := f.turns.take()
		moved = replayed || Moved(b)
		f.collect(func(*errand, Record) {})
		if late != nil && late.err != nil && halt.err == nil {
			if halt = late; !g.config.Pooled || errors.Is(halt.err, ErrDiverged) {
				break
			}
		}
	}
	b.over = true
	return f.review(halt, claim)
}

// review returns the end of a run that had the answer claim when it stopped, in the light of the last evaluations.
func (f *Flight) review(halt *stop, claim Record) *stop {
	g := f.gate
	if halt.err != nil || halt.reason == Target {
		return halt
	}
	if reached := guard(g.checkBest); reached != nil {
		return reached
	}
	answer, _ := g.tally.answer(g.config.Limits)
	// Within the tolerance a constraint can be traded for f, which is no flaw in the claim.
	traded := g.config.Limits.Violation(answer.C) > g.config.Limits.Violation(claim.C)
	if gain := claim.Fun - answer.Fun; halt.reason == Converged && gain > g.vouched && !traded {
		return stopf(Stalled, "The method had converged, but a point that was still under way then lowered f by %.3g. "+
			"Go on from x.", gain)
	}
	return halt
}

package eval

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gosolver/gosolver/internal/stop"
)

// Vouch notes the least gain that matters at the point which a method claims. An asynchronous run takes the claim back
// if a point that was still under way gains more.
func (g *Gate) Vouch(tolerance float64) { g.vouched = tolerance }

// Recover waits for the points beside the answer that the method has had to do without, since a claim would rest on
// their having failed. It reports whether there were any.
func (f *Flight) Recover() (waited bool) {
	for ; slices.ContainsFunc(f.gate.batch.slots, f.decisive); waited = true {
		f.land()
	}
	return waited
}

// decisive reports whether a slot is one of those.
func (f *Flight) decisive(s slot) bool {
	const near = 0.3 // of a continuous variable's size
	g := f.gate
	answer, _ := g.tally.answer(g.config.Limits)
	if answer.X == nil || !slices.ContainsFunc(s.errands, func(e *errand) bool { return e.missed && !e.done }) {
		return false
	}
	for i, x := range g.batch.x(g.batch.slotOf(s.id)) {
		reach := near * cmp.Or(max(math.Abs(answer.X[i]), math.Abs(g.config.X0[i])), 1)
		if kinds := g.config.Variables; kinds != nil && kinds[i].Unordered {
			continue
		} else if kinds != nil && kinds[i].Steps != nil {
			reach = 1.5 * kinds[i].Steps.Size
		}
		if math.Abs(x-answer.X[i]) > reach {
			return false
		}
	}
	return true
}

// finish takes in the points that are under way as the method stops, and returns how the run ends after that.
func (f *Flight) finish(halt *stop.Cause) *stop.Cause {
	g, b := f.gate, &f.gate.batch
	if errors.Is(halt.Err, stop.ErrDiverged) || halt.Err != nil && !g.config.Pooled {
		return halt
	}
	claim, _ := g.tally.answer(g.config.Limits)
	if f.turns.ending = true; halt.Reason != stop.MaxFev {
		b.end(halt)
	}
	wanted := func(s slot) bool {
		return g.config.Patient || !f.older(s.since, lostRounds) || halt.Reason == stop.Converged && f.decisive(s)
	}
	for moved := true; f.turns.replaying() || moved; {
		if !f.turns.replaying() {
			b.drop(func(s *slot) bool { return b.halt != nil && !s.offered })
			if !slices.ContainsFunc(b.slots, wanted) {
				break
			}
		}
		replayed := f.turns.replaying()
		b.over = false
		late := f.turns.take()
		moved = replayed || Moved(b)
		f.collect(func(*errand, Record) {})
		if late != nil && late.Err != nil && halt.Err == nil {
			if halt = late; !g.config.Pooled || errors.Is(halt.Err, stop.ErrDiverged) {
				break
			}
		}
	}
	b.over = true
	return f.review(halt, claim)
}

// review returns the end of a run that had the answer claim when it stopped, in the light of the last evaluations.
func (f *Flight) review(halt *stop.Cause, claim Record) *stop.Cause {
	g := f.gate
	if halt.Err != nil || halt.Reason == stop.Target {
		return halt
	}
	if reached := stop.Guard(g.checkBest); reached != nil {
		return reached
	}
	answer, _ := g.tally.answer(g.config.Limits)
	// Within the tolerance a constraint can be traded for f, which is no flaw in the claim.
	traded := g.config.Limits.Violation(answer.C) > g.config.Limits.Violation(claim.C)
	if gain := claim.Fun - answer.Fun; halt.Reason == stop.Converged && gain > g.vouched && !traded {
		return stop.New(stop.Stalled, "The method had converged, but a point that was still under way then lowered f by %.3g. "+
			"Go on from x.", gain)
	}
	return halt
}

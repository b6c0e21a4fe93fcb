package eval

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/stop"
)

// ending decides which points under way an asynchronous run waits for before it ends, and what they mean for its claim.
type ending struct {
	flight  *Flight
	vouched float64 // the least gain that matters at the last claim
}

// Vouch notes the least gain that matters at the point which a method claims. An asynchronous run takes the claim back
// if a point that was still under way gains more.
func (g *Gate) Vouch(tolerance float64) {
	if g.flight != nil {
		g.flight.ending.vouched = tolerance
	}
}

// Recover waits for the points beside the answer that the method has had to do without, since a claim would rest on
// their having failed. It reports whether there were any.
func (f *Flight) Recover() (waited bool) {
	for ; f.ending.any(f.ending.decisive); waited = true {
		f.land()
	}
	return waited
}

// any reports whether a point under way, given by its slot, passes the test.
func (e *ending) any(test func(k int) bool) bool {
	for k := range e.flight.trips.all {
		if test(k) {
			return true
		}
	}
	return false
}

// decisive reports whether slot k is one that Recover waits for.
func (e *ending) decisive(k int) bool {
	const near = 0.3 // of a continuous variable's size
	g := e.flight.gate
	answer, _ := g.tally.answer(g.config.Limits)
	missed := func(wish *errand) bool { return wish.missed && !wish.done }
	if answer.X == nil || !slices.ContainsFunc(e.flight.trips.all[k].errands, missed) {
		return false
	}
	for i, x := range g.slots.X(k) {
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
func (e *ending) finish(halt *stop.Cause) *stop.Cause {
	f, g, b := e.flight, e.flight.gate, &e.flight.gate.batch
	if errors.Is(halt.Err, stop.ErrDiverged) || halt.Err != nil && !g.config.Pooled {
		return halt
	}
	claim, _ := g.tally.answer(g.config.Limits)
	if f.turns.ending = true; halt.Reason != stop.MaxFev {
		b.end(halt)
	}
	wanted := func(k int) bool {
		return g.config.Patient || !f.trips.older(f.trips.all[k].since, lostRounds) ||
			halt.Reason == stop.Converged && e.decisive(k)
	}
	for moved := true; f.turns.replaying() || moved; {
		if !f.turns.replaying() {
			halted := b.halt != nil
			f.trips.drop(func(s *slots.Slot) bool { return halted && !s.Offered })
			if !e.any(wanted) {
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
	return e.review(halt, claim)
}

// review returns the end of a run that had the answer claim when it stopped, in the light of the last evaluations.
func (e *ending) review(halt *stop.Cause, claim Record) *stop.Cause {
	g := e.flight.gate
	if halt.Err != nil || halt.Reason == stop.Target {
		return halt
	}
	if reached := stop.Guard(g.checkBest); reached != nil {
		return reached
	}
	answer, _ := g.tally.answer(g.config.Limits)
	// Within the tolerance a constraint can be traded for f, which is no flaw in the claim.
	traded := g.config.Limits.Violation(answer.C) > g.config.Limits.Violation(claim.C)
	if gain := claim.Fun - answer.Fun; halt.Reason == stop.Converged && gain > e.vouched && !traded {
		return stop.New(stop.Stalled,
			"The method had converged, but a point that was still under way then lowered f by %.3g. Go on from x.", gain)
	}
	return halt
}

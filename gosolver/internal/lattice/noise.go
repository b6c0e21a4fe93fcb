package lattice

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"gosolver/gosolver/internal/eval"
)

const (
	firstRepeats = 6   // that measure the noise
	mostRepeats  = 64  // of one point
	separation   = 2.5 // standard errors by which the leader must be ahead
)

// repeat evaluates e some more times, takes the values into its mean, and returns them.
func (l *ledger) repeat(e *entry, times int) (values []float64) {
	requests := slices.Repeat([]eval.Request{{Y: l.grid.User(e.Y), Step: "noise", Again: true}}, times)
	l.gate.EvaluateAt(requests)
	for _, r := range requests {
		if math.IsInf(r.F, 1) {
			continue
		}
		e.repeats++
		e.F, e.C, values = e.F+(r.F-e.F)/e.repeats, slices.Clone(e.C), append(values, r.F)
		for j, c := range r.C {
			e.C[j] += (c - e.C[j]) / e.repeats
		}
	}
	return values
}

// listen measures the noise at e, which costs one evaluation where there is none. With a continuous variable, that
// is a point so close that only noise can tell it from e.
func (l *ledger) listen(e *entry) {
	const nudge, audible, rounding = 1e-10, 1e-5, 1e-12
	least := rounding * math.Abs(e.F)
	for k, a := range l.grid.Axes {
		v := slices.Clone(e.Y)
		if v[k] = a.Move(v[k], nudge*l.models.Width(k)); v[k] == e.Y[k] {
			v[k] = a.Move(v[k], -nudge*l.models.Width(k))
		}
		if a.Whole() || !l.grid.Repair(v) {
			continue
		}
		other := l.ask("noise", v)[0]
		if least = max(least, audible*min(l.margin(e), math.Abs(e.F))); other.Failed() || math.Abs(other.F-e.F) <= least {
			return
		}
		break
	}
	first := e.F
	values := append(l.repeat(e, 1), first)
	if math.Abs(values[0]-first) > rounding*math.Abs(first) {
		l.noise = stat.StdDev(append(values, l.repeat(e, firstRepeats-2)...), nil)
	}
}

// race averages the leader and those that it is not clearly ahead of, and returns the leader after that.
func (l *ledger) race() *entry {
	for {
		leader := l.leader()
		l.believe(leader)
		next := leader
		if leader.repeats >= firstRepeats {
			if next = l.challenger(leader); next == nil {
				return leader
			}
			if leader.repeats < next.repeats {
				next = leader
			}
		}
		if len(l.repeat(next, max(l.gate.BatchSize(), int(next.repeats)/2))) == 0 {
			next.repeats++ // a point that keeps failing must not be asked for ever
		}
		l.gate.Iterate()
	}
}

// challenger returns the entry of another cell that the leader is least clearly ahead of, or nil if it is clear of all.
func (l *ledger) challenger(leader *entry) (closest *entry) {
	least := separation
	for _, e := range l.entries {
		if e.cell == leader.cell || min(e.repeats, leader.repeats) >= mostRepeats {
			continue
		}
		if errors := l.lead(leader, e) / (l.noise * math.Sqrt(1/e.repeats+1/leader.repeats)); errors < least {
			closest, least = e, errors
		}
	}
	return closest
}

// believe makes the mean at e the run's answer, once it is more than a lucky sample.
func (l *ledger) believe(e *entry) {
	if l.gate.Found("noisy", l.noise); e.repeats >= firstRepeats {
		l.gate.BelieveAt(eval.Record{X: l.grid.User(e.Y), Fun: e.F, C: e.C})
	}
}

// responds reports whether some value lies further above the leader's than noise explains.
func (l *ledger) responds(leader *entry) bool {
	const deviations = 15 // since a few repeats may put the noise at half its size
	above := func(e *entry) bool { return !e.Failed() && e.F-leader.F > deviations*l.noise }
	return l.noise > 0 && slices.ContainsFunc(l.entries, above)
}

// brokenDown reports whether the latest evaluations have failed because the objective no longer gives any value, as one
// does that has lost its licence or its disk. The leader had one.
func (l *ledger) brokenDown(leader *entry) bool {
	const streak, retrials = 3, 8
	if slices.ContainsFunc(l.entries[max(0, len(l.entries)-streak):], func(e *entry) bool { return !e.Failed() }) {
		return false
	}
	for range retrials {
		if len(l.repeat(leader, 1)) > 0 {
			return false
		}
	}
	return true
}

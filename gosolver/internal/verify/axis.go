package verify

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

const (
	descent    = 1e-3 // of the step from one level to the next finer one
	mostLevels = 6
	saturated  = 0.03 // a change that keeps this share of the last level's has not come down to a slope yet
	cliff      = 1e4  // a rise this many times the change beside it is a jump
	persistent = 0.1  // and one that keeps this share through all levels is noise
)

// axis is the line through the claimed point along one coordinate.
type axis struct {
	prober *prober
	i      int
	y      float64
	size   float64 // the coordinate's magnitude, or its width if it is near 0
	modest float64 // a scale that it has even if its magnitude is only an offset

	rise   float64   // the size of the change at the coarse step
	step   float64   // of the present level
	sides  [2]sample // at that step, ahead and behind
	barred bool      // a jump or a failure has ended a fall
	jump   float64   // the height of that jump, or 0
	felt   float64   // under noise, about the shortest step that shows; 0 if that was not looked for
	moved  float64   // the step that gained most, if any mattered
}

func newAxis(p *prober, i int, claim Claim) axis {
	y := claim.At.Y[i]
	size := min(max(math.Abs(y), claim.Widths[i]), p.region.YUpper[i]-p.region.YLower[i])
	return axis{prober: p, i: i, y: y, size: size, modest: min(size, max(1, math.Abs(y-claim.Start.Y[i]))),
		step: max(fineShare*size, least(y))}
}

// least returns the shortest step from y that rounding leaves about as it is.
func least(y float64) float64 { return 1e-15 * math.Abs(y) }

func (a *axis) at(step float64) []float64 { return a.prober.along(a.i, a.y+step) }

// coarseMoves goes away from 0, unless only the other side is feasible.
func (a *axis) coarseMoves() [][]float64 {
	p, step := a.prober, math.Copysign(coarseShare*a.size, a.y)
	beyond := a.y+step > p.region.YUpper[a.i] || a.y+step < p.region.YLower[a.i]
	if back := a.at(-step); p.keepsSigns(back) && (beyond || !p.region.Inside(a.at(step)) && p.region.Inside(back)) {
		step = -step
	}
	return [][]float64{a.at(step)}
}

func (a *axis) takeCoarse(s []sample) { a.rise = math.Abs(s[0].change) }

// otherMoves goes toward 0 if the coarse step has failed, or may have climbed a jump or the steep side of a penalty.
// Beside such a rise any kink would pass for a parabola, and any gain for none.
func (a *axis) otherMoves() [][]float64 {
	const falls, steeper = 10, 100 // times the run's whole fall, and one side over the other
	claim, back := a.prober.claim, a.at(-math.Copysign(coarseShare*a.size, a.y))
	fall := math.Abs(claim.Start.F - claim.At.F)
	ahead, behind := math.Abs(a.sides[0].change), math.Abs(a.sides[1].change)
	hinged := min(ahead, behind) > a.prober.visible && max(ahead, behind) > steeper*min(ahead, behind)
	jumps := fall > 0 && a.rise > falls*fall || !dense.Finite(a.rise)
	if !jumps && !hinged || !a.prober.keepsSigns(back) {
		return nil
	}
	return [][]float64{back}
}

func (a *axis) takeOther(s []sample) {
	if len(s) > 0 && !s[0].blocked {
		a.rise = min(a.rise, math.Abs(s[0].change))
	}
}

func (a *axis) fineMoves() [][]float64 {
	points := [][]float64{a.at(a.step), a.at(-a.step)}
	for k, point := range points {
		if !a.prober.keepsSigns(point) {
			points[k] = a.at(0)
		}
	}
	return points
}

func (a *axis) takeFine(s []sample) { copy(a.sides[:], s) }

// largest returns the larger finite change at the present level.
func (a *axis) largest() (most float64) {
	for _, side := range a.sides {
		if !math.IsInf(side.change, 1) {
			most = max(most, math.Abs(side.change))
		}
	}
	return most
}

// rises reports whether the coarse step has shown a change.
func (a *axis) rises() bool { return a.rise > a.prober.visible && dense.Finite(a.rise) }

// flat reports whether f does not change along the axis, though there is room to move.
func (a *axis) flat() bool {
	open := func(s sample) bool { return !s.blocked && !math.IsInf(s.change, 1) }
	return max(a.rise, a.largest()) <= a.prober.visible && slices.ContainsFunc(a.sides[:], open)
}

// level reports whether the first two sides are alike. Their difference shows the slope.
func (a *axis) level() bool {
	ahead, behind := a.sides[0], a.sides[1]
	return !ahead.blocked && !behind.blocked && math.Abs(ahead.change-behind.change)*a.size/a.step <= a.prober.tolerance
}

// kinked reports whether the first two sides change f far more than the coarse step allows a parabola to. Beside a
// constraint, a slope does that too, so there they must bend.
func (a *axis) kinked() bool {
	const margin = 100
	ahead, behind := a.sides[0], a.sides[1]
	change := ahead.change + behind.change
	if a.prober.region.Box() && !ahead.blocked && !behind.blocked {
		change = a.largest()
	} else if ahead.blocked || behind.blocked {
		return false
	}
	return dense.Finite(change) && change > margin*(a.prober.visible+a.rise*math.Pow(fineShare/coarseShare, 2)) &&
		a.staysSteep()
}

// staysSteep reports whether f still changes in proportion to a far shorter step. A narrow peak far from 0 does not.
func (a *axis) staysSteep() bool {
	closer := *a
	if closer.step *= descent; closer.step < least(a.y) || descent*a.largest() < 100*a.prober.visible {
		return true
	}
	closer.takeFine(a.prober.try(closer.fineMoves()...))
	return closer.largest() > descent*a.largest()/10
}

// closeIn takes shorter and shorter steps while a gain that matters could lie between them. It returns the change that
// is left at the end if that is noise, else 0.
func (a *axis) closeIn() (noise float64) {
	p, before, first := a.prober, a.rise, a.largest()
	for level := 1; !a.descends(); level++ {
		ahead, behind, change := a.sides[0], a.sides[1], a.largest()
		low, high := min(ahead.change, behind.change), max(ahead.change, behind.change)
		if !ahead.blocked && !behind.blocked && low > p.visible && high > cliff*low {
			a.bar(high)
		}
		// On a convex function, no point between the two gains more than they differ.
		lopsided := !ahead.blocked && !behind.blocked && math.Abs(ahead.change-behind.change) > 2*p.tolerance
		unresolved, overshoots := change > saturated*before, a.y != 0 && a.step > 1e3*math.Abs(a.y)
		if change <= p.tolerance || !lopsided && !unresolved && !overshoots {
			return 0
		}
		if level == mostLevels || a.step <= least(a.y) {
			return a.persisting(first)
		}
		if a.step *= descent; a.y != 0 {
			a.step = max(min(a.step, coarseShare*math.Abs(a.y)), least(a.y))
		}
		before = change
		a.takeFine(p.try(a.fineMoves()...))
	}
	return 0
}

// bar notes that a fall has ended at a rise of the given height, which is +Inf for a failure.
func (a *axis) bar(height float64) {
	if a.barred = true; dense.Finite(height) {
		a.jump = height
	}
}

// feel looks under noise for the shortest step that shows clearly, between the finest level and the coarse one. A
// feature far from 0 may be wider than the one and narrower than the next, so that no level meets its slope.
func (a *axis) feel() {
	const halvings, clearly = 5, 2
	probe, short, long := *a, a.step, coarseShare*a.size
	for k := 0; k < halvings && !a.prober.refuted(); k++ {
		probe.step = short * math.Sqrt(long/short)
		if probe.takeFine(a.prober.try(probe.fineMoves()...)); probe.largest() > clearly*a.prober.visible {
			long = probe.step
		} else {
			short = probe.step
		}
	}
	a.felt = probe.step
}

// persisting returns the change at the present level if it is still about the first. A jump shows on one side only.
func (a *axis) persisting(first float64) float64 {
	ahead, behind := math.Abs(a.sides[0].change), math.Abs(a.sides[1].change)
	if a.largest() > persistent*first && min(ahead, behind) > persistent*persistent*first && ahead != behind {
		return a.largest()
	}
	return 0
}

// descends follows a side on which f falls, and reports whether that has led to a gain that matters.
func (a *axis) descends() bool {
	p, k := a.prober, 0
	if a.sides[0].blocked || !a.sides[1].blocked && a.sides[1].change < a.sides[0].change {
		k = 1
	}
	step, lowest, other := a.step*float64(1-2*k), a.sides[k].change, a.sides[1-k]
	if a.sides[k].blocked || lowest >= -p.visible {
		return false
	}
	// A parabola through the three points tells, at no cost, that a slope is the last bit of a converged run's.
	if bend := lowest + other.change; !other.blocked && dense.Finite(bend) && bend > p.visible &&
		math.Pow((other.change-lowest)/bend, 2)*bend/8 <= p.tolerance {
		return false
	}
	if step, lowest = a.follow(step, lowest); -lowest > p.tolerance {
		a.moved = step
	}
	return a.moved != 0
}

// follow lengthens a step that lowers f for as long as that gains. If that matters, it bisects for the end of the gain.
func (a *axis) follow(step, lowest float64) (float64, float64) {
	const stride = 30
	p := a.prober
	gains := func(to float64) bool {
		if !p.keepsSigns(a.at(to)) {
			return false
		}
		next := p.try(a.at(to))[0]
		if next.blocked || !(next.change < lowest) {
			// No slope rises so steeply, and a bowl does only where the fall is at its end.
			if !next.blocked && next.change > cliff*math.Abs(lowest) {
				a.bar(next.change)
			}
			return false
		}
		step, lowest = to, next.change
		return true
	}
	for math.Abs(step) < a.size && gains(stride*step) {
	}
	for beyond, k := stride*step, 0; k < bisections && -lowest > p.tolerance/stride; k++ {
		if middle := step * math.Sqrt(beyond/step); !gains(middle) {
			beyond = middle
		}
	}
	return step, lowest
}

// law returns a step, the change in f over it, and the power by which that grows toward the coarse step.
func (a *axis) law() (step, change, power float64) {
	switch fine := a.largest(); {
	case fine <= a.prober.visible:
		return coarseShare * a.size, a.rise, 2
	case a.rise > fine:
		return a.step, fine, min(max(math.Log(a.rise/fine)/math.Log(coarseShare*a.size/a.step), 1), 2)
	default:
		return a.step, fine, 1
	}
}

// resolved returns the change in f over the shortest step that leaves differences room above rounding.
func (a *axis) resolved() float64 {
	step, change, power := a.law()
	if !dense.Finite(change) {
		return 0
	}
	return change * math.Pow(1e4*least(a.y)/step, power)
}

// width returns a step over which f changes by about variation. It is no longer than the variable's size suggests,
// unless a longer one has gained.
func (a *axis) width(variation float64) float64 {
	if a.felt > 0 {
		return max(a.felt, math.Abs(a.moved))
	}
	width := 10 * coarseShare * a.size
	if step, change, power := a.law(); change > a.prober.visible && dense.Finite(change) {
		width = min(width, step*math.Pow(variation/change, 1/power))
	}
	return max(width, math.Abs(a.moved), 1e3*least(a.y), 1e-150)
}

// Package verify checks a claim of convergence. It knows nothing of the method's scales: it finds each variable's scale
// from how f responds at the claimed point, and looks for a lower value on that scale and on the others.
package verify

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
)

const (
	coarseShare = 1e-2 // of a variable's size: the step whose rise says how much f matters here
	fineShare   = 1e-6 // and the first step at which slopes are taken

	// A gain matters if it exceeds this share of the least coarse rise. That leaves x 3e-6 of its size off in a bowl.
	ofRise = 1e-7
	// The rise is overrated where a variable is far from 0, so this share of the whole fall matters too,
	ofFall = 1e-8
	// unless it is below this share of the rise, as after a start at the minimum.
	leastOfRise = 1e-12

	ofValue     = 3e-11 // of |f|, which a sum of many terms can lose to rounding
	ofRows      = 1e-8  // of the largest rise, which the tolerance of rows and sets lets a point gain
	plainZero   = 1e-6  // where the rises may mislead, a larger |f| is not taken for 0
	noiseLevels = 6.0   // standard deviations that a single sample must gain
)

// Claim is a point that a method takes for a minimum.
type Claim struct {
	At     eval.Point // feasible
	Start  eval.Point // of the run
	Widths []float64  // the least size of each coordinate, for those that end near 0
	Noise  float64    // the standard deviation of f that the method has found
	XTol   float64    // the accuracy that the user asks for, or 0
}

// Finding is the outcome of a check.
type Finding struct {
	Best      eval.Point // the lowest point that it met, or else the claimed one
	Tolerance float64    // a gain below this does not matter here
	Refuted   bool       // Best gains more than that

	Noise  float64 // how much f changes between points that differ only by rounding, if that matters
	Kinked bool    // f changes along some axis as no parabola does
	Level  bool    // no slope along an axis could gain what matters, even over the variable's whole size
	Blank  bool    // f differs visibly neither at the start nor at any point of the check
	Barred bool    // f falls along some axis up to a cliff, or a wall of failures
	Jump   float64 // the height of that cliff, or 0
	Walled bool    // that is no mere steep slope, and there are other axes to slide along
	Wedged bool    // and f has a kink there too
	Flat   int     // coordinates along which an exact f does not change near the point

	Widths    []float64 // for a fresh start from Best,
	Variation float64   // each of which changes f by about this much or less
}

// Examine checks a claim. That takes three evaluations for each variable where nothing is amiss, and more under noise.
func Examine(gate Gate, within *region.Region, claim Claim) (found Finding) {
	p := newProber(gate, within, claim)
	axes := make([]axis, len(claim.At.Y))
	for i := range axes {
		axes[i] = newAxis(p, i, claim)
	}
	p.askAll(axes, (*axis).coarseMoves, (*axis).takeCoarse)
	p.askAll(axes, (*axis).fineMoves, (*axis).takeFine)
	p.askAll(axes, (*axis).otherMoves, (*axis).takeOther)
	depth := leastRise(axes)
	p.tolerance = tolerance(p, axes, depth)

	found.Level = !slices.ContainsFunc(axes, func(a axis) bool { return !a.level() })
	var flat []int
	for i := range axes {
		a := &axes[i]
		if found.Kinked = found.Kinked || a.kinked(); a.flat() {
			flat = append(flat, i)
		} else if noise := a.closeIn(); noise > ofRise*depth {
			found.Noise = max(found.Noise, noise)
		}
		if claim.Noise > 0 && a.rises() && !p.refuted() {
			a.feel()
		}
		found.Barred, found.Jump = found.Barred || a.barred, max(found.Jump, a.jump)
	}
	if p.refuted() { // the gains of single axes may add up
		together := slices.Clone(claim.At.Y)
		for i := range axes {
			together[i] += axes[i].moved
		}
		p.try(together)
	}
	leavePlateau(p, axes, flat)
	if found.Barred && !p.refuted() && claim.Noise == 0 && len(axes) > 1 {
		found.Walled, found.Wedged = examineWall(p, axes, found.Jump)
	}

	found.Best, found.Tolerance, found.Refuted = p.best, p.tolerance, p.refuted()
	found.Blank = !p.changed && !p.confirmed && len(flat) > 0 && math.Abs(claim.Start.F-claim.At.F) <= p.visible
	if claim.Noise == 0 {
		found.Flat = len(flat)
	}
	found.Widths, found.Variation = freshWidths(p, axes, depth)
	return found
}

// leastRise returns the least change in f over a hundredth of a variable's modest scale, or 0 if none has an effect.
func leastRise(axes []axis) float64 {
	depth := math.Inf(1)
	for i := range axes {
		if a := &axes[i]; a.rises() {
			_, _, power := a.law()
			depth = min(depth, a.rise*math.Pow(a.modest/a.size, power))
		}
	}
	if math.IsInf(depth, 1) {
		return 0
	}
	return depth
}

// tolerance returns the least gain that matters.
func tolerance(p *prober, axes []axis, depth float64) float64 {
	claim := p.claim
	value := math.Abs(claim.At.F)
	gain := min(ofRise*depth, max(ofFall*math.Abs(claim.Start.F-claim.At.F), leastOfRise*depth))
	least := max(ofValue*value, p.visible)
	for i := range axes {
		a := &axes[i]
		// Rounding may hide a flat variable's part in f, and one near 0 may live on a far smaller scale than its width.
		if value > plainZero && (a.flat() || a.y != 0 && math.Abs(a.y) < fineShare*a.size) {
			gain = min(gain, ofRise*value)
		}
		if !a.rises() {
			continue
		}
		least = max(least, a.rise*math.Pow(10*claim.XTol*min(1, a.size)/(coarseShare*a.size), 2))
		if !p.region.Box() {
			least = max(least, ofRows*a.rise)
		}
	}
	return max(gain, least)
}

// freshWidths returns steps that change f by about as much as each other, and that amount.
func freshWidths(p *prober, axes []axis, depth float64) (widths []float64, variation float64) {
	const wider, ofF = 30, 1e-7
	variation = max(wider*depth, wider*p.tolerance, p.claim.At.F-p.best.F, ofF*math.Abs(p.best.F))
	for i := range axes {
		variation = max(variation, axes[i].resolved())
	}
	for i := range axes {
		widths = append(widths, axes[i].width(variation))
	}
	return widths, variation
}

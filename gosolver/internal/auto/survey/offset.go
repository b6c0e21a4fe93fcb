package survey

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/sample"
)

const (
	fineShare  = 1e-11 // of a value: a step that rounding leaves alone, and that no feature is likely to be finer than
	leastShare = 1e-15 // a step that only noise can answer
	steeper    = 30.0  // a slope that is this many times what the probes have shown was stepped over
	towering   = 1e3   // probes that raise f by this many times the typical change, on both sides, were too long
	aim        = 0.3   // a new width should change f by this share of the typical change
)

// mayBeOffset reports whether a start is large, or was typed with many digits, as a date or a wavelength is. Its size
// may then say nothing of the scale on which it acts. A small one with all digits was computed, and tells nothing.
func mayBeOffset(x float64) bool {
	needs := func(digits int) bool {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
		return math.Abs(x-short) > 1e-15*math.Abs(x)
	}
	return math.Abs(x) >= 1e4 || needs(4) && (math.Abs(x) >= 10 || !needs(12))
}

// response is how much f changed at the two probes of an axis.
type response struct {
	least, most float64
	rises       bool // on both sides
}

func (r response) towers(typical float64) bool { return r.rises && r.least > towering*typical }

// plain returns the larger change, unless that is out of proportion, as on one side of an exponential.
func (r response) plain(typical float64) float64 { return max(r.least, min(r.most, 10*typical)) }

// offsets corrects the widths of variables that lie far from 0 on their own scale. Probes at a share of such a value
// step over the feature that matters: f explodes, or levels off, or repeats. A very short step shows its true slope.
type offsets struct {
	frame *frame.Frame
	group *sample.Group
	probe func(i int) response

	seen    map[int]response // for each axis in doubt
	typical float64          // change in f over a good width
	noise   float64          // a change in f that only noise explains, once one has shown
	exact   bool             // noise has been ruled out
}

// correct narrows the widths in doubt where needed. others is the largest change along the other axes.
func (o *offsets) correct(others float64) {
	axes := slices.Sorted(maps.Keys(o.seen))
	for _, i := range axes {
		o.seen[i] = o.probe(i)
	}
	if o.typical = others; others == 0 {
		o.typical = min(o.modest(), cmp.Or(math.Abs(o.frame.At.F), math.MaxFloat64))
	}
	var quiet []int
	shown := 0.0
	for _, i := range axes {
		if r := o.seen[i]; !r.towers(o.typical) {
			quiet, shown = append(quiet, i), math.Hypot(shown, r.plain(o.typical))
		}
	}
	// One step along all of them clears them all, as it does for most starts.
	if len(quiet) > 1 && o.slope(fineShare, quiet...) <= steeper*shown {
		axes = slices.DeleteFunc(axes, func(i int) bool { return slices.Contains(quiet, i) })
	}
	for _, i := range axes {
		if o.noise == 0 {
			o.narrow(i)
		}
		if o.noise > 0 {
			o.narrowToFeature(i)
		}
	}
}

// modest returns the lower quartile of the changes seen. Among many axes the least is often that of a start near 0,
// beside which all others would tower.
func (o *offsets) modest() float64 {
	if len(o.seen) == 0 {
		return math.Inf(1)
	}
	var changes []float64
	for _, r := range o.seen {
		changes = append(changes, cmp.Or(r.least, r.most, math.Inf(1)))
	}
	slices.Sort(changes)
	return changes[(len(changes)-1)/4]
}

// slope moves each of the axes by a share of its value, and returns the change in f extrapolated to the widths.
func (o *offsets) slope(share float64, axes ...int) float64 {
	f := o.frame
	u, length := make([]float64, f.N), 0.0
	for _, i := range axes {
		u[i] = share * math.Abs(f.At.Y[i]) / f.Widths[i]
		if length = max(length, u[i]); f.Region.YUpper[i]-f.At.Y[i] < f.At.Y[i]-f.Region.YLower[i] {
			u[i] = -u[i]
		}
	}
	change := math.Abs(o.group.Peek("probe", f.At.Y, u).F - f.At.F)
	if math.IsInf(change, 1) || change <= 1e-14*math.Abs(f.At.F) {
		return 0
	}
	return change / length
}

// narrow corrects width i by its slope, unless that turns out to be noise.
func (o *offsets) narrow(i int) {
	slope := o.slope(fineShare, i)
	for range probeTries {
		r, factor := o.seen[i], 1.0
		switch plain := r.plain(o.typical); {
		case r.towers(o.typical):
			// Growth is at least linear and seldom beyond the eighth power. Between these the slope decides.
			over := o.typical / min(r.least, 1e30*o.typical)
			factor = min(max(aim*o.typical/slope, over), math.Pow(over, 0.125))
			if slope == 0 {
				factor = max(math.Sqrt(over), leastCut(r.least))
			}
		case slope > steeper*plain:
			factor = aim * min(cmp.Or(plain, o.typical), o.typical) / slope
		default:
			return
		}
		if !o.exact && slope > 0 {
			// A slope stays as it is over a shorter step, while noise grows by the ratio of the steps.
			shorter := o.slope(leastShare, i)
			if o.exact = shorter < math.Sqrt(fineShare/leastShare)*slope; !o.exact {
				o.noise = shorter * leastShare * math.Abs(o.frame.At.Y[i]) / o.frame.Widths[i]
				return
			}
		}
		factor = max(factor, 100*leastShare*math.Abs(o.frame.At.Y[i])/o.frame.Widths[i])
		if !(factor < 1) {
			break
		}
		o.frame.Rewiden(i, factor)
		o.seen[i], slope = o.probe(i), slope*factor
	}
}

// narrowToFeature corrects width i under noise, if its probes have landed on level ground on either side of a feature.
// It bisects for the step at which f has changed half as much.
func (o *offsets) narrowToFeature(i int) {
	const clear, level, halvings = 4.0, 2.0, 6
	f, r := o.frame, o.seen[i]
	if !(r.least > clear*o.noise && r.most < level*r.least) {
		return
	}
	long := f.Widths[i] / math.Abs(f.At.Y[i])
	saturates := func(share float64) bool { return o.slope(share, i)*share/long > r.least/level }
	short, wide := leastShare, long/steeper
	if !saturates(wide) {
		return
	}
	for range halvings {
		if middle := math.Sqrt(short * wide); saturates(middle) {
			wide = middle
		} else {
			short = middle
		}
	}
	f.Rewiden(i, wide/long)
	o.seen[i] = o.probe(i)
}

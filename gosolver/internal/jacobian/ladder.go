package jacobian

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	sharpEnough = 0.01 // a difference under noise is good if its error is below this share of it
	unseeing    = 0.4  // and from this share on says nothing of how far off its size is
	leap        = 30.0 // the most between one size and the next
	closest     = 3.3  // sizes are not tried between two that are closer; no whole number, which a period could divide
)

// rung is the difference along a line at one size.
type rung struct {
	Line
	times        float64 // its size, relative to the first
	noise, curve float64 // the errors in its change: by noise, and because the move is too long
	grain        float64 // the error by noise beyond the level, which shorter moves have shown
}

func (r *rung) doubt() float64 { return math.Hypot(r.noise, r.curve) }

// bound returns the error to reckon with. The level is that at the centre, while a model that prints so many digits
// is far coarser where a move has made it large. That is no reason for another size, since it grows with the change.
func (r *rung) bound() float64 { return math.Hypot(r.doubt(), r.grain) }

// share returns the error for the change.
func (r *rung) share() float64 {
	if r.Slope == 0 {
		return math.Inf(1)
	}
	return r.doubt() / r.Slope
}

func (r *rung) tooLong() bool { return r.Change == nil || r.curve > r.noise }

// ladder looks for the size of move at which a noisy difference errs least. It believes a size only if a shorter one
// agrees, since a move that is far too long can look straight: over whole periods, or across all of a step.
type ladder struct {
	move     []float64
	most     float64     // times that
	outward  float64     // the size from which it goes to one side only, which is that of the move; or 0
	safe     float64     // the size up to which the variables keep their signs. Only a straight line goes beyond
	axis     bool        // the bend counts against a size. It does not along a curved valley, where it is large but cancels
	stronger [][]float64 // orthogonal changes that are well known. What lies along them neither shows nor harms this one
	rungs    []rung      // shortest first
}

// line returns the line to measure for the given size.
func (l *ladder) line(times float64) Line {
	line := Line{Move: floats.ScaleTo(make([]float64, len(l.move)), times, l.move)}
	if l.outward > 0 && times > l.outward {
		line.side = 1
	}
	return line
}

// add takes in a line that was measured on m residuals.
func (l *ladder) add(line Line, m int) {
	gap := make([]float64, m)
	if line.Change != nil {
		copy(gap, line.Change)
		line.Slope = l.own(gap)
	}
	l.rungs = append(l.rungs, rung{Line: line, times: dense.Norm(line.Move) / dense.Norm(l.move)})
	slices.SortStableFunc(l.rungs, func(a, b rung) int { return cmp.Compare(a.times, b.times) })
	chance := 1.3 + 2/math.Sqrt(float64(m)) // by which noise may exceed its level
	beyond := func(length, noise float64) float64 { return math.Sqrt(max(0, (length-noise)*(length+noise))) }
	// A move that changes nothing shows that the model rounds the variable itself, as to a float32.
	tread := 0.0
	for _, r := range l.rungs {
		if r.Change != nil && r.Slope == 0 && r.Bend < r.blur/100 {
			tread = 2 * r.times
		}
	}
	for j := range l.rungs {
		long := &l.rungs[j]
		blur := max(long.blur, tread*long.Slope/long.times)
		if long.noise, long.curve, long.grain = blur*long.gain(), 0, 0; long.Change == nil {
			continue
		}
		if bend := beyond(long.Bend, chance*math.Sqrt(6)*blur); l.axis && bend > 0 {
			long.curve = bend * min(1, bend/long.Slope/2)
		}
		for _, short := range l.rungs[:j] {
			if short.Change == nil || short.Slope == 0 {
				continue
			}
			ratio := short.times / long.times
			along := math.Copysign(ratio, dense.Dot(short.Move, long.Move))
			floats.AddScaledTo(gap, short.Change[:m], -along, long.Change[:m])
			// A bend that is no parabola's is noise that the level has missed.
			rough := max(0, short.Bend-ratio*ratio*long.Bend) / 2
			allowed := chance * max(short.noise, short.grain, rough, tread*long.Slope/long.times)
			long.curve = max(long.curve, beyond(l.own(gap), allowed)/ratio)
			long.grain = max(long.grain, beyond(2*rough/math.Sqrt(6), chance*short.blur)*long.gain())
		}
	}
}

// own returns the length of a change without most of its parts along the stronger ones. It overwrites the change.
func (l *ladder) own(change []float64) float64 {
	const most = 0.9
	for _, other := range l.stronger {
		length := dense.Norm(other)
		dense.AddScaled(change, -most*dense.Dot(change, other)/length/length, other)
	}
	return dense.Norm(change)
}

// overshoots reports whether r has left a curved valley, and so shows less than a change of the given length did.
// Such a move changes the residuals as the stronger ones do, and takes on their errors. Those and that change have the
// error doubt.
func (l *ladder) overshoots(r *rung, length, doubt float64) bool {
	const material = 0.3
	own, taken := slices.Clone(r.Change), 0.0
	for _, other := range l.stronger {
		own = own[:len(other)]
		share := dense.Dot(own, other) / dense.Dot(other, other)
		dense.AddScaled(own, -share, other)
		taken = math.Hypot(taken, share*doubt)
	}
	return taken > material*r.bound() && dense.Norm(own)/math.Hypot(r.bound(), taken) < length/doubt
}

// best returns the place of the rung with the least error. If none is of use, that is the longest that shows only noise.
func (l *ladder) best() (best int) {
	quiet := 0
	for j := range l.rungs {
		if l.rungs[j].share() < l.rungs[best].share() {
			best = j
		}
		if !l.rungs[j].tooLong() {
			quiet = j
		}
	}
	if l.rungs[best].share() > unseeing {
		return quiet
	}
	return best
}

// next returns the size to try next, or 0.
func (l *ladder) next() float64 {
	j := l.best()
	r := &l.rungs[j]
	between := func(other int) float64 {
		if ratio := l.rungs[other].times / r.times; max(ratio, 1/ratio) > 1.01*closest {
			return r.times * math.Sqrt(ratio)
		}
		return 0
	}
	longer := func() float64 {
		if j+1 < len(l.rungs) {
			return between(j + 1)
		}
		const worth = 1.5
		most := l.most
		if worth*r.times < l.safe || r.Bend > 2*math.Sqrt(6)*r.blur+sharpEnough*r.Slope {
			most = min(most, l.safe)
		}
		if times := min(most, r.times*min(leap, max(closest, 3*r.share()/sharpEnough))); times > worth*r.times {
			return times
		}
		return 0
	}
	shorter := func() float64 {
		switch {
		case j > 0:
			return between(j - 1)
		case r.share() > unseeing:
			return r.times / leap
		}
		return r.times / min(leap, max(closest, 2*math.Sqrt(r.share()/sharpEnough)))
	}
	var times float64
	switch {
	case r.share() <= sharpEnough:
	case r.tooLong():
		times = cmp.Or(shorter(), longer())
	default:
		times = longer()
	}
	const witness = 10 // times shorter at most, unless it has a clear change of its own
	if times == 0 && r.share() <= unseeing &&
		(j == 0 || r.times > witness*l.rungs[j-1].times && l.rungs[j-1].share() > 1.0/witness) {
		return r.times / closest
	}
	return times
}

package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/jacobian"
)

const (
	wide     = 0.03 // of each variable's size: the longest move on which to look for roughness
	disagree = 0.1  // of a change
)

// Rough reports whether it has found noise that close pairs miss: rounding, or ripples and jumps, as from an adaptive
// integrator. It shows as slopes that do not hold over longer moves. Unless stuck is set, the last differences must be
// those of the centre.
func (c *Confirmer) Rough(stuck bool) bool {
	f := c.Frame
	if c.Models.Noise.Declared {
		return false
	}
	// Differences that are not straight at any size have confirmed nothing.
	const crooked = 1e-3
	thorough := stuck ||
		c.scatter() > 0 && slices.ContainsFunc(c.fine, func(l jacobian.Line) bool { return l.Share() > crooked })
	if thorough && c.Listener.Hears(0) {
		return true
	}
	meter, sizes := &jacobian.Meter{Region: f.Region, At: f.At.Clone(), Evaluate: c.Evaluate}, c.sizes()
	if stuck {
		c.fine = meter.Axes(sizes)
	}
	noise := 0.0
	if thorough || !c.borneOut() {
		noise = c.roughness(meter, sizes, thorough)
	}
	if !stuck && (noise == 0 || noise <= rounding*c.Listener.terms()) {
		noise = max(noise, c.straying(meter, sizes, thorough))
	}
	// Even the rounding of doubles is noise where it has stopped a fit to data that scatter far more.
	if length := dense.Norm(f.At.R); stuck && c.scatter() > 0 && noise > rounding*length && noise < faint*length {
		c.Listener.set(noise)
	} else if noise == 0 || !c.Listener.Take(noise) {
		return false
	}
	c.Keep(nil)
	c.Listener.rippled = true
	return true
}

// roughness returns the length of the noise along a random line, or 0.
func (c *Confirmer) roughness(meter *jacobian.Meter, sizes []float64, thorough bool) float64 {
	f := c.Frame
	near, far, shares := make([]float64, f.N), make([]float64, f.N), make([]float64, f.N)
	for _, line := range c.fine {
		times := wide / dense.MaxAbs(floats.DivTo(shares, line.Move, sizes))
		side := math.Copysign(1/math.Sqrt(float64(f.N)), c.Rand.Float64()-0.5)
		dense.AddScaled(far, side*times, line.Move)
		// A variable far from 0 bends long before it has moved by a share of its size. But so does a ripple.
		if line.Share() <= straight {
			times = min(times, max(1e2, disagree/line.Share()))
		}
		dense.AddScaled(near, side*times, line.Move)
	}
	noise := c.closeIn(meter, near, thorough)
	if noise <= rounding*c.Listener.terms() && floats.Distance(near, far, 2) > dense.Norm(near) {
		return max(noise, c.closeIn(meter, far, thorough))
	}
	return noise
}

// closeIn returns the length of the noise that shorter and shorter parts of a move show, or 0. The share of curvature in
// a difference falls in step with the move, and a kink's stays. That of noise grows.
func (c *Confirmer) closeIn(meter *jacobian.Meter, move []float64, thorough bool) float64 {
	const shorter, mostRungs = 4.3, 9
	long := meter.Along(c.feasible(move), 1)
	least := long.Share()
	for rung := 0; rung < mostRungs && (thorough || rung < 2) && long.Change != nil; rung++ {
		short := meter.Along(long.Move, 1/shorter)
		if short.Change == nil {
			break
		}
		if least < 3*disagree && short.Share() > 2*least && (thorough || short.Share() > disagree/10) {
			// A move within one step of rounding has no bend, but lacks its change.
			lacks := long.Slope/shorter - short.Slope
			return max(short.Bend, min(long.Bend, max(3*short.Bend, lacks))) / math.Sqrt(6)
		}
		long, least = short, min(least, short.Share())
	}
	return 0
}

// straying returns by how much the residuals stray from the last differences over a move as long as the error bars, or
// 0 if curvature explains that. The bars are only as good as the slopes are there. If searched is set, a thorough
// search for roughness has found none.
func (c *Confirmer) straying(meter *jacobian.Meter, sizes []float64, searched bool) float64 {
	const shorter, blurred = 3.3, 30
	f, m := c.Frame, len(c.Frame.At.R)
	if m <= f.N || dense.Norm(f.At.R) <= rounding*c.Listener.terms() { // there are no error bars to speak of
		return 0
	}
	l := meter.Gather(c.fine)
	if l == nil {
		return 0
	}
	l, lengths := jacobian.Principal(l)
	// Rounding that is faint along the axes may still hide their weakest combination.
	if last := f.N - 1; !searched && lengths[last] < blurred*l.Errors[last] {
		if noise := c.roughness(meter, sizes, true); noise > rounding*c.Listener.terms() {
			return noise
		}
	}
	spread := dense.Norm(f.At.R) / math.Sqrt(float64(m-f.N))
	move, expected, shares := make([]float64, f.N), make([]float64, m), make([]float64, f.N)
	var inverse, moves dense.Matrix
	for k, length := range lengths {
		times := min(spread/length, 3*wide/dense.MaxAbs(floats.DivTo(shares, l.Moves.Row(k), sizes)))
		if length > blurred*l.Errors[k] && times > 1 {
			dense.AddScaled(move, math.Copysign(times, c.Rand.Float64()-0.5), l.Moves.Row(k))
		}
	}
	if moves.Transpose(&l.Moves); dense.MaxAbs(move) == 0 || !inverse.Inverse(&moves, f.Metric.Tick) {
		return 0
	}
	// miss returns how far a change over a move is from the expected one, and how long that is.
	miss := func(move, change []float64) (gap, length float64) {
		inverse.MulVec(shares, move)
		clear(expected)
		for k, share := range shares {
			dense.AddScaled(expected, share, l.Changes.Row(k)[:m])
		}
		return floats.Distance(change[:m], expected, 2), dense.Norm(expected)
	}
	move = c.feasible(move)
	long := meter.Along(move, 1)
	if long.Change == nil {
		return 0
	}
	gap, length := miss(long.Move, long.Change)
	if gap <= disagree*length {
		return 0
	}
	short := meter.Along(long.Move, 1/shorter)
	if short.Change == nil {
		return 0
	}
	// Curvature's part in a central difference falls with the cube of the move.
	if near, _ := miss(short.Move, short.Change); near > gap/shorter/shorter {
		return max(gap, near)
	}
	return 0
}

// feasible returns about the nearest move to the given one that keeps the centre feasible.
func (c *Confirmer) feasible(move []float64) []float64 {
	f := c.Frame
	to := floats.AddTo(make([]float64, f.N), f.At.Y, move)
	f.Region.Restore(to)
	return floats.SubTo(to, to, f.At.Y)
}

// borneOut reports whether the last differences foretell the residuals at some point far beyond them.
func (c *Confirmer) borneOut() bool {
	const beyond, miss = 1e-3, 0.1 // of the sizes, and of the change
	f, pool, sizes := c.Frame, c.Models.Points, c.sizes()
	var moves, inverse dense.Matrix
	moves.Reset(f.N, f.N)
	for k, line := range c.fine {
		if line.Change == nil {
			return true
		}
		for i, v := range line.Move {
			moves.Row(i)[k] = v
		}
	}
	if !inverse.Inverse(&moves, f.Metric.Tick) {
		return true
	}
	offset, along, left := make([]float64, f.N), make([]float64, f.N), make([]float64, len(f.At.R))
	for i := pool.Len() - 1; i >= 0; i-- {
		if floats.SubTo(offset, pool.Y.Row(i), f.At.Y); dense.MaxAbs(floats.DivTo(along, offset, sizes)) < beyond {
			continue
		}
		inverse.MulVec(along, offset)
		change, parts := dense.Norm(floats.SubTo(left, pool.R[i], f.At.R)), 0.0
		for k, line := range c.fine {
			dense.AddScaled(left, -along[k], line.Change[:len(left)])
			parts += math.Abs(along[k]) * line.Slope
		}
		// A move along which the slopes cancel, as along the trough of a ripple, says nothing of their size.
		if dense.Norm(left) <= miss*change && change >= 2*miss*parts {
			return true
		}
	}
	return false
}

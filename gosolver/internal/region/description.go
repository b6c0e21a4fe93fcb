package region

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	onFaceTol = 1e-10 // a unit generator whose product with a unit normal is below this lies in the face
	// A degenerate cone can have exponentially many rays. A poll is of no use with more than a few for each variable.
	raysPerVariable, spareRays = 4, 64
)

// description finds the generators of a cone by the double description method (Fukuda and Prodon, 1996), starting from
// the whole space and cutting it by one half-space after another.
type description struct {
	lines, rays dense.Matrix
	tight       []uint64 // for each ray, a set of bits: the faces so far that it lies in
	words       int      // in one such set
	faces       int
	partial     bool

	nextRays           dense.Matrix
	nextTight, common  []uint64
	rates, combination []float64
}

func (d *description) reset(n, faces int) {
	d.lines.Reset(n, n).AddDiagonal(1)
	d.rays.Reset(0, n)
	d.tight, d.words, d.faces, d.partial = d.tight[:0], faces/64+1, 0, false
	d.common, d.combination = slices.Grow(d.common[:0], d.words)[:d.words], dense.Zeros(d.combination, n)
}

func (d *description) tightAt(ray int) []uint64 { return d.tight[ray*d.words:][:d.words] }

func include(set []uint64, face int) { set[face/64] |= 1 << (face % 64) }

// cut intersects the cone with the half-space a d <= 0.
func (d *description) cut(a []float64) {
	d.rates = dense.Zeros(d.rates, d.lines.Rows)
	if d.lines.MulVec(d.rates, a); dense.Norm(d.rates) > onFaceTol {
		d.breakLine(a)
	} else if d.partial || !d.cutRays(a) {
		d.partial = true
		return
	}
	d.faces++
}

// breakLine handles a normal that is independent of the earlier ones, which gives Proposition A.1 of Gratton et al.:
// the one line that crosses the face becomes a ray, and the other rays slide along it into the face.
func (d *description) breakLine(a []float64) {
	last := d.lines.Rows - 1
	d.rates[last] += math.Copysign(dense.Norm(d.rates), d.rates[last])
	d.lines.MulTransVec(d.combination, d.rates)
	d.lines.AddOuter(-2/dense.Dot(d.rates, d.rates), d.rates, d.combination)
	line := d.lines.Row(last)
	rate := dense.Dot(a, line)
	for k := range d.rays.Rows {
		ray := d.rays.Row(k)
		dense.AddScaled(ray, -dense.Dot(a, ray)/rate, line)
		dense.Normalize(ray)
		include(d.tightAt(k), d.faces)
	}
	floats.Scale(-math.Copysign(1, rate), d.rays.Append(line))
	d.lines.Truncate(last)
	clear(d.common)
	for face := range d.faces {
		include(d.common, face)
	}
	d.tight = append(d.tight, d.common...)
}

// cutRays drops the rays outside the half-space, and adds one where each edge from such a ray crosses the face.
// It changes nothing and reports false if that gives too many.
func (d *description) cutRays(a []float64) bool {
	d.rates = dense.Zeros(d.rates, d.rays.Rows)
	d.rays.MulVec(d.rates, a)
	d.nextRays.Reset(0, len(a))
	d.nextTight = d.nextTight[:0]
	for out, rate := range d.rates {
		if rate <= onFaceTol {
			d.keep(d.rays.Row(out), d.tightAt(out), rate >= -onFaceTol)
			continue
		}
		for in, other := range d.rates {
			if other < -onFaceTol && d.adjacent(out, in) {
				floats.ScaleTo(d.combination, rate, d.rays.Row(in))
				dense.AddScaled(d.combination, -other, d.rays.Row(out))
				dense.Normalize(d.combination)
				d.keep(d.combination, d.common, true)
			}
		}
		if d.nextRays.Rows > raysPerVariable*len(a)+spareRays {
			return false
		}
	}
	d.rays, d.nextRays, d.tight, d.nextTight = d.nextRays, d.rays, d.nextTight, d.tight
	return true
}

func (d *description) keep(ray []float64, tight []uint64, inFace bool) {
	d.nextRays.Append(ray)
	if d.nextTight = append(d.nextTight, tight...); inFace {
		include(d.nextTight[len(d.nextTight)-d.words:], d.faces)
	}
}

// adjacent reports whether two rays span an edge: no third ray lies in all their common faces, which it leaves in
// common.
func (d *description) adjacent(a, b int) bool {
	count := 0
	for w := range d.common {
		d.common[w] = d.tightAt(a)[w] & d.tightAt(b)[w]
		count += bits.OnesCount64(d.common[w])
	}
	if count < d.rays.Cols-d.lines.Rows-2 {
		return false
	}
	for k := range d.rays.Rows {
		if k != a && k != b && slices.EqualFunc(d.common, d.tightAt(k), func(c, t uint64) bool { return c&^t == 0 }) {
			return false
		}
	}
	return true
}

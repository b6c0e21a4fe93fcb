package step

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/region"
)

// Basis is a positive spanning set for a deterministic poll. The zero value gives the coordinate directions.
type Basis struct {
	Conforming bool // take the generators of the tangent cone, and the way to the nearby faces
	Dense      bool // reflect the axes anew for each poll, as OrthoMADS does (Abramson et al., 2009)
	Minimal    bool // span a subspace by n + 1 directions, not by 2 n

	cone    region.Cone
	outward bool
	mirror  []float64
	primes  []int
	polls   int
	line    []float64
}

// Build chooses the directions for a poll at the distance alpha.
func (b *Basis) Build(w *Walk, alpha float64) {
	const near = 1e-3 // a wider reach would block moves toward faces that are merely in sight
	radius := math.Inf(-1)
	if b.Conforming {
		radius = min(near, alpha)
	}
	b.cone.Build(w.Region, w.Y, w.Step, radius)
	b.outward, b.line = dense.Normalize(b.cone.Outward) > 0, dense.Zeros(b.line, len(w.Y))
	if b.mirror = b.mirror[:0]; b.Dense || b.cone.Partial() {
		b.nextHalton(len(w.Y))
	}
}

// nextHalton sets mirror to the direction of the next point of Halton's sequence, seen from the centre of its cube.
func (b *Basis) nextHalton(n int) {
	for p := 2; len(b.primes) < n; p++ {
		if !slices.ContainsFunc(b.primes, func(q int) bool { return p%q == 0 }) {
			b.primes = append(b.primes, p)
		}
	}
	for _, base := range b.primes {
		u, digit := 0.0, 1.0
		// The points before the largest base are correlated across coordinates.
		for index := b.primes[n-1] + b.polls; index > 0; index /= base {
			digit /= float64(base)
			u += digit * float64(index%base)
		}
		b.mirror = append(b.mirror, 2*u-1)
	}
	dense.Normalize(b.mirror)
	b.polls++
}

// spanning returns the number of directions for the cone's subspace.
func (b *Basis) spanning() int {
	if b.Minimal && b.cone.Lines() > 0 {
		return b.cone.Lines() + 1
	}
	return 2 * b.cone.Lines()
}

// Len implements Directions.
func (b *Basis) Len() int {
	if b.outward {
		return b.spanning() + b.cone.Rays() + 1
	}
	return b.spanning() + b.cone.Rays()
}

// At implements Directions. The order is that of the columns of [I, -I].
func (b *Basis) At(dst []float64, k int) {
	switch lines, ray := b.cone.Lines(), k-b.spanning(); {
	case ray == b.cone.Rays():
		copy(dst, b.cone.Outward)
	case ray >= 0:
		b.cone.At(dst, 2*lines+ray)
	case k < lines || !b.Minimal:
		b.cone.At(dst, 2*(k%lines)+k/lines)
	default:
		clear(dst)
		for j := range lines {
			b.cone.At(b.line, 2*j)
			floats.Sub(dst, b.line)
		}
		dense.Normalize(dst)
	}
	if len(b.mirror) > 0 {
		dense.AddScaled(dst, -2*dense.Dot(b.mirror, dst), b.mirror)
	}
}

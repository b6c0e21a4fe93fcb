package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The sizes cover every strip and remainder, and the rows have gaps between them that must not be touched.
func TestFastLoopsRoundAsThePlainOnesDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 70 {
		for rows := range 10 {
			stride := n + 3
			block, v, weights := random(rng, rows, stride).Data, random(rng, 1, n).Data, random(rng, 1, rows).Data
			if rows > 2 {
				weights[1] = 0
			}
			same := func(name string, start []float64, fast, plain func(dst []float64)) {
				t.Helper()
				got, want := append(slices.Clone(start), 7), append(slices.Clone(start), 7)
				fast(got[:len(start)])
				if plain(want[:len(start)]); !slices.Equal(got, want) {
					t.Fatalf("%s of %d rows of %d gives\n%v, want\n%v", name, rows, n, got, want)
				}
			}
			same("dots", weights, func(dst []float64) { dots(dst, block, stride, v) },
				func(dst []float64) { plainDots(dst, block, stride, v) })
			same("gather", v, func(dst []float64) { gather(dst, block, stride, weights, 0.3) },
				func(dst []float64) { plainGather(dst, block, stride, weights, 0.3) })
			same("scatter", block, func(dst []float64) { scatter(v, dst, stride, weights, 0.3) },
				func(dst []float64) { plainScatter(v, dst, stride, weights, 0.3) })
			same("weigh", block, func(dst []float64) { weigh(dst, block, n, weights) },
				func(dst []float64) { plainWeigh(dst, block, n, weights) })
			same("rotate", v, func(dst []float64) { rotate(dst[:n/2], dst[n/2:], 0.6, 0.8) },
				func(dst []float64) { plainRotate(dst[:n/2], dst[n/2:], 0.6, 0.8) })
			lower, sides := random(rng, n, stride).Data, random(rng, rows, n).Data
			same("forward", sides, func(dst []float64) { forward(dst, n, lower, stride) },
				func(dst []float64) { plainForward(dst, n, lower, stride) })
			same("backward", sides, func(dst []float64) { backward(dst, n, lower, stride) },
				func(dst []float64) { plainBackward(dst, n, lower, stride) })
			if n > 0 && rows > 0 {
				p := product{a: random(rng, 4, rows).Data, b: block, rows: 1 + n%7%4, cols: n, depth: rows,
					cStride: stride, bStride: stride, aDown: rows, aRight: 1, sign: float64(1 - rows%2*2)}
				same("multiply", random(rng, 4, stride).Data, func(dst []float64) { p.c = dst; multiply(&p) },
					func(dst []float64) { p.c = dst; plainMultiply(&p) })
			}
		}
	}
}

// The sizes lie on both sides of smallFactor, and the rows have gaps between them that must not be touched.
func TestCholeskyRoundsAsThePlainOneDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range smallFactor + 10 {
		for _, last := range []float64{100, 0, -1, math.NaN()} {
			got := random(rng, n, n+3)
			got.AddDiagonal(100)
			if got.Mirror(); n > 0 {
				got.Row(n - 1)[n-1] = last
			}
			want := slices.Clone(got.Data)
			factored := plainCholesky(want, n+3, n)
			if factored != (n == 0 || last > 0) || got.Cholesky() != factored {
				t.Fatalf("size %d with %g last: the wrong verdict", n, last)
			}
			if factored && !slices.Equal(got.Data, want) {
				t.Fatalf("size %d gives\n%v, want\n%v", n, got.Data, want)
			}
		}
	}
}

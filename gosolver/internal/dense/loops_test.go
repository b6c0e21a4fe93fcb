package dense

import (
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
			if n > 0 && rows > 0 {
				p := product{a: random(rng, 4, rows).Data, b: block, rows: 1 + n%7%4, cols: n, depth: rows,
					cStride: stride, bStride: stride, aDown: rows, aRight: 1, sign: float64(1 - rows%2*2)}
				same("multiply", random(rng, 4, stride).Data, func(dst []float64) { p.c = dst; multiply(&p) },
					func(dst []float64) { p.c = dst; plainMultiply(&p) })
			}
		}
	}
}

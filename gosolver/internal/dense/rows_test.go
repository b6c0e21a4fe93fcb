package dense

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func normalMatrix(rng *rand.Rand, rows, cols int) *Matrix {
	m := new(Matrix).Reset(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func TestRowsSolvedTogetherAreThoseSolvedAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 15 {
		l, alone := normalMatrix(rng, n, n), normalMatrix(rng, 3, n)
		var together Matrix
		together.Copy(alone)
		l.SolveLowerRows(&together)
		l.SolveLowerTransRows(&together)
		for i := range alone.Rows {
			l.SolveLower(alone.Row(i))
			l.SolveLowerTrans(alone.Row(i))
		}
		if !slices.Equal(together.Data, alone.Data) {
			t.Errorf("size %d: got %v, want %v", n, together.Data, alone.Data)
		}
	}
}

func TestMulWideIsMul(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, shape := range [][2]int{{0, 600}, {7, 3}, {7, 512}, {100, 1100}} {
		a, b := normalMatrix(rng, 5, shape[0]), normalMatrix(rng, shape[0], shape[1])
		var got, want Matrix
		got.MulWide(a, b)
		if want.Mul(a, b); !slices.Equal(got.Data, want.Data) {
			t.Errorf("the products differ for the shape %v", shape)
		}
	}
}

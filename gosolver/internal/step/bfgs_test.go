package step

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

func TestBFGSAgreesWithTheTextbookFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 8; n++ {
		var b BFGS
		b.Reset(n, func(int) float64 { return 1 })
		want, s, y, bs := dense.Identity(n), make([]float64, n), make([]float64, n), make([]float64, n)
		for range 20 {
			dense.RandomUnit(s, rng)
			dense.RandomUnit(y, rng)
			dense.AddScaled(y, 1.5, s)
			b.Update(s, y)
			want.MulVec(bs, s)
			want.AddOuter(-1/dense.Dot(s, bs), bs, bs)
			want.AddOuter(1/dense.Dot(s, y), y, y)

			dense.RandomUnit(y, rng)
			b.Direction(s, y)
			if want.MulVec(bs, s); dense.Norm(floats.AddTo(bs, bs, y)) > 1e-10 {
				t.Fatalf("n = %d: B d + g = %v", n, bs)
			}
		}
	}
}

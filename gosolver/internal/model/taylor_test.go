package model

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

func TestTaylorFindsSlopesFromFewPointsAndCurvatureFromMore(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		points       int
		bend, length float64
	}{{2, 0, 1e4}, {20, 1, 30}} {
		var k Taylor
		k.Points.Reset(0, 2)
		k.Variables.Copy(dense.Identity(2))
		var values []float64
		for range c.points {
			u := k.Points.Append([]float64{rng.NormFloat64(), rng.NormFloat64()})
			values, k.Variances = append(values, 2*u[0]-u[1]+c.bend*u[0]*u[1]), append(k.Variances, 0)
		}
		if k.Prepare(); !k.Factor(c.length) {
			t.Fatal("no factor")
		}
		var slopes, h dense.Matrix
		u, w, gradient := []float64{0.5, 0.25}, make([]float64, c.points), make([]float64, 2)
		k.Weights(w, u)
		k.Slopes(&slopes, u)
		slopes.MulVec(gradient, values)
		value := dense.Dot(w, values)
		k.Solve(values)
		k.AddCurvature(h.Reset(2, 2), values, u)
		got := []float64{value, gradient[0], gradient[1], h.Row(0)[0], h.Row(1)[0]}
		if want := []float64{0.75 + c.bend/8, 2 + c.bend/4, -1 + c.bend/2, 0, c.bend}; !floats.EqualApprox(got, want,
			1e-3) {
			t.Errorf("%d points: got %v, want %v", c.points, got, want)
		}
	}
}

func TestTaylorRemembersNothingThatIsOutOfDate(t *testing.T) {
	weights := func(k *Taylor, length float64) []float64 {
		w := make([]float64, 3)
		k.Factor(length)
		k.Weights(w, []float64{0.5})
		return w
	}
	prepare := func(k *Taylor, last float64) *Taylor {
		k.Points, k.Variances = dense.Matrix{Rows: 3, Cols: 1, Data: []float64{-1, 1, last}}, make([]float64, 3)
		k.Variables.Copy(dense.Identity(1))
		k.Prepare()
		return k
	}
	var used Taylor
	for _, last := range []float64{2, 3} {
		prepare(&used, last)
		for _, length := range []float64{2, 4, 2, 2, 8, 4, 2} {
			if got, want := weights(&used, length), weights(prepare(new(Taylor), last), length); !floats.Equal(got, want) {
				t.Errorf("point %v, length %v: got %v, want %v", last, length, got, want)
			}
		}
	}
}

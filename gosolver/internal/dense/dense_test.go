package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func random(rng *rand.Rand, rows, cols int) *Matrix {
	m := new(Matrix).Reset(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func view(m *Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

func expect(t *testing.T, what string, got *Matrix, factors ...mat.Matrix) {
	t.Helper()
	var want mat.Dense
	if want.Product(factors...); !mat.EqualApprox(view(got), &want, 1e-9) {
		t.Fatalf("%s is\n%v, want\n%v", what, mat.Formatted(view(got)), mat.Formatted(&want))
	}
}

// forSizes covers every remainder of the blocks of four rows, and several panels and bands.
func forSizes(test func(rng *rand.Rand, n int, identity *Matrix)) {
	for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 37, 101} {
		test(rand.New(rand.NewPCG(1, uint64(n))), n, Identity(n))
	}
}

func TestProductsAgreeWithGonum(t *testing.T) {
	forSizes(func(rng *rand.Rand, n int, _ *Matrix) {
		a, b, v := random(rng, n+1, n), random(rng, n, n), random(rng, 1, n)
		var m Matrix
		m.Mul(a, b)
		expect(t, "Mul", &m, view(a), view(b))
		m.MulTrans(a, b)
		expect(t, "MulTrans", &m, view(a), view(b).T())
		expect(t, "Form", &Matrix{1, 1, []float64{b.Form(v.Data)}}, view(v), view(b), view(v).T())
	})
}

func TestFactorizationsGiveTheMatrixBack(t *testing.T) {
	forSizes(func(rng *rand.Rand, n int, identity *Matrix) {
		root, v := random(rng, n, 2*n), random(rng, n, 1)
		var a, factor, inverse Matrix
		a.MulTrans(root, root)

		if factor.Copy(&a); !inverse.Inverse(&factor, func() {}) {
			t.Fatal("no inverse")
		}
		expect(t, "the identity", identity, view(&inverse), view(&a))

		var solution Matrix
		solution.Copy(v)
		if factor.Copy(&a); !factor.Cholesky() {
			t.Fatal("no Cholesky factor")
		}
		factor.SolveLower(solution.Data)
		factor.SolveLowerTrans(solution.Data)
		expect(t, "the right-hand side", v, view(&a), view(&solution))

		var e Eigen
		e.Factor(&a)
		expect(t, "the matrix", &a, view(&e.Vectors).T(), mat.NewDiagDense(n, e.Values), view(&e.Vectors))
	})
}

func TestComplementCompletesABasis(t *testing.T) {
	forSizes(func(rng *rand.Rand, n int, identity *Matrix) {
		var q, rest Matrix
		for q.Reset(0, n); q.Rows < n/2; {
			v := random(rng, 1, n).Data
			q.Orthogonalize(v, nil)
			Normalize(q.Append(v))
		}
		rest.Complement(&q, nil)
		whole := Matrix{n, n, append(q.Data, rest.Data...)}
		expect(t, "the identity", identity, view(&whole), view(&whole).T())
	})
}

func TestBadMatricesAreReported(t *testing.T) {
	singular := func() *Matrix { return &Matrix{2, 2, []float64{1, 2, 2, 4}} }
	var e Eigen
	notANumber := &Matrix{1, 1, []float64{math.NaN()}}
	if singular().Cholesky() || new(Matrix).Inverse(singular(), func() {}) || e.Factor(notANumber) {
		t.Error("a factorization that does not exist was reported as found")
	}
}

func TestNormSurvivesExtremeUnits(t *testing.T) {
	for _, unit := range []float64{1e-300, 1, 1e300} {
		if got := Norm(floats.ScaleTo(make([]float64, 2), unit, []float64{3, 4})); math.Abs(got/unit-5) > 1e-14 {
			t.Errorf("the norm in units of %g is %g", unit, got)
		}
	}
}

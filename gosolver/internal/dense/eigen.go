package dense

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Eigen is the spectral decomposition of a symmetric matrix. The zero value is ready for Factor.
type Eigen struct {
	Values  []float64 // ascending
	Vectors Matrix    // one in each row

	columns Matrix
	work    []float64
}

// Factor decomposes a. If a is not finite, it decomposes the zero matrix instead and returns false.
func (e *Eigen) Factor(a *Matrix) bool {
	n := a.Rows
	e.Values, e.work = Zeros(e.Values, n), Zeros(e.work, 3*n+1)
	e.columns.Copy(a)
	symmetric := blas64.Symmetric{N: n, Stride: max(1, n), Data: e.columns.Data, Uplo: blas.Lower}
	if !Finite(a.Data...) || !lapack64.Syev(lapack.EVCompute, symmetric, e.Values, e.work, len(e.work)) {
		clear(e.Values)
		e.Vectors.Reset(n, n).AddDiagonal(1)
		return false
	}
	e.Vectors.Transpose(&e.columns)
	return true
}

package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"gosolver/gosolver/internal/dense"
)

// factor is a thin factorization N = L Q of the active normals, updated as rows come and go.
type factor struct {
	q, l        dense.Matrix // orthonormal rows; lower triangular, in rows as long as q's
	lengths     []float64    // of the normals
	parts, rest []float64    // the last normal split: its coordinates in q, and what is orthogonal to q
}

func (f *factor) reset(n int) {
	f.q.Reset(0, n)
	f.l.Reset(0, n)
	f.lengths = f.lengths[:0]
}

// split divides a into parts and rest, and returns the length of the rest.
func (f *factor) split(a []float64) float64 {
	f.parts, f.rest = dense.Zeros(f.parts, f.q.Rows), append(f.rest[:0], a...)
	length := f.q.Orthogonalize(f.rest, f.parts)
	if f.q.Rows == f.q.Cols {
		return 0
	}
	return length
}

// push appends the normal that was split last.
func (f *factor) push() {
	f.l.Append(f.parts)[len(f.parts)] = dense.Normalize(f.q.Append(f.rest))
	f.lengths = append(f.lengths, dense.Norm(f.l.Row(len(f.parts))[:len(f.parts)+1]))
}

// remove deletes normal k and restores the triangle by rotations.
func (f *factor) remove(k int) {
	n, last := f.l.Cols, f.l.Rows-1
	copy(f.l.Data[k*n:], f.l.Data[(k+1)*n:])
	f.l.Truncate(last)
	f.lengths = slices.Delete(f.lengths, k, k+1)
	for j := k; j < last; j++ {
		a, b := f.l.Row(j)[j], f.l.Row(j)[j+1]
		c, s := a/math.Hypot(a, b), b/math.Hypot(a, b)
		for i := j; i < last; i++ {
			row := f.l.Row(i)
			row[j], row[j+1] = c*row[j]+s*row[j+1], c*row[j+1]-s*row[j]
		}
		blas64.Implementation().Drot(n, f.q.Row(j), 1, f.q.Row(j+1), 1, c, s)
	}
	f.q.Truncate(last)
}

// solveTrans overwrites the active rows' residuals v with the coordinates in q of the shortest move that has them.
func (f *factor) solveTrans(v []float64) { f.l.SolveLower(v) }

// solve overwrites coordinates v in q with the weights of the active normals that give the same vector.
func (f *factor) solve(v []float64) { f.l.SolveLowerTrans(v) }

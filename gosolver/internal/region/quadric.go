package region

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Quadric describes set k around y, if it is a ball or an ellipsoid. The points y + axes'u of the set are those with
// value + gradient'u + u'hessian u/2 <= 0. It reports false, and sets nothing, for another kind of set.
func (r *Region) Quadric(
	gradient []float64, hessian *dense.Matrix, k int, y []float64, axes *dense.Matrix,
) (value float64, ok bool) {
	e, ok := r.Sets[k].(*Ellipsoid)
	if !ok {
		return 0, false
	}
	for i := range axes.Rows {
		r.Direction(r.x, axes.Row(i))
		e.apply(r.near, r.x)
		r.Reduce(r.tmp, r.near)
		axes.MulVec(hessian.Row(i), r.tmp)
	}
	r.space.expand(r.x, y)
	e.apply(r.near, floats.SubTo(r.x, r.x, e.center))
	r.Reduce(r.tmp, r.near)
	axes.MulVec(gradient, r.tmp)
	return (dense.Dot(r.near, r.x) - 1) / 2, true
}

// apply sets dst to M v.
func (e *Ellipsoid) apply(dst, v []float64) {
	if e.matrix != nil {
		e.matrix.MulVec(dst, v)
		return
	}
	for i, vi := range v {
		dst[i] = vi / e.radius / e.radius
	}
}

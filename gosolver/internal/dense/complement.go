package dense

import "math"

// Complement sets the rows of m to an orthonormal basis of what is orthogonal to the rows of q, which are orthonormal.
// It calls tick, if not nil, once for each row of q.
func (m *Matrix) Complement(q *Matrix, tick func()) {
	n := q.Cols
	m.Reset(n+2, n).AddDiagonal(1)
	reflector, image := m.Row(n), m.Row(n+1) // scratch space that m keeps
	m.Truncate(n)
	for k := range q.Rows {
		if tick != nil {
			tick()
		}
		// Reflect the basis so that one of its rows becomes row k of q, then drop that row.
		v := reflector[:m.Rows]
		m.MulVec(v, q.Row(k))
		pivot := 0
		for i := range v {
			if math.Abs(v[i]) > math.Abs(v[pivot]) {
				pivot = i
			}
		}
		v[pivot] += math.Copysign(Norm(v), v[pivot])
		m.MulTransVec(image, v)
		m.AddOuter(-2/Dot(v, v), v, image)
		copy(m.Data[pivot*n:], m.Data[(pivot+1)*n:])
		m.Truncate(m.Rows - 1)
	}
}

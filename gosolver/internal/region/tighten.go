package region

import (
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

// tighten looks for inequalities that leave no room between them, such as x + y <= 0 with x, y >= 0, and returns them
// as equalities. They are the faces through the start that contradict a move strictly inside all of them.
func (r *Region) tighten(x0 []float64) (equalities []Row) {
	if len(r.B) == 0 {
		return nil
	}
	y, zero := make([]float64, r.Dim), make([]float64, r.Dim)
	r.Reduce(y, r.Start)
	dust := sameTol * sameTol * dense.MaxAbs(x0) // what a projection leaves of a coordinate that should be 0
	for face := range r.FaceCount() {
		dust = max(dust, -10*r.Slack(face, y)) // the start may be feasible only to the tolerance
	}
	var faces []int
	inward := qp.Polyhedron{Tick: r.tick}
	inward.Reset(r.Dim)
	for face := range r.FaceCount() {
		if slack := r.Slack(face, y); slack <= dust+sameTol*dense.MaxAbs(r.Start) {
			// It must be rounding in the row's own terms, or a narrow range beside a large variable would be lost.
			r.Normal(r.tmp, face)
			if r.Direction(r.x, r.tmp); slack <= dust+sameTol*dense.AbsDot(r.x, r.Start) {
				inward.Add(r.tmp, -1)
				faces = append(faces, face)
			}
		}
	}
	if inward.Nearest(y, zero) != qp.Empty {
		return nil
	}
	for _, i := range inward.Conflict {
		a := make([]float64, len(r.Start))
		r.Direction(a, inward.A.Row(i))
		limit := r.Slack(faces[i], zero) + dense.Dot(a, r.space.origin)
		equalities = append(equalities, Row{a, limit, limit})
	}
	return equalities
}

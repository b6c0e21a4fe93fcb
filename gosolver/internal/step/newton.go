package step

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

// Newton finds the feasible move that minimizes a quasi-Newton model. That is the projection of the quasi-Newton step
// in the model's own metric: unlike the Euclidean one, it always descends. The zero value is ready to use.
type Newton struct {
	walk       *Walk
	hessian    *BFGS
	polyhedron qp.Polyhedron // the faces met so far, in the coordinates z = L d
	faces      []int         // which each of its rows is; -1 for a cut of a convex set
	active     []int
	added      []bool
	box        boxDescent

	target, z, end, move, normal []float64
}

// Direction sets d to the move from w.Y, for the gradient g. It is zero if none that descends is found.
func (q *Newton) Direction(d []float64, w *Walk, hessian *BFGS, g []float64) {
	if w.Region.Free() {
		hessian.Direction(d, g)
		return
	}
	if w.Region.Box() && len(d) > largeBox {
		q.box.minimize(d, w, hessian, g)
		return
	}
	// Cuts close in on a curved boundary slowly, so it is enough to reach most of the decrease that they still allow.
	const enough = 0.95
	q.begin(w, hessian, g)
	clear(d)
	best := 0.0
	for range 50 + 5*len(d) {
		if q.polyhedron.Nearest(q.z, q.target) != qp.Solved {
			break
		}
		copy(q.move, q.z)
		hessian.l.SolveLower(q.move)
		if floats.AddTo(q.end, w.Y, q.move); q.addCrossed() {
			continue
		}
		bound, cut := hessian.model(g, q.move), q.addCuts()
		if w.Region.Restore(q.end) {
			if value := hessian.model(g, floats.SubTo(q.move, q.end, w.Y)); value < best {
				best = value
				copy(d, q.move)
			}
		}
		if !cut || best <= enough*bound {
			break
		}
	}
}

// begin starts from the faces that were active at the last solution.
func (q *Newton) begin(w *Walk, hessian *BFGS, g []float64) {
	n := len(g)
	if q.walk == nil {
		q.added, q.polyhedron.Tick = make([]bool, w.Region.FaceCount()), w.Tick
		q.target, q.z, q.end = make([]float64, n), make([]float64, n), make([]float64, n)
		q.move, q.normal = make([]float64, n), make([]float64, n)
	}
	q.walk, q.hessian, q.active = w, hessian, q.active[:0]
	hessian.l.SolveLowerTrans(floats.ScaleTo(q.target, -1, g))
	for _, row := range q.polyhedron.Active {
		if q.faces[row] >= 0 {
			q.active = append(q.active, q.faces[row])
		}
	}
	q.polyhedron.Reset(n)
	q.polyhedron.Active, q.faces = q.polyhedron.Active[:0], q.faces[:0]
	clear(q.added)
	for row, face := range q.active {
		q.addFace(face)
		q.polyhedron.Active = append(q.polyhedron.Active, row)
	}
}

// addCrossed adds the new bounds and rows that the end of the move lies beyond, and reports whether there were any.
func (q *Newton) addCrossed() bool {
	before := len(q.faces)
	for face, added := range q.added {
		if !added && q.walk.Region.Slack(face, q.end) < 0 {
			q.addFace(face)
		}
	}
	return len(q.faces) > before
}

func (q *Newton) addFace(face int) {
	q.added[face] = true
	q.walk.Region.Normal(q.normal, face)
	q.add(face, q.walk.Region.Slack(face, q.walk.Y))
}

// addCuts is addCrossed for the convex sets.
func (q *Newton) addCuts() bool {
	before := len(q.faces)
	for set := range q.walk.Region.Sets {
		if slack, ok := q.walk.Region.Cut(q.normal, set, q.end); ok && slack < 0 {
			q.add(-1, slack+dense.Dot(q.normal, q.move))
		}
	}
	return len(q.faces) > before
}

func (q *Newton) add(face int, slack float64) {
	q.walk.Tick()
	q.hessian.l.SolveLowerTrans(q.normal)
	length := dense.Normalize(q.normal)
	q.polyhedron.Add(q.normal, math.Max(slack, 0)/length)
	q.faces = append(q.faces, face)
}

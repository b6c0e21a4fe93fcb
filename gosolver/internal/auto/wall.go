package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

const (
	wallReach  = 4.0
	wallPoints = 10.0
	wallCurve  = 1e-3
	wallSide   = 0.0
)

// wall is a plane between the failed points near the centre and the others.
type wall struct {
	failures      pool
	program       qp.Polyhedron
	plane, origin []float64
	slack         float64
	known         bool
}

// locateWall fits the plane of widest margin.
func (s *search) locateWall() {
	w, n := &s.wall, s.n
	w.known = false
	if w.failures.y.Rows == 0 {
		return
	}
	count := int(wallPoints) * (n + 1)
	w.failures.look(s.at.Y, &s.metric, 2*count)
	if w.failures.distances[w.failures.order[0]] > wallReach {
		return
	}
	for ; count >= 1 && !w.known; count /= 2 {
		w.program.Reset(n + 1)
		for k, p := range []*pool{&s.pool, &w.failures} {
			sign := float64(1 - 2*k)
			for _, i := range p.order[:min(count, len(p.order))] {
				row := w.program.Add(p.u.Row(i), -1)
				row[n] = -100
				floats.Scale(sign, row)
			}
		}
		w.plane, w.origin = dense.Zeros(w.plane, n+1), dense.Zeros(w.origin, n+1)
		w.known = w.program.Nearest(w.plane, w.origin) == qp.Solved
	}
	w.slack = max(0, 100*w.plane[n]+wallSide)
}

func (s *search) addWall() {
	if s.wall.known {
		s.rows.add(s.wall.plane[:s.n], s.wall.slack, math.Inf(1))
	}
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

const (
	wallReach  = 4.0   // a failure further away than this shows no wall
	wallPoints = 4     // for each variable and one more, on either side; more would not fit a curved wall
	wallSide   = 0.7   // the row lies this share of the margin toward the good side, so that most steps succeed
	wallOffset = 100.0 // the plane's offset counts in its norm divided by this, which is next to not at all
)

// wall is a plane between the failed points near the centre and the others. Steps treat it as one more row.
type wall struct {
	known         bool
	failures      pool
	program       qp.Polyhedron
	plane, origin []float64 // the normal, then the offset
}

// locateWall fits the plane of widest margin, in the metric, to as many of the nearest points as one plane can part.
func (s *search) locateWall() {
	w, n := &s.wall, s.n
	if w.known = false; w.failures.y.Rows == 0 {
		return
	}
	count := wallPoints * (n + 1)
	if w.failures.look(s.at.Y, &s.metric, 2*count); w.failures.distances[w.failures.order[0]] > wallReach {
		return
	}
	s.pool.measure(s.at.Y, &s.metric)
	s.pool.sort()
	w.plane, w.origin = dense.Zeros(w.plane, n+1), dense.Zeros(w.origin, n+1)
	for ; count >= 1 && !w.known; count /= 2 {
		w.program.Reset(n + 1)
		w.addSide(&s.pool, count, 1)
		w.addSide(&w.failures, count, -1)
		w.known = w.program.Nearest(w.plane, w.origin) == qp.Solved
	}
}

func (w *wall) addSide(p *pool, count int, sign float64) {
	for _, i := range p.order[:min(count, len(p.order))] {
		row := w.program.Add(p.u.Row(i), -1)
		row[len(row)-1] = -wallOffset
		floats.Scale(sign, row)
	}
}

// gatherRowsAndWall sets the rows to those within reach of the centre, and to the wall if there is one.
func (s *search) gatherRowsAndWall(reach float64) {
	s.gatherRows(s.at.Y, reach)
	if w := &s.wall; w.known {
		s.rows.add(w.plane[:s.n], max(0, wallOffset*w.plane[s.n]-wallSide), math.Inf(1))
	}
}

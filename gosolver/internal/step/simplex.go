package step

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Simplex fits a gradient to the points of a poll, by least squares on their real displacements.
type Simplex struct {
	Center []float64 // where the gradient is taken

	walk          *Walk
	moves, normal dense.Matrix // in units of Step
	changes       []float64
}

// Reset forgets all points, and takes later ones relative to w.Y.
func (s *Simplex) Reset(w *Walk) {
	s.walk, s.Center, s.changes = w, append(s.Center[:0], w.Y...), s.changes[:0]
	s.moves.Reset(0, len(w.Y))
}

// Add notes a point and its finite value.
func (s *Simplex) Add(y []float64, f float64) {
	move := s.moves.Append(y)
	floats.Sub(move, s.Center)
	floats.Div(move, s.walk.Step)
	s.changes = append(s.changes, f-s.walk.F)
}

// Gradient sets g to the fit, the shortest one if the points leave it open, and reports whether there is one.
func (s *Simplex) Gradient(g []float64) bool {
	const ridge = 1e-12 // share of the mean diagonal; it settles the directions that no point spans
	n := len(g)
	s.normal.Reset(n, n)
	for k := range s.moves.Rows {
		s.walk.Tick()
		move := s.moves.Row(k)
		for i, v := range move {
			if v != 0 {
				dense.AddScaled(s.normal.Row(i)[:i+1], v, move[:i+1])
			}
		}
	}
	if s.normal.AddDiagonal(ridge * dense.Dot(s.moves.Data, s.moves.Data) / float64(n)); !s.normal.Cholesky() {
		return false
	}
	s.moves.MulTransVec(g, s.changes)
	s.normal.SolveLower(g)
	s.normal.SolveLowerTrans(g)
	floats.Div(g, s.walk.Step)
	return dense.Finite(g...)
}

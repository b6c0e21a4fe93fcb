package residual

import (
	"slices"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// Tangent plans Gauss-Newton steps by a measured Jacobian, from any point, in a frame of its own.
type Tangent struct {
	changes *dense.Matrix
	frame   *frame.Frame
	models  *Models
	planner *Planner
	u       []float64
}

// NewTangent returns the planner for the problem of the given models. The rows of moves are the axes of its metric, and
// those of changes what each does to the residuals and the constraints.
func NewTangent(like *Models, moves, changes *dense.Matrix) *Tangent {
	f := frame.New(like.frame.Region, like.frame.At.Clone(), slices.Clone(like.frame.Widths), like.frame.Metric.Tick)
	f.Metric.SetDiagonal(slices.Repeat([]float64{1}, f.N))
	f.Transform(moves)
	models := New(f, like.merit, like.loss, noise.New(0, 0))
	return &Tangent{changes: changes, frame: f, models: models, planner: NewPlanner(frame.NewRows(f), models),
		u: make([]float64, f.N)}
}

// Step is a move that a Tangent proposes.
type Step struct {
	Move      []float64 // in the coordinates y
	Length    float64   // in the tangent's metric
	Predicted float64   // the fall in merit
	R         []float64 // the residuals that it expects
}

// Propose returns the best step from a point, within radius.
func (t *Tangent) Propose(from eval.Point, radius float64) Step {
	t.frame.MoveTo(from)
	m := len(t.frame.At.R)
	t.models.regression.beLinear(t.changes, t.frame.N, m)
	t.models.finish(func(k, j int) float64 { return t.changes.Row(k)[m+j] })
	s := Step{Move: make([]float64, t.frame.N), R: make([]float64, len(from.R))}
	s.Predicted = t.planner.Propose(t.u, radius)
	s.Length = dense.Norm(t.u)
	t.frame.Metric.Axes.MulTransVec(s.Move, t.u)
	t.models.Predict(s.R, t.u)
	return s
}

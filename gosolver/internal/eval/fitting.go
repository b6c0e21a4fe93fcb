package eval

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/stop"
)

// Loss returns the loss of a fit, and nil for any other run.
func (g *Gate) Loss() *loss.Loss { return g.config.Loss }

// Linearization is a measured Jacobian.
type Linearization struct {
	At Point
	// Each row of Changes holds the derivatives of the residuals and then of the nonlinear constraints along the same
	// row of Moves, which is a basis of the coordinates y. Errors bounds the error in each row's residuals.
	Moves, Changes dense.Matrix
	Errors         []float64
	Conclusive     bool // the differences were sound, and promise no gain
	Wide           bool // they were sized to noise
	Cramped        bool // constraints kept some of those to one side
}

// Fitting is the side of a gate that keeps what a fit has learned for its error bars.
type Fitting struct{ gate *Gate }

// Fitting returns that side.
func (g *Gate) Fitting() Fitting { return Fitting{g} }

// Linearized keeps l for the error bars.
func (f Fitting) Linearized(l *Linearization) { f.gate.tally.linearization = l }

// Linearization returns what Linearized was last given, or nil.
func (f Fitting) Linearization() *Linearization { return f.gate.tally.linearization }

// BelieveFit is Found and Believe for a fit whose residuals each have noise of the given standard deviation.
func (f Fitting) BelieveFit(p Point, scatter float64) {
	g := f.gate
	g.Found("noisy", max(g.config.Loss.Blur(scatter, p.R), math.SmallestNonzeroFloat64))
	g.tally.scatter = scatter
	g.Believe(p)
}

// Prefer makes the evaluated point p the best, if the best so far has the same residuals.
func (f Fitting) Prefer(p Point) {
	g := f.gate
	if g.view.chart != nil || !slices.Equal(p.R, g.tally.best.R) || !g.Region.Expand(g.x, p.Y) {
		return
	}
	if record, found := g.archive.history.Find(g.x, history.Hash(g.x)); found {
		g.tally.best = record
	}
}

// Scatter returns the standard deviation of the noise found in each residual.
func (f Fitting) Scatter() float64 { return f.gate.tally.scatter }

// Epilogue runs evaluations that a run which has converged can do without. If they meet the limit on evaluations or
// on time, it returns early and the run keeps its verdict.
func (Fitting) Epilogue(f func()) {
	if halt := stop.Guard(f); halt != nil && halt.Reason != stop.MaxFev && halt.Reason != stop.MaxTime {
		panic(halt)
	}
}

package eval

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/stop"
)

// The limits on the size of a fit.
const (
	MaxResiduals = 5_000_000
	MaxJacobian  = 50_000_000 // residuals times variables
)

// CheckSize refuses a fit with m residuals and n variables that is past the limits.
func CheckSize(m, n int) error {
	if m > MaxResiduals || m*n > MaxJacobian {
		return fmt.Errorf("%w: %d residuals in %d variables are too many: a fit takes up to %d residuals, and up to %d "+
			"residuals times variables", stop.ErrInput, m, n, MaxResiduals, MaxJacobian)
	}
	return nil
}

// Loss returns the loss of a fit, and nil for any other run.
func (g *Gate) Loss() *loss.Loss { return g.config.Loss }

// CountResiduals returns how many residuals a run is bound to by its data and its known and stored evaluations, or 0.
func CountResiduals(config Config) int {
	m := config.Residuals
	for _, r := range slices.AppendSeq(slices.Clip(config.Known), maps.Values(config.Replay)) {
		if m == 0 && dense.Finite(r.R...) {
			m = len(r.R)
		}
	}
	return m
}

// price gives the known and stored evaluations of a fit their cost, since they may have been made under another loss.
func (c *Config) price() {
	priced := func(r Record) Record {
		var err error
		if r.Fun, err = c.Loss.Try(r.R); err != nil {
			panic(stop.For(err))
		}
		if math.IsNaN(r.Fun) {
			r.R = nil
		}
		return r
	}
	c.Known, c.Replay = slices.Clone(c.Known), maps.Clone(c.Replay)
	for i, r := range c.Known {
		c.Known[i] = priced(r)
	}
	for _, id := range slices.Sorted(maps.Keys(c.Replay)) {
		c.Replay[id] = priced(c.Replay[id])
	}
}

var errNoFit = fmt.Errorf("%w: the problem is not a fit, so it takes a value and not residuals", stop.ErrInput)

// TellResiduals is Tell for a fit. The evaluation has failed if r is empty or not all finite, and may then have any
// length.
func (b *Batch) TellResiduals(i int, r, c []float64) error {
	if b.gate.config.Loss == nil {
		return errNoFit
	}
	f, err := b.gate.config.Loss.Try(r)
	if err != nil {
		return err
	}
	if math.IsNaN(f) {
		r = nil
	}
	return TellPriced(b, i, f, r, c)
}

// TellPriced is TellResiduals for residuals whose cost is known to be f, or Tell if they are nil.
func TellPriced(b *Batch, i int, f float64, r, c []float64) error {
	if r == nil {
		return b.Tell(i, f, c)
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if err := b.checkResiduals(r, c, 0); err != nil {
		return err
	}
	if err := b.accept(i, f, c, slices.Clone(r)); err != nil {
		return err
	}
	b.residuals = len(r)
	return b.store(i)
}

// CheckResiduals returns the error that TellPriced would give, after residuals of the given length unless that is 0.
func CheckResiduals(b *Batch, r, c []float64, length int) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.checkResiduals(r, c, length)
}

func (b *Batch) checkResiduals(r, c []float64, length int) error {
	switch length = cmp.Or(b.residuals, length, len(r)); {
	case b.gate.config.Loss == nil:
		return errNoFit
	case len(r) == length:
		return cmp.Or(CheckSize(len(r), len(b.gate.x)), checkConstraints(b, 0, c))
	case b.gate.config.Residuals > 0:
		return fmt.Errorf("%w: the model has %d values, but there are %d data", stop.ErrInput, len(r), length)
	case len(b.gate.config.Known)+len(b.gate.config.Replay) > 0:
		return fmt.Errorf("%w: there are %d residuals here, but the checkpoint or the known points have %d",
			stop.ErrInput, len(r), length)
	}
	return fmt.Errorf("%w: there are %d residuals here, but there were %d before; their number must not change",
		stop.ErrInput, len(r), length)
}

// Halt ends the run with err after this batch, unless err is nil.
func Halt(b *Batch, err error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if err != nil {
		b.end(stop.For(err))
	}
}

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

package eval

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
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

var errNoFit = fmt.Errorf("%w: the problem is not a fit, so it takes a value and not residuals", stop.ErrInput)

// shape knows what an answer from user code must look like.
type shape struct {
	config    *Config
	residuals int // their number in a fit, once that is known
}

// CheckValues returns the error that the batch's Tell would give for these values.
func CheckValues(b *Batch, f float64, c []float64) error { return b.shape.checkValues(f, c) }

// CheckResiduals returns the error that TellPriced would give, after residuals of the given length unless that is 0.
func CheckResiduals(b *Batch, r, c []float64, length int) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.shape.checkResiduals(r, c, length)
}

func (s *shape) checkValues(f float64, c []float64) error {
	if s.config.Loss != nil && f < math.Inf(1) {
		return fmt.Errorf("%w: the problem is a fit, so it takes residuals and not a value", stop.ErrInput)
	}
	return s.checkConstraints(f, c)
}

func (s *shape) checkConstraints(f float64, c []float64) error {
	if m := len(s.config.Limits.Lower); len(c) != m && (len(c) > 0 || f < math.Inf(1)) {
		return fmt.Errorf("%w: c has %d values, but there are %d nonlinear constraints", stop.ErrInput, len(c), m)
	}
	return nil
}

func (s *shape) checkResiduals(r, c []float64, length int) error {
	switch length = cmp.Or(s.residuals, length, len(r)); {
	case s.config.Loss == nil:
		return errNoFit
	case len(r) == length:
		return cmp.Or(CheckSize(len(r), len(s.config.X0)), s.checkConstraints(0, c))
	case s.config.Residuals > 0:
		return fmt.Errorf("%w: the model has %d values, but there are %d data", stop.ErrInput, len(r), length)
	case len(s.config.Known)+len(s.config.Replay) > 0:
		return fmt.Errorf("%w: there are %d residuals here, but the checkpoint or the known points have %d",
			stop.ErrInput, len(r), length)
	}
	return fmt.Errorf("%w: there are %d residuals here, but there were %d before; their number must not change",
		stop.ErrInput, len(r), length)
}

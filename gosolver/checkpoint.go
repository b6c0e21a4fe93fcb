package gosolver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/journal"
	"gosolver/gosolver/internal/stop"
)

// resume runs with a checkpoint: it replays the file and appends to it.
func (p *plan) resume(ctx context.Context) (Result, error) {
	c := &p.config
	tag := strings.ToValidUTF8(p.options.Text("checkpoint_tag"), "\uFFFD") // as JSON would store it
	identity := journal.Identity{N: len(c.X0), M: len(c.Limits.Lower), Tag: tag,
		Variables: storeVariables(p.variables), Fit: c.Loss != nil,
		Data: strings.ToValidUTF8(p.options.Text("checkpoint_data"), "\uFFFD")}
	file, err := journal.Open(p.options.Text("checkpoint"), identity)
	if err != nil {
		return publish(refusal(c.X0, err)), err
	}
	defer file.Close()
	p.setup.AbsoluteSigma = p.bars.absolute
	if m := eval.CountResiduals(*c); m > 0 && file.Residuals > 0 && m != file.Residuals {
		err = fmt.Errorf("%w %s has %d residuals, but the data or the known points have %d", ErrCheckpoint,
			p.options.Text("checkpoint"), file.Residuals, m)
		return publish(refusal(c.X0, err)), err
	}
	// An asynchronous run resumes exactly on any number of workers.
	if file.Setup != nil && !p.options.Has("batch_size") && !(c.Asynchronous && p.workers > 1) {
		c.BatchSize = cmp.Or(file.Order.Size(), file.Setup.BatchSize)
		p.setup.BatchSize = c.BatchSize
	}
	result, err := p.replay(ctx, file)
	estimate := p.bars.estimate(result)
	if failed := file.Finish(p.setup, result, estimate); failed != nil {
		result.Warnings = append(result.Warnings, "The checkpoint lacks the run's end: "+failed.Error())
	}
	return p.bars.publish(result, estimate), err
}

// replay runs on the stored evaluations: in their order if the method asks for them again, else as known points.
func (p *plan) replay(ctx context.Context, file *journal.Journal) (eval.Result, error) {
	c, given := &p.config, p.config.Known
	c.Journal, c.Known, c.Replay = recorder{file, p.setup}, slices.Concat(given, file.Earlier), file.Current
	c.Order = file.Order
	result, err := p.attempt(ctx)
	if !errors.Is(err, stop.ErrDiverged) {
		return result, err
	}
	file.Restart()
	c.Known, c.Replay = slices.Concat(given, file.Earlier), nil
	c.Warnings = []string{fmt.Sprintf("The run diverged from its checkpoint, as it does with "+
		"another release, platform, x0, seed, option or constraint. "+
		"The %d stored evaluations were used as known points instead of being replayed.", len(file.Earlier))}
	return p.attempt(ctx)
}

// recorder is the journal as the gate sees it.
type recorder struct {
	*journal.Journal
	setup *journal.Setup
}

func (r recorder) Begin(best eval.Record) error { return r.Journal.Begin(r.setup, best) }

// describe returns the run's description for its checkpoint.
func (p *plan) describe(sets []Set) *journal.Setup {
	// Rows and sets are stored only to be shown, which is not worth more than some 25 MB.
	const maxNumbers = 1_000_000
	c, n := &p.config, len(p.config.X0)
	s := &journal.Setup{
		Method: c.Method, Seed: p.options.Int("seed"), BatchSize: c.BatchSize, FeasibilityTol: c.Limits.Tolerance,
		X0:        c.X0,
		Bounds:    journal.Limits{Lower: c.Spec.Lower, Upper: c.Spec.Upper},
		Nonlinear: journal.Limits{Lower: c.Limits.Lower, Upper: c.Limits.Upper},
	}
	if c.Loss != nil {
		s.Loss, s.FScale = c.Loss.Name, c.Loss.Scale
	}
	for _, row := range c.Spec.Rows {
		lower, upper := journal.Number(row.Lower), journal.Number(row.Upper)
		s.Rows = append(s.Rows, journal.Row{A: row.A, Lower: lower, Upper: upper})
	}
	for _, set := range sets {
		switch set := valueOf(set).(type) {
		case Ball:
			s.Balls = append(s.Balls, journal.Ball(set))
		case Ellipsoid:
			s.Ellipsoids = append(s.Ellipsoids, journal.Ellipsoid(set))
		}
	}
	if (n+2)*(len(s.Rows)+len(s.Balls)+n*len(s.Ellipsoids)) > maxNumbers {
		s.Rows, s.Balls, s.Ellipsoids = nil, nil, nil
	}
	return s
}

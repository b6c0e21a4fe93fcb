package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gosolver/gosolver/internal/eval/replay"
	"gosolver/gosolver/internal/eval/slots"
	"gosolver/gosolver/internal/stop"
)

// Batch is a group of points that may be evaluated at the same time. Its methods are safe for concurrent use, until
// the function that was given the batch returns.
type Batch struct {
	gate    *Gate
	slots   *slots.Table
	shape   shape
	started time.Duration // when it was asked, on the run's clock
	moment  replay.Moment // of the next answer
	resized bool          // in this turn
	begun   bool          // the journal has been told of the run

	mutex sync.Mutex
	halt  *stop.Cause
	over  bool // the run has ended, so an evaluation that was left behind comes too late
}

// Len returns the number of points.
func (b *Batch) Len() int { return len(b.slots.Open) }

// X returns point i, which must not be changed.
func (b *Batch) X(i int) []float64 { return b.slots.X(b.slots.Open[i]) }

// ID returns the number of point i among all that the run has asked for. It is the same after a resume.
func (b *Batch) ID(i int) int { return b.slots.All[b.slots.Open[i]].ID }

// Step names what asked for point i.
func (b *Batch) Step(i int) string { return b.slots.All[b.slots.Open[i]].Step }

// Told reports whether point i has its answer.
func (b *Batch) Told(i int) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.slots.All[b.slots.Open[i]].Told
}

// Tell gives the objective and the nonlinear constraints at point i. With a checkpoint they are on disk when it
// returns. A failed evaluation, with f NaN or +Inf, may leave c nil. Misuse gets an error and changes nothing.
func (b *Batch) Tell(i int, f float64, c []float64) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if err := CheckValues(b, f, c); err != nil {
		return err
	}
	if err := b.accept(i, f, c, nil); err != nil {
		return err
	}
	return b.store(i)
}

// Abort reports that the evaluation of point i ended in err. With the option on_error set to "skip" that is a failed
// evaluation. Otherwise the run ends with err, and a resumed run asks for the point again.
func (b *Batch) Abort(i int, err error) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if err == nil {
		err = errors.New("the evaluation failed")
	}
	if misuse := b.accept(i, math.NaN(), nil, nil); misuse != nil {
		return misuse
	}
	if halt := stop.For(err); !b.gate.config.SkipErrors || halt.Reason != stop.Error {
		b.end(halt)
		return nil
	}
	if b.gate.tally.firstError == nil {
		b.gate.tally.firstError = err
	}
	return b.store(i)
}

// store journals point i. A failure to do so ends the run.
func (b *Batch) store(i int) (err error) {
	if journal := b.gate.config.Journal; journal != nil {
		k := b.slots.Open[i]
		if err = journal.Append(b.ID(i), b.slots.Record(k), b.slots.All[k].Feasible, b.moment); err != nil {
			b.end(stop.For(err))
		}
	}
	b.moment.Resized = nil
	return err
}

// MaxBatch bounds the points asked for at once, far above the size of any pool of workers.
const MaxBatch = 100_000

// Resize changes the batch size of an asynchronous run.
func (b *Batch) Resize(size int) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch {
	case b.gate.flight == nil:
		return fmt.Errorf("%w: only an asynchronous run can change its batch size", stop.ErrInput)
	case size < 1 || size > MaxBatch:
		return fmt.Errorf("%w: the batch size is %d, but must be from 1 to %d", stop.ErrInput, size, MaxBatch)
	case size != b.gate.config.BatchSize:
		b.setSize(size)
	}
	return nil
}

// Moved reports whether an asynchronous run has cause to go on: a point is told, or the batch size has changed.
func Moved(b *Batch) bool {
	return b.resized || slices.ContainsFunc(b.slots.All, func(s slots.Slot) bool { return s.Told })
}

// Asynchronous reports whether the run is.
func (b *Batch) Asynchronous() bool { return b.gate.flight != nil }

// Asked returns the number of points that the run has asked for.
func Asked(b *Batch) int { return b.slots.Asked }

// Stopping reports whether the run will end after this batch, by an error, cancellation or the time limit.
// Points that have not been started should then be left untold.
func (b *Batch) Stopping() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.end(b.gate.clock.Due())
	return b.halt != nil
}

// end keeps the first cause to stop, unless a later one carries an error and the first does not.
func (b *Batch) end(halt *stop.Cause) {
	if b.halt == nil || halt != nil && halt.Err != nil && b.halt.Err == nil {
		b.halt = halt
	}
}

func (b *Batch) accept(i int, f float64, c, r []float64) error {
	switch {
	case b.over:
		return fmt.Errorf("%w: the run has ended", stop.ErrInput)
	case i < 0 || i >= len(b.slots.Open):
		return fmt.Errorf("%w: the batch has no point %d", stop.ErrInput, i)
	case b.slots.All[b.slots.Open[i]].Told:
		return fmt.Errorf("%w: point %d was told before", stop.ErrInput, b.ID(i))
	}
	b.slots.Set(b.slots.Open[i], f, c, r)
	return nil
}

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
	if err := b.shape.checkResiduals(r, c, 0); err != nil {
		return err
	}
	if err := b.accept(i, f, c, slices.Clone(r)); err != nil {
		return err
	}
	b.shape.residuals = len(r)
	return b.store(i)
}

// Halt ends the run with err after this batch, unless err is nil.
func Halt(b *Batch, err error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if err != nil {
		b.end(stop.For(err))
	}
}

package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gosolver/gosolver/internal/dense"
)

// Batch is a group of points that may be evaluated at the same time. Its methods are safe for concurrent use, until
// the function that was given the batch returns.
type Batch struct {
	gate    *Gate
	values  dense.Matrix // a row of x and c for each slot
	slots   []slot
	shared  []sharer
	open    []int         // the slots that user code is asked for
	started time.Duration // when it was asked, on the run's clock

	mutex sync.Mutex
	halt  *stop
}

type slot struct {
	request                  *Request
	hash                     uint64
	f                        float64
	feasible, told, replayed bool
}

// sharer is a second request for the point in a slot.
type sharer struct {
	request *Request
	slot    int
}

// Len returns the number of points.
func (b *Batch) Len() int { return len(b.open) }

// X returns point i, which must not be changed.
func (b *Batch) X(i int) []float64 { return b.x(b.open[i]) }

// ID returns the number of point i among all that the run has asked for. It is the same after a resume.
func (b *Batch) ID(i int) int { return b.gate.tally.nfev + b.open[i] }

// Step names what asked for point i.
func (b *Batch) Step(i int) string { return b.slots[b.open[i]].request.Step }

// Told reports whether point i has its answer.
func (b *Batch) Told(i int) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.slots[b.open[i]].told
}

// Tell gives the objective and the nonlinear constraints at point i. With a checkpoint they are on disk when it
// returns. A failed evaluation, with f NaN or +Inf, may leave c nil. Misuse gets an error and changes nothing.
func (b *Batch) Tell(i int, f float64, c []float64) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if err := b.accept(i, f, c); err != nil {
		return err
	}
	if journal := b.gate.config.Journal; journal != nil {
		if err := journal.Append(b.ID(i), b.record(b.open[i]), b.slots[b.open[i]].feasible); err != nil {
			b.end(stopFor(err))
			return err
		}
	}
	return nil
}

// Fail reports that the evaluation of point i ended in err. With the option on_error set to "skip" that is a failed
// evaluation. Otherwise the run ends with err, and a resumed run asks for the point again.
func (b *Batch) Fail(i int, err error) error {
	halt := stopFor(err)
	if b.gate.config.SkipErrors && halt.reason == Error {
		b.mutex.Lock()
		if b.gate.tally.firstError == nil {
			b.gate.tally.firstError = err
		}
		b.mutex.Unlock()
		return b.Tell(i, math.NaN(), nil)
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if misuse := b.accept(i, math.NaN(), nil); misuse != nil {
		return misuse
	}
	b.end(halt)
	return nil
}

// Stopping reports whether the run will end after this batch, by an error, cancellation or the time limit.
// Points that have not been started should then be left untold.
func (b *Batch) Stopping() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.end(b.gate.due())
	return b.halt != nil
}

// end keeps the first cause to stop, unless a later one carries an error and the first does not.
func (b *Batch) end(halt *stop) {
	if b.halt == nil || halt != nil && halt.err != nil && b.halt.err == nil {
		b.halt = halt
	}
}

func (b *Batch) accept(i int, f float64, c []float64) error {
	switch {
	case i < 0 || i >= len(b.open):
		return fmt.Errorf("%w: the batch has no point %d", ErrInput, i)
	case b.slots[b.open[i]].told:
		return fmt.Errorf("%w: point %d was told before", ErrInput, b.ID(i))
	}
	err := CheckValues(b, f, c)
	if err == nil {
		b.set(b.open[i], f, c)
	}
	return err
}

// CheckValues returns the error that the batch's Tell would give for these values.
func CheckValues(b *Batch, f float64, c []float64) error {
	if m := len(b.gate.config.Limits.Lower); len(c) != m && (len(c) > 0 || f < math.Inf(1)) {
		return fmt.Errorf("%w: c has %d values, but there are %d nonlinear constraints", ErrInput, len(c), m)
	}
	return nil
}

func (b *Batch) set(k int, f float64, c []float64) {
	b.slots[k].f, b.slots[k].told = f, true
	dst := b.record(k).C
	for j := copy(dst, c); j < len(dst); j++ {
		dst[j] = math.NaN()
	}
}

func (b *Batch) x(k int) []float64 {
	n := len(b.gate.x)
	return b.values.Row(k)[:n:n]
}

func (b *Batch) record(k int) Record {
	return Record{X: b.x(k), Fun: b.slots[k].f, C: b.values.Row(k)[len(b.gate.x):], Step: b.slots[k].request.Step}
}

func (b *Batch) add(r *Request, x []float64, hash uint64, feasible bool) {
	b.values.Append(x)
	b.slots = append(b.slots, slot{request: r, hash: hash, feasible: feasible})
}

// share lets r wait for an equal point of the batch, if there is one.
func (b *Batch) share(r *Request, x []float64, hash uint64) bool {
	for k := range b.slots {
		if b.slots[k].hash == hash && slices.Equal(b.x(k), x) {
			b.shared = append(b.shared, sharer{r, k})
			return true
		}
	}
	return false
}

func (b *Batch) deliver(k int, record Record) {
	b.slots[k].request.answer(record)
	for _, s := range b.shared {
		if s.slot == k {
			s.request.answer(record)
		}
	}
}

func (b *Batch) clear() {
	b.values.Truncate(0)
	b.slots, b.shared, b.open, b.halt = b.slots[:0], b.shared[:0], b.open[:0], nil
}

// run hands the untold slots to user code, and returns the cause to stop, if any.
func (b *Batch) run() (halt *stop) {
	for k := range b.slots {
		if !b.slots[k].told {
			b.open = append(b.open, k)
		}
	}
	if len(b.open) == 0 {
		return nil
	}
	if g := b.gate; g.config.Journal != nil && g.tally.nfev == g.tally.nreplayed {
		t, _ := b.tally()
		if err := g.config.Journal.Begin(t.best); err != nil {
			return stopFor(err)
		}
	}
	b.started = time.Since(b.gate.started)
	err := Protect(func() error { return b.gate.config.Evaluate(b) })
	b.gate.tally.userTime += time.Since(b.gate.started) - b.started
	if err != nil {
		b.end(stopFor(err))
	}
	if slices.ContainsFunc(b.slots, func(s slot) bool { return !s.told }) && !b.Stopping() {
		b.end(stopFor(errors.New("the batch function returned without telling every point")))
	}
	return b.halt
}

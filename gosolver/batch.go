package gosolver

import "gosolver/gosolver/internal/eval"

// Batch is a group of points that may be evaluated at the same time. Its methods are safe for concurrent use, until
// the function that was given the batch returns.
type Batch struct{ open *eval.Batch }

// Len returns the number of points.
func (b *Batch) Len() int { return b.open.Len() }

// X returns point i, which must not be changed.
func (b *Batch) X(i int) []float64 { return b.open.X(i) }

// ID returns the number of point i among all that the run has asked for. It is the same after a resume.
func (b *Batch) ID(i int) int { return b.open.ID(i) }

// Step names what asked for point i.
func (b *Batch) Step(i int) string { return b.open.Step(i) }

// Told reports whether point i has its answer.
func (b *Batch) Told(i int) bool { return b.open.Told(i) }

// Tell gives the objective and the nonlinear constraints at point i. With a checkpoint they are on disk when it
// returns. A failed evaluation, with f NaN or +Inf, may leave c nil. Misuse gets an error and changes nothing.
func (b *Batch) Tell(i int, f float64, c []float64) error { return b.open.Tell(i, f, c) }

// TellResiduals is Tell for a fit. The evaluation has failed if r is empty or not all finite. It keeps a copy of r.
func (b *Batch) TellResiduals(i int, r, c []float64) error { return b.open.TellResiduals(i, r, c) }

// Abort reports that the evaluation of point i ended in err. With the option on_error set to "skip" that is a failed
// evaluation. Otherwise the run ends with err, and a resumed run asks for the point again.
func (b *Batch) Abort(i int, err error) error { return b.open.Abort(i, err) }

// Asynchronous reports whether the run is, so that the batch may be given back once any point is told.
func (b *Batch) Asynchronous() bool { return b.open.Asynchronous() }

// Resize changes batch_size from the next batch on. Only an asynchronous run takes that.
func (b *Batch) Resize(size int) error { return b.open.Resize(size) }

// Stopping reports whether the run is ending: by an error, cancellation or the time limit, or if it is asynchronous,
// for any reason but its budget.
// Points that have not been started should then be left untold.
func (b *Batch) Stopping() bool { return b.open.Stopping() }

package gosolver

import (
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/journal"
)

type (
	// Result is the outcome of a run, or its state so far. docs/go.md describes its fields.
	Result = eval.Result
	// History lists evaluations in the order asked: Len returns their number, and At one of them.
	History = eval.History
	// Reason says why a run ended. Its String and Status methods give the name and number that C and Python report.
	Reason = eval.Reason
)

// The reasons for which a run ends.
const (
	Converged   = eval.Converged
	Target      = eval.Target
	MaxFev      = eval.MaxFev
	MaxIter     = eval.MaxIter
	Failed      = eval.Failed
	Infeasible  = eval.Infeasible
	Unbounded   = eval.Unbounded
	MaxTime     = eval.MaxTime
	Interrupted = eval.Interrupted
	Error       = eval.Error
	Running     = eval.Running
	Callback    = eval.Callback
)

var (
	// ErrInput is wrapped by every error about a problem, an option or a call that breaks a rule.
	ErrInput = eval.ErrInput
	// ErrCheckpoint is wrapped, with ErrInput, by errors about a file that cannot serve as the checkpoint: one that is
	// damaged, of another problem or no checkpoint at all. A failure to read or write it is an *fs.PathError instead.
	ErrCheckpoint = journal.ErrCheckpoint
	// ErrLocked is wrapped, with ErrCheckpoint, by the error about a checkpoint that another run is writing.
	ErrLocked = journal.ErrLocked
	// ErrStop, returned by a callback, ends the run with the reason Callback and no error.
	ErrStop = eval.ErrStop
)

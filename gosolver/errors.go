package gosolver

import (
	"gosolver/gosolver/internal/journal"
	"gosolver/gosolver/internal/stop"
)

var (
	// ErrInput is wrapped by every error about a problem, an option or a call that breaks a rule.
	ErrInput = stop.ErrInput
	// ErrCheckpoint is wrapped, with ErrInput, by errors about a file that cannot serve as the checkpoint: one that is
	// damaged, of another problem or no checkpoint at all. A failure to read or write it is an *fs.PathError instead.
	ErrCheckpoint = journal.ErrCheckpoint
	// ErrLocked is wrapped, with ErrCheckpoint, by the error about a checkpoint that another run is writing.
	ErrLocked = journal.ErrLocked
	// ErrStop, returned by a callback, ends the run with the reason Callback and no error.
	ErrStop = stop.ErrStop
)

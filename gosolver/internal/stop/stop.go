// Package stop says how and why a run ends, and turns errors, panics and the clock into such an end.
package stop

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

var (
	// ErrStop, from a callback, ends the run with the reason Callback.
	ErrStop = errors.New("a callback asked to stop")
	// ErrInput marks errors in what the user gave.
	ErrInput = errors.New("invalid input")
	// ErrDiverged ends a run whose replay left the stored path. No evaluation has been made by then.
	ErrDiverged = errors.New("the run differs from the one in the checkpoint")
)

// Cause says how a run ends. The gate panics with one to unwind the method, which so needs no error handling at each
// evaluation, and Guard recovers it.
type Cause struct {
	Reason  Reason
	Message string
	Err     error // what the caller of the run gets
}

// New returns a cause that carries no error.
func New(reason Reason, format string, args ...any) *Cause {
	return &Cause{Reason: reason, Message: fmt.Sprintf(format, args...)}
}

// For returns the cause that an error from user code asks for.
func For(err error) *Cause {
	switch {
	case errors.Is(err, ErrStop):
		return New(Callback, "A callback asked to stop.")
	case errors.Is(err, context.Canceled):
		return &Cause{Interrupted, "The run was interrupted.", err}
	}
	headline, _, _ := strings.Cut(err.Error(), "\n")
	return &Cause{Error, fmt.Sprintf("The run ended with an error: %s.", strings.TrimSuffix(headline, ".")), err}
}

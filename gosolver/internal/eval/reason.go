package eval

import (
	"context"
	"errors"
	"fmt"
)

// Reason says why a run ended. The numbers are part of every interface and never change.
type Reason int

const (
	Converged   Reason = 0
	Target      Reason = 1
	MaxFev      Reason = 2
	MaxIter     Reason = 3
	Failed      Reason = 4
	Infeasible  Reason = 5
	Unbounded   Reason = 6
	MaxTime     Reason = 7
	Interrupted Reason = 8
	Error       Reason = 9
	Running     Reason = 10
	Callback    Reason = 11
)

// Reasons describes each Reason, by its number.
var Reasons = [...]struct {
	Name   string
	Status int
	Doc    string
}{
	Converged:   {"converged", 0, "A convergence test was met at a feasible point."},
	Target:      {"target", 0, "A feasible point reached f_target."},
	MaxFev:      {"maxfev", 1, "The budget of evaluations is spent."},
	MaxIter:     {"maxiter", 2, "The budget of iterations is spent."},
	Failed:      {"failed", 3, "No evaluation gave a finite value."},
	Infeasible:  {"infeasible", 4, "The feasible set is empty, or no point met the nonlinear constraints."},
	Unbounded:   {"unbounded", 5, "The objective returned -inf or fell without limit."},
	MaxTime:     {"maxtime", 6, "The time limit has passed."},
	Interrupted: {"interrupted", 7, "The run was cancelled, interrupted or closed."},
	Error:       {"error", 8, "User code or the checkpoint failed."},
	Running:     {"running", 9, "The run has not ended."},
	Callback:    {"callback", 99, "A callback asked to stop."},
}

// String returns the reason's name, such as "maxfev".
func (r Reason) String() string {
	if r < 0 || int(r) >= len(Reasons) {
		return fmt.Sprintf("Reason(%d)", int(r))
	}
	return Reasons[r].Name
}

// Status returns the reason's SciPy-style status: 0 for success.
func (r Reason) Status() int {
	if r < 0 || int(r) >= len(Reasons) {
		r = Error
	}
	return Reasons[r].Status
}

var (
	// ErrStop, from a callback, ends the run with the reason Callback.
	ErrStop = errors.New("a callback asked to stop")
	// ErrInput marks errors in what the user gave.
	ErrInput = errors.New("invalid input")
	// ErrDiverged ends a run whose replay left the stored path. No evaluation has been made by then.
	ErrDiverged = errors.New("the run differs from the one in the checkpoint")
)

// stop says how a run ends. The gate panics with one to unwind the method, which so needs no error handling at each
// evaluation, and Run recovers it.
type stop struct {
	reason  Reason
	message string
	err     error // what the caller of Run gets
}

func (s *stop) Error() string { return s.message }

func stopf(reason Reason, format string, args ...any) *stop {
	return &stop{reason: reason, message: fmt.Sprintf(format, args...)}
}

// stopFor returns the stop that an error from user code asks for.
func stopFor(err error) *stop {
	var s *stop
	switch {
	case errors.As(err, &s):
		return s
	case errors.Is(err, ErrStop):
		return stopf(Callback, "A callback asked to stop.")
	case errors.Is(err, context.Canceled):
		return &stop{Interrupted, "The run was interrupted.", err}
	}
	return &stop{Error, fmt.Sprintf("The run ended with an error: %v.", err), err}
}

// Protect calls user code, and returns a panic in it as an error.
func Protect(f func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = panicError(value)
		}
	}()
	return f()
}

func panicError(value any) error {
	if err, ok := value.(error); ok {
		return fmt.Errorf("panic: %w", err)
	}
	return fmt.Errorf("panic: %v", value)
}

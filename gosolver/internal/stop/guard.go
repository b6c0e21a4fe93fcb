package stop

import (
	"fmt"
	"runtime/debug"

	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/region"
)

// Guard returns the cause with which f panics, or that stands for any other panic.
func Guard(f func()) (halt *Cause) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *Cause:
			halt = value
		case loss.Failure:
			halt = For(value.Err)
		case region.Fault:
			if value.Nonsense {
				value.Err = fmt.Errorf("%w: %w", ErrInput, value.Err)
			}
			halt = For(value.Err)
		default:
			halt = For(panicError(value))
		}
	}()
	f()
	return nil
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

// panicError must be called while the panic is being recovered, to include its stack.
func panicError(value any) error {
	if err, ok := value.(error); ok {
		return fmt.Errorf("panic: %w\n%s", err, debug.Stack())
	}
	return fmt.Errorf("panic: %v\n%s", value, debug.Stack())
}

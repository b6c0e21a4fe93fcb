package history

import (
	"fmt"
	"syscall"
)

const mib = 1 << 20

// CheckMemory returns an error if the store is about to outgrow the process's address space, since Go would end
// the process. It leaves room for the method's own lists and for the caller to copy the history.
func (s *Store) CheckMemory() error {
	const (
		interval = 16 * mib  // of growth between checks
		spare    = 128 * mib // Go takes addresses 64 MiB at a time
	)
	size := s.bytes()
	if size < s.checked+interval {
		return nil
	}
	if s.checked = size; !canMap(2*size + spare) {
		return fmt.Errorf("%w: the history has %d MiB and would outgrow the address space; "+
			"set max_history, or raise `ulimit -v`", syscall.ENOMEM, size/mib)
	}
	return nil
}

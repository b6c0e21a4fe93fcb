package journal

import (
	"os"
	"syscall"
)

// hold keeps a lock until unlock is called or this process dies. A descriptor would be inherited by forked workers,
// which outlive a killed run and would keep it from resuming. So the locked file is kept open by a mapping alone,
// which children do not get.
func hold(lock *os.File) (unlock func()) {
	page, err := syscall.Mmap(int(lock.Fd()), 0, 1, syscall.PROT_NONE, syscall.MAP_PRIVATE)
	if err != nil {
		return holdOpen(lock)
	}
	_ = syscall.Madvise(page, syscall.MADV_DONTFORK) // without it, the mapping is still as good as the descriptor
	_ = lock.Close()
	return func() { _ = syscall.Munmap(page) }
}

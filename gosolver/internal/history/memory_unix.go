//go:build unix

package history

import "syscall"

// canMap reports whether the process's limit leaves size bytes of address space.
func canMap(size int) bool {
	block, err := syscall.Mmap(-1, 0, size, syscall.PROT_NONE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err == nil {
		_ = syscall.Munmap(block)
	}
	return err != syscall.ENOMEM
}

//go:build unix

package journal

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// openLocked opens or creates a file for its only writer, and returns the function that frees it.
//
// The lock is flock's. Unlike fcntl's, it also keeps out a second run in this process, and outlasts a reader here that
// closes the file. It is taken on a second opening, so that hold can hide it from forked children.
func openLocked(path string) (file *os.File, unlock func(), err error) {
	if file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return nil, nil, err
	}
	lock, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	// Any other error means a file system without locks, as on some clusters, where a run must still be possible.
	if syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == syscall.EWOULDBLOCK {
		return nil, nil, errors.Join(fmt.Errorf("%w: %s", ErrLocked, path), lock.Close(), file.Close())
	}
	return file, hold(lock), nil
}

// holdOpen keeps a lock by its descriptor. Forked children share it, so freeing it takes more than closing.
func holdOpen(lock *os.File) (unlock func()) {
	return func() {
		_ = syscall.Flock(int(lock.Fd()), syscall.LOCK_UN)
		_ = lock.Close()
	}
}

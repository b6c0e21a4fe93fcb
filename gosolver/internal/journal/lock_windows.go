package journal

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// openLocked opens or creates a file for its only writer. The lock is the handle's sharing mode, which admits readers.
func openLocked(path string) (file *os.File, unlock func(), err error) {
	const sharingViolation = syscall.Errno(32)
	var handle syscall.Handle
	name, err := syscall.UTF16PtrFromString(path)
	if err == nil {
		handle, err = syscall.CreateFile(name, syscall.GENERIC_READ|syscall.GENERIC_WRITE, syscall.FILE_SHARE_READ, nil,
			syscall.OPEN_ALWAYS, syscall.FILE_ATTRIBUTE_NORMAL, 0)
	}
	switch {
	case err == sharingViolation:
		return nil, nil, fmt.Errorf("%w: %s", ErrLocked, path)
	case err != nil:
		return nil, nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), func() {}, nil
}

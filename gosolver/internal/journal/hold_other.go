//go:build unix && !linux

package journal

import "os"

func hold(lock *os.File) (unlock func()) { return holdOpen(lock) }

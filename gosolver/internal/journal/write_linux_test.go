package journal

import (
	"errors"
	"strings"
	"syscall"
	"testing"

	"gosolver/gosolver/internal/eval/replay"
)

func TestWriteCutShortByAFullDiskLeavesNoDamage(t *testing.T) {
	// The limit holds for all files of the process, so the padding puts it beyond the size of the test's own log.
	path := write(t, strings.Repeat(" ", 1<<20)+fixture(t))
	j := begin(t, path)
	defer j.Close()
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(j.size) + 10, Max: limit.Max})
	err := j.Append(2, someRecord, true, replay.Moment{})
	_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)
	if !errors.Is(err, syscall.EFBIG) || errors.Is(err, ErrCheckpoint) || len(read(t, path).All()) != 6 {
		t.Fatalf("got %v", err)
	}
	if err := j.Append(4, someRecord, true, replay.Moment{}); err != nil || len(read(t, path).All()) != 7 {
		t.Errorf("with room again, got %v", err)
	}
}

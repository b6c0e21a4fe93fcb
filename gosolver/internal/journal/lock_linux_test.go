package journal

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"gosolver/gosolver/internal/eval/replay"
)

// share is a file as an SMB share has it: bytes that another opening has locked cannot be used, and flock locks all.
type share struct{ *os.File }

func (s share) refusal(offset int64, size int) error {
	const getLock = 36 // F_OFD_GETLK
	span := syscall.Flock_t{Type: syscall.F_WRLCK, Start: offset, Len: int64(size)}
	if err := syscall.FcntlFlock(s.Fd(), getLock, &span); err != nil {
		return err
	}
	if span.Type != syscall.F_UNLCK || syscall.Flock(int(s.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != nil {
		return &fs.PathError{Op: "use", Path: s.Name(), Err: syscall.EACCES}
	}
	return syscall.Flock(int(s.Fd()), syscall.LOCK_UN)
}

func (s share) WriteAt(text []byte, offset int64) (int, error) {
	if err := s.refusal(offset, len(text)); err != nil {
		return 0, err
	}
	return s.File.WriteAt(text, offset)
}

func open(t *testing.T, path string) *os.File {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func TestMandatoryLocksStopNeitherTheWriterNorAReader(t *testing.T) {
	path := write(t, fixture(t))
	j := begin(t, path)
	defer j.Close()
	j.file = share{j.file.(*os.File)}
	if err := j.Append(2, someRecord, true, replay.Moment{}); err != nil {
		t.Errorf("the writer got %v", err)
	}
	other := share{open(t, path)}
	if err := other.refusal(0, 1<<30); err != nil {
		t.Errorf("a reader got %v", err)
	}
	if err := other.refusal(lockedByte, 1); !errors.Is(err, syscall.EACCES) {
		t.Errorf("the locked byte gave %v", err)
	}
}

func TestWholeFileLockKeepsOutOthersButNotItsWriter(t *testing.T) {
	path := write(t, fixture(t))
	file := open(t, path)
	unlock, err := lockWhole(file, syscall.LOCK_EX)
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := openLocked(path); !errors.Is(err, ErrLocked) {
		t.Errorf("a second writer got %v", err)
	}
	if other, own := (share{open(t, path)}).refusal(0, 1), (share{file}).refusal(0, 1); other == nil || own != nil {
		t.Errorf("another opening got %v, and the writer's %v", other, own)
	}
	unlock()
	begin(t, path).Close()
}

// unsyncable is a file whose fsync fails.
type unsyncable struct {
	storage
	answer syscall.Errno
}

func (u unsyncable) Sync() error { return &fs.PathError{Op: "sync", Err: u.answer} }

func TestOnlyARealFailureToSyncIsAnError(t *testing.T) {
	for answer, real := range map[syscall.Errno]bool{
		syscall.EINVAL: false, syscall.ENOTSUP: false, syscall.ENOSYS: false, syscall.EIO: true, syscall.ENOSPC: true,
	} {
		path := write(t, fixture(t))
		j := begin(t, path)
		j.file = unsyncable{j.file, answer}
		if err := j.Append(2, someRecord, true, replay.Moment{}); (err != nil) != real || len(read(t, path).All()) != 7 {
			t.Errorf("after %v, got %v", answer, err)
		}
		j.Close()
	}
}

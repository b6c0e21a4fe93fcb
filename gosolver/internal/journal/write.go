package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/eval/replay"
)

// Journal is a checkpoint held by its only writer. The file does not change before Begin.
// Its Contents stay those that were found on opening.
type Journal struct {
	reader
	path                      string
	file                      storage
	unlock                    func()
	size                      int64 // of the file, as this writer last left it
	created, restarted, begun bool
}

// storage is what a journal needs of its open file.
type storage interface {
	io.ReadCloser
	io.WriterAt
	Stat() (fs.FileInfo, error)
	Truncate(size int64) error
	Sync() error
}

// Open locks and reads the checkpoint at path, which need not exist, and refuses it unless it has the given identity.
func Open(path string, id Identity) (*Journal, error) {
	// The objective may change the working directory.
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	_, absent := os.Lstat(path)
	j := &Journal{path: path, created: absent != nil}
	if j.file, j.unlock, err = openLocked(path); err != nil {
		return nil, err
	}
	if err := j.load(id); err != nil {
		j.Close()
		return nil, err
	}
	return j, nil
}

func (j *Journal) load(id Identity) error {
	info, err := j.file.Stat()
	if err != nil {
		return err
	}
	j.size = info.Size()
	switch err := j.read(j.path, io.LimitReader(j.file, j.size)); {
	case err != nil:
		return err
	case j.Setup == nil:
		j.Identity = id
	case j.N != id.N:
		return refuse(j.path, "is of dimension %d, but x0 has %d variables", j.N, id.N)
	case j.M != id.M:
		return refuse(j.path, "has %d nonlinear constraints, but the problem has %d", j.M, id.M)
	case j.Fit && !id.Fit:
		return refuse(j.path, "is that of a fit, but this run has no residuals")
	case id.Fit && !j.Fit:
		return refuse(j.path, "has no residuals, but this run is a fit")
	case j.Data != id.Data:
		return refuse(j.path, "was made with other data: its checkpoint_data is %.80q, not %.80q", j.Data, id.Data)
	case j.otherVariable(id) != "":
		return refuse(j.path, "%s", j.otherVariable(id))
	case j.Tag != id.Tag:
		return refuse(j.path, "has the tag %.80q, but checkpoint_tag is %.80q", j.Tag, id.Tag)
	}
	return nil
}

// Restart moves the current records to the earlier ones. The file says so from Begin on.
func (j *Journal) Restart() {
	j.restart()
	j.restarted = true
}

// Begin readies the file for the records of a run, whose best feasible point so far is best, if that has an X.
func (j *Journal) Begin(setup *Setup, best eval.Record) error {
	l := line{Setup: setup, Restart: j.restarted, Best: encode(best)}
	j.begun = true
	if j.Setup == nil {
		l.Format, l.Version, l.Identity = formatName, version, &j.Identity
		defer syncFolder(j.path)
	} else if j.continues(setup) {
		return nil
	}
	return j.write(&l)
}

// continues reports whether the file, as it was found, is that of an unfinished run with this setup.
func (j *Journal) continues(setup *Setup) bool {
	given, errGiven := json.Marshal(setup)
	stored, errStored := json.Marshal(j.Setup)
	return j.End == nil && !j.restarted && errGiven == nil && errStored == nil && bytes.Equal(given, stored)
}

// syncFolder makes the name of a new file durable, where the system has a way to.
func syncFolder(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// Append puts an evaluation on the disk.
func (j *Journal) Append(id int, r eval.Record, feasible bool, when replay.Moment) error {
	return j.write(&line{ID: &id, record: *encode(r), Outside: !feasible, Turn: when.Turn, Resized: when.Resized})
}

func (j *Journal) write(l *line) error {
	text, err := json.Marshal(l)
	if err != nil {
		return err
	}
	if text = append(text, '\n'); len(text) >= MaxLine {
		return refuse(j.path, "would get a line of %d bytes, but the limit is %d", len(text), MaxLine)
	}
	if j.unended {
		text = append([]byte{'\n'}, text...)
	}
	if err := j.dropTorn(); err != nil {
		return err
	}
	if _, err := j.file.WriteAt(text, j.end); err != nil {
		if info, statErr := j.file.Stat(); statErr == nil {
			j.size = info.Size()
		}
		return err
	}
	j.end, j.unended = j.end+int64(len(text)), false
	j.size = j.end
	return j.sync()
}

// sync waits for the disk. Some network file systems have no way to, and a run must still be possible on them.
func (j *Journal) sync() error {
	if err := j.file.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// dropTorn cuts the file back to its last whole line, having made sure that nothing else has touched it.
func (j *Journal) dropTorn() error {
	info, err := os.Stat(j.path)
	if err != nil {
		return err
	}
	if own, err := j.file.Stat(); err != nil || !os.SameFile(info, own) || own.Size() != j.size {
		return &fs.PathError{Op: "write", Path: j.path, Err: errors.New("another program changed the checkpoint")}
	}
	if j.size > j.end {
		if err := j.file.Truncate(j.end); err != nil {
			return err
		}
		j.size = j.end
	}
	return nil
}

// Close frees the checkpoint for other runs. It removes a file that Open created and nothing was written to.
func (j *Journal) Close() {
	_ = j.file.Close() // every write has been synced
	if j.created && j.size == 0 {
		_ = os.Remove(j.path)
	}
	j.unlock()
}

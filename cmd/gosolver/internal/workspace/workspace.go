// Package workspace gives each evaluation a folder, and keeps those of the first failures.
package workspace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"

	"gosolver/cmd/gosolver/internal/process"
	"gosolver/cmd/gosolver/internal/scrape"
)

// MaxKept is how many failed evaluations keep their folder.
const MaxKept = 5

// Workspace is the temporary folder of a run. It is safe for concurrent use.
type Workspace struct {
	root          string
	trials, fails atomic.Int64
}

// New makes a workspace in parent, or for "" in the system's temporary folder.
func New(parent string) (*Workspace, error) {
	root, err := os.MkdirTemp(parent, "gosolver-")
	if err == nil {
		root, err = filepath.Abs(root)
	}
	if err != nil {
		return nil, fmt.Errorf("there is no place for temporary files: %w", err)
	}
	return &Workspace{root: root}, nil
}

// Close removes the workspace, unless it holds failures.
func (w *Workspace) Close() { _ = os.Remove(w.root) }

// Trial is one evaluation's folder, and the end of what its program printed.
type Trial struct {
	Number         int // counts the trials of a workspace from 1
	Stdout, Stderr scrape.Tail

	space  *Workspace
	folder string // "" until it is made
	words  []string
}

// Begin returns a new trial, which must be kept or discarded.
func (w *Workspace) Begin() *Trial { return &Trial{Number: int(w.trials.Add(1)), space: w} }

// Folder returns the trial's own folder, which it makes at the first call.
func (t *Trial) Folder() (string, error) {
	if t.folder != "" {
		return t.folder, nil
	}
	t.folder = filepath.Join(t.space.root, strconv.Itoa(t.Number))
	return t.folder, os.MkdirAll(t.folder, 0o700)
}

// Run runs words in folder, while read takes their standard output.
func (t *Trial) Run(ctx context.Context, words []string, folder string, read func(io.Reader) error) error {
	var unread error
	t.words = words
	err := process.Run(ctx, words, folder, func(r io.Reader) {
		unread = read(io.TeeReader(r, &t.Stdout))
		_, _ = io.Copy(&t.Stdout, r)
	}, func(r io.Reader) { _, _ = io.Copy(&t.Stderr, r) })
	if err != nil {
		return err
	}
	return unread
}

// Discard removes the folder.
func (t *Trial) Discard() {
	if t.folder != "" {
		_ = os.RemoveAll(t.folder) // what cannot be removed does the run no harm
	}
}

// Keep leaves the folder for a look, with the cause of the failure and the output, and returns its path. After MaxKept
// failures, or if it cannot write, it discards the folder and returns "".
func (t *Trial) Keep(cause error) string {
	if t.space.fails.Add(1) <= MaxKept {
		folder, err := t.Folder()
		for name, content := range map[string][]byte{
			"gosolver-failure.txt": fmt.Appendf(nil, "%q\n%v\n", t.words, cause),
			"gosolver-stdout.txt":  t.Stdout.Bytes(),
			"gosolver-stderr.txt":  t.Stderr.Bytes(),
		} {
			err = errors.Join(err, os.WriteFile(filepath.Join(folder, name), content, 0o600))
		}
		if err == nil {
			return folder
		}
	}
	t.Discard()
	return ""
}

package scrape

import (
	"bytes"
	"io"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
)

// TailSize is how many bytes a Tail keeps.
const TailSize = 256 << 10

// Tail is a writer that keeps the end of what it gets.
type Tail struct{ kept []byte }

func (t *Tail) Write(p []byte) (int, error) {
	if t.kept = append(t.kept, p...); len(t.kept) > 2*TailSize {
		t.kept = append(t.kept[:0], t.Bytes()...)
	}
	return len(p), nil
}

// Bytes returns the last TailSize bytes.
func (t *Tail) Bytes() []byte { return t.kept[max(0, len(t.kept)-TailSize):] }

// Quote returns the last few lines under a title, to end a message with, or "" if there are none.
func (t *Tail) Quote(title string) string {
	const mostLines, mostBytes = 10, 1500
	end, _ := io.ReadAll(text.Narrow(bytes.NewReader(t.Bytes()))) // memory reads without error
	if end = bytes.TrimSpace(end); len(end) == 0 {
		return ""
	}
	lines := strings.Split(string(text.UTF8(end[max(0, len(end)-mostBytes):])), "\n")
	return "\nThe end of " + title + ":\n  | " + strings.Join(lines[max(0, len(lines)-mostLines):], "\n  | ")
}

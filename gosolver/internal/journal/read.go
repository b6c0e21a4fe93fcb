package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	headerStart   = `{"format":"` + formatName + `"`
	// blank is what may surround a line. A crash of the machine can leave zeros in place of the last bytes written.
	blank = " \t\r\n\x00"
)

// Read returns the contents of a checkpoint, which a run may be writing meanwhile.
func Read(path string) (*Contents, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	var r reader
	if info.Size() > 0 || info.IsDir() { // opening a pipe would block
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if err := r.read(path, file); err != nil {
			return nil, err
		}
	}
	if r.Setup == nil {
		return nil, refuse(path, "is empty: no run has begun to evaluate with it")
	}
	return &r.Contents, nil
}

// reader parses a file, and finds where the next line belongs.
type reader struct {
	Contents
	end     int64 // the length of the file without a torn last line
	unended bool  // the text up to there lacks its last newline
}

func (r *reader) read(path string, file io.Reader) error {
	r.restart()
	buffered := bufio.NewReader(file)
	if err := sniff(path, buffered); err != nil {
		return err
	}
	lines := bufio.NewScanner(buffered)
	lines.Buffer(nil, MaxLine)
	lines.Split(splitLines)
	number, tornAt, offset := 0, 0, int64(0)
	for lines.Scan() {
		raw := lines.Bytes()
		number, offset = number+1, offset+int64(len(raw))
		text := bytes.Trim(bytes.TrimPrefix(raw, []byte(byteOrderMark)), blank)
		ended := bytes.ContainsAny(raw[len(raw)-1:], "\r\n")
		switch {
		case len(text) == 0:
		case tornAt > 0:
			return refuse(path, "is damaged at line %d: the line is cut short", tornAt)
		case r.torn(text, ended):
			tornAt = number
		default:
			if err := r.parse(path, number, text); err != nil {
				return err
			}
			r.end, r.unended = offset, !ended
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return refuse(path, "has more than %d bytes in line %d, which is the limit", MaxLine, number+1)
	}
	return lines.Err()
}

// sniff refuses a file by its first bytes, so that a large file of another kind is never read.
func sniff(path string, file *bufio.Reader) error {
	start, err := file.Peek(file.Size())
	if err != nil && err != io.EOF {
		return err
	}
	text := bytes.TrimLeft(bytes.TrimPrefix(start, []byte(byteOrderMark)), blank)
	narrow := bytes.ReplaceAll(start, []byte{0}, nil)
	switch {
	case bytes.Contains(start, []byte(formatName)) && bytes.HasPrefix(text, []byte("{")):
		return nil
	case len(narrow) < len(start) && bytes.Contains(narrow, []byte(formatName)):
		return refuse(path, "is encoded as UTF-16 or UTF-32: save it as UTF-8")
	case len(text) > 0 && text[0] != '{' || len(text) == 0 && err == nil && start[0] == 0:
		return notCheckpoint(path)
	}
	return nil
}

func notCheckpoint(path string) error {
	return refuse(path, "is not a gosolver checkpoint: its first line is no header")
}

// splitLines yields lines with their ends, which may be LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	length := bytes.IndexAny(data, "\r\n") + 1
	switch {
	case (length == 0 || length == len(data) && data[length-1] == '\r') && !atEOF || len(data) == 0:
		return 0, nil, nil
	case length == 0:
		length = len(data)
	case bytes.HasPrefix(data[length-1:], []byte("\r\n")):
		length++
	}
	return length, data[:length], nil
}

// torn reports whether a write that was cut short explains the line. An editor may have ended it since.
func (r *reader) torn(text []byte, ended bool) bool {
	if json.Valid(text) {
		return false
	}
	if shared := min(len(text), len(headerStart)); r.Setup == nil && string(text[:shared]) != headerStart[:shared] {
		return false
	}
	return !ended || json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage)) == io.ErrUnexpectedEOF
}

func (r *reader) parse(path string, number int, text []byte) error {
	var l line
	err := json.Unmarshal(text, &l)
	switch {
	case r.Setup != nil:
	case l.Format != formatName && !bytes.HasPrefix(text, []byte(headerStart)):
		return notCheckpoint(path)
	case l.Version != version && (l.Version != 0 || err == nil):
		return refuse(path, "has format version %d, but this release reads version %d", l.Version, version)
	}
	var mistyped *json.UnmarshalTypeError
	switch {
	case !utf8.Valid(text):
		return refuse(path, "is not UTF-8 at line %d: save it as UTF-8", number)
	case errors.As(err, &mistyped):
		key := mistyped.Field[strings.LastIndex(mistyped.Field, ".")+1:] // the path names Go's embedded types too
		err = fmt.Errorf("%s must not be a JSON %s", cmp.Or(key, "the line"), mistyped.Value)
	case err == nil:
		err = r.add(&l)
	}
	if err != nil {
		return refuse(path, "is damaged at line %d: %v", number, err)
	}
	return nil
}

// Package text reads files, numbers and names as people and their programs write them.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// MaxFile is the size in bytes of the largest file that is read whole.
const MaxFile = 64 << 20

// Narrow returns a reader of r without a byte-order mark, in which UTF-16 and UTF-32 have become UTF-8 and every line
// ends in "\n". Other bytes stay as they are.
func Narrow(r io.Reader) io.Reader {
	narrowed, _ := narrow(r)
	return narrowed
}

// narrow is Narrow, and reports whether r is in UTF-16 or UTF-32.
func narrow(r io.Reader) (_ io.Reader, wide bool) {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // an error comes again with the next read
	var decoder transform.Transformer = transform.Nop
	switch start := string(head); {
	case strings.HasPrefix(start, "\xef\xbb\xbf"):
		_, _ = buffered.Discard(3)
	case start == "\xff\xfe\x00\x00" || start == "\x00\x00\xfe\xff":
		decoder = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case strings.HasPrefix(start, "\xff\xfe") || len(head) == 4 && head[0] != 0 && head[1]|head[3] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case strings.HasPrefix(start, "\xfe\xff") || len(head) == 4 && head[1] != 0 && head[0]|head[2] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return transform.NewReader(transform.NewReader(buffered, decoder), new(lineEnds)), decoder != transform.Nop
}

// lineEnds turns CRLF and CR into LF.
type lineEnds struct{ afterCR bool }

func (l *lineEnds) Reset() { l.afterCR = false }

func (l *lineEnds) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for _, b := range src {
		if written == len(dst) {
			return written, read, transform.ErrShortDst
		}
		read++
		second := l.afterCR && b == '\n'
		if l.afterCR = b == '\r'; l.afterCR {
			b = '\n'
		}
		if !second {
			dst[written] = b
			written++
		}
	}
	return written, read, nil
}

// UTF8 returns b with each byte that is not part of UTF-8 read as Windows-1252, which includes Latin-1.
func UTF8(b []byte) []byte {
	if utf8.Valid(b) {
		return b
	}
	valid := make([]byte, 0, len(b))
	for len(b) > 0 {
		r, size := utf8.DecodeRune(b)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(b[0])
		}
		valid, b = utf8.AppendRune(valid, r), b[size:]
	}
	return valid
}

// ErrBinary is wrapped by the error about a file that holds no text.
var ErrBinary = errors.New("is not a text file")

// ReadBytes returns a file as Narrow gives it, and without the end-of-file mark of DOS.
func ReadBytes(path string) ([]byte, error) {
	content, _, err := readBytes(path)
	return content, err
}

func readBytes(path string) (content []byte, wide bool, err error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, Missing(path)
	} else if err != nil {
		return nil, false, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, false, fmt.Errorf("%s is a folder, not a file", path)
	}
	narrowed, wide := narrow(file)
	content, err = io.ReadAll(io.LimitReader(narrowed, MaxFile+1))
	switch {
	case err != nil:
		return nil, wide, err
	case bytes.IndexByte(content, 0) >= 0:
		return nil, wide, fmt.Errorf("%s %w", path, ErrBinary)
	case len(content) > MaxFile:
		return nil, wide, fmt.Errorf("%s is larger than the limit of %d MiB", path, MaxFile>>20)
	}
	return bytes.TrimSuffix(content, []byte{0x1a}), wide, nil
}

// Read returns a file as UTF-8, whatever it was saved as.
func Read(path string) (string, error) {
	content, _, err := ReadToAppend(path)
	return content, err
}

// ReadToAppend is Read, and reports whether the file is in UTF-16 or UTF-32, which lines in UTF-8 would spoil.
func ReadToAppend(path string) (content string, wide bool, err error) {
	raw, wide, err := readBytes(path)
	return string(UTF8(raw)), wide, err
}

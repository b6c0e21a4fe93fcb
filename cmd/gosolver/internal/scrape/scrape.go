// Package scrape finds patterns in output of any length, in bounded memory.
package scrape

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"gosolver/cmd/gosolver/internal/text"
)

const (
	// MaxMatch is the length in bytes up to which a match is sure to be found whole.
	MaxMatch = 64 << 10
	// MaxMatches is the most matches that a pattern keeps.
	MaxMatches = 1_000_000

	window  = 1 << 20
	maxWord = 100 // far more than a number has
)

// colours matches the codes with which a program colours a terminal.
var colours = regexp.MustCompile(`\x1b\[[0-9;]*[mK]`)

// Pattern picks words out of output.
type Pattern struct {
	Source string // as the user wrote it
	every  bool
	search *regexp.Regexp
}

// Compile returns a pattern that keeps every match, or else the last. In it ^ and $ match at the ends of each line.
func Compile(source string, every bool) (Pattern, error) {
	if _, err := regexp.Compile(source); err != nil {
		return Pattern{}, fmt.Errorf("%s (the syntax is RE2's, without lookaround or backreferences)",
			strings.TrimPrefix(err.Error(), "error parsing regexp: "))
	}
	search, err := regexp.Compile("(?m)" + source)
	return Pattern{source, every, search}, err
}

// Scan reads r to its end, and returns each pattern's matches. A match stands for the first of its groups that took
// part, or without any for itself.
func Scan(r io.Reader, patterns []Pattern) ([][]string, error) {
	var buffer bytes.Buffer
	found, taken := make([][]string, len(patterns)), make([]int, len(patterns))
	for r = text.Narrow(r); ; {
		_, err := io.CopyN(&buffer, r, window)
		for extra := 1; err == nil && extra < utf8.UTFMax; extra++ { // a window must not end within a character
			if last, _ := utf8.DecodeLastRune(buffer.Bytes()); last == utf8.RuneError {
				_, err = io.CopyN(&buffer, r, 1)
			}
		}
		if err != nil && err != io.EOF {
			return nil, err
		}
		content := text.UTF8(buffer.Bytes())
		if bytes.IndexByte(content, '\x1b') >= 0 {
			content = colours.ReplaceAll(content, nil)
		}
		cut := len(content) + 1
		if err == nil {
			cut = overlap(content)
		}
		for k, p := range patterns {
			found[k], taken[k] = p.collect(found[k], content, taken[k], cut)
			if taken[k] -= cut; len(found[k]) > MaxMatches {
				return nil, fmt.Errorf("the pattern '%s' matches more than %d times", p.Source, MaxMatches)
			}
		}
		if err == io.EOF {
			return found, nil
		}
		rest := bytes.Clone(content[cut:])
		buffer.Reset()
		buffer.Write(rest)
	}
}

// overlap returns where the part of a window begins that is searched again with the next: at a line's start, if one is
// near.
func overlap(content []byte) int {
	cut := max(0, len(content)-MaxMatch)
	from := max(0, cut-MaxMatch)
	if i := bytes.LastIndexByte(content[from:cut], '\n'); i >= 0 {
		return from + i + 1
	}
	return cut
}

// collect adds the matches that begin between from and to, and returns where the last of them ends.
func (p Pattern) collect(found []string, content []byte, from, to int) ([]string, int) {
	for _, at := range p.search.FindAllSubmatchIndex(content, -1) {
		if at[0] < from || at[0] >= to || at[0] == at[1] {
			continue
		}
		word := content[at[0]:at[1]]
		for g := 2; g < len(at); g += 2 {
			if at[g] >= 0 {
				word = content[at[g]:at[g+1]]
				break
			}
		}
		if !p.every {
			found = found[:0]
		}
		if word = bytes.TrimSpace(word); len(word) > maxWord {
			word = append(word[:maxWord:maxWord], "..."...)
		}
		found, from = append(found, string(word)), at[1]
	}
	return found, from
}

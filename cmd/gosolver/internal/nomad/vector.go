package nomad

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
)

// cell is what a file says about one variable. Its word is "" if that is nothing.
type cell struct {
	word string
	from entry
}

func (c cell) number(fallback float64) float64 {
	if c.word == "" {
		return fallback
	}
	return c.from.number(c.word)
}

// vector returns a cell for each of n variables, from all the entries of a keyword.
func (f *file) vector(keyword string, n int) []cell {
	cells := make([]cell, n)
	for _, e := range f.all(keyword) {
		e.assign(cells)
	}
	return cells
}

// assign sets the cells that an entry names, in any of the forms ( v v ), * v, i v, i-j v and a file's name.
func (e entry) assign(cells []cell) {
	n, words := len(cells), e.words
	if len(words) == 1 && len(words[0]) > 1 && words[0][0] == '*' {
		words = []string{"*", words[0][1:]}
	}
	_, isNumber := text.Number(strings.TrimLeft(words[0], "rR"))
	first, last, isRange := indices(words[0], n)
	switch {
	case isBracket(words[0]):
		first, last, words = 0, n-1, bare(words)
	case len(words) == 2 && isRange:
		if first > last || last >= n {
			e.fail("%s is not within the indices 0-%d", words[0], n-1)
			return
		}
		words = slices.Repeat(words[1:], last-first+1)
	case len(words) == 1 && (isNumber || len(words[0]) == 1):
		first, last, words = 0, n-1, slices.Repeat(words, n)
	case len(words) == 1:
		first, last, words = 0, n-1, e.wordsOfFile()
	default:
		first, last = 0, n-1
	}
	if len(words) != last-first+1 {
		e.fail("has %d values, but DIMENSION is %d", len(words), n)
		return
	}
	for k, word := range words {
		if word != "-" {
			cells[first+k] = cell{word, e}
		}
	}
}

// wordsOfFile returns those of the file that the entry names, without comments and brackets.
func (e entry) wordsOfFile() (words []string) {
	content, err := text.Read(e.file.path(e.words[0]))
	if err != nil {
		e.fail("%v", err)
	}
	for _, word := range bare(token.FindAllString(typography.Replace(content), -1)) {
		if word[0] != '#' {
			words = append(words, word)
		}
	}
	return words
}

var indexRange = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9}))?$`)

// indices reads *, i or i-j.
func indices(word string, n int) (first, last int, ok bool) {
	parts := indexRange.FindStringSubmatch(word)
	if parts == nil {
		return 0, n - 1, word == "*"
	}
	first, _ = strconv.Atoi(parts[1])
	if last, err := strconv.Atoi(parts[2]); err == nil {
		return first, last, true
	}
	return first, first, true
}

func isBracket(word string) bool { return len(word) == 1 && strings.Contains("()[]", word) }

func bare(words []string) []string { return slices.DeleteFunc(slices.Clone(words), isBracket) }

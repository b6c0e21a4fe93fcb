package params

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
)

// Cell is what a file says about one variable. Its Word is "" if that is nothing.
type Cell struct {
	Word string
	From Entry
}

// Number reads the word, if there is one.
func (c Cell) Number(fallback float64) float64 {
	if c.Word == "" {
		return fallback
	}
	return c.From.Number(c.Word)
}

// Vector returns a cell for each of n variables, from all the entries of a keyword.
func (f *File) Vector(keyword string, n int) []Cell {
	cells := make([]Cell, n)
	for _, e := range f.All(keyword) {
		e.Assign(cells)
	}
	return cells
}

// Assign sets the cells that an entry names, in any of the forms ( v v ), * v, i v, i-j v and a file's name.
func (e Entry) Assign(cells []Cell) {
	n, words := len(cells), e.Words
	if len(words) == 1 && len(words[0]) > 1 && words[0][0] == '*' {
		words = []string{"*", words[0][1:]}
	}
	_, isNumber := text.Number(strings.TrimLeft(words[0], "rR"))
	first, last, isRange := Indices(words[0], n)
	switch {
	case IsBracket(words[0]):
		first, last, words = 0, n-1, Bare(words)
	case len(words) == 2 && isRange:
		if first > last || last >= n {
			e.Fail("%s is not within the indices 0-%d", words[0], n-1)
			return
		}
		words = slices.Repeat(words[1:], last-first+1)
	case len(words) == 1 && (isNumber || len(words[0]) == 1):
		first, last, words = 0, n-1, slices.Repeat(words, n)
	case len(words) == 1:
		first, last, words = 0, n-1, e.WordsOfFile()
	default:
		first, last = 0, n-1
	}
	if len(words) != last-first+1 {
		e.Fail("has %d values, but DIMENSION is %d", len(words), n)
		return
	}
	for k, word := range words {
		if word != "-" {
			cells[first+k] = Cell{word, e}
		}
	}
}

// WordsOfFile returns those of the file that the entry names, without comments and brackets.
func (e Entry) WordsOfFile() (words []string) {
	content, err := text.Read(e.file.Path(e.Words[0]))
	if err != nil {
		e.Fail("%v", err)
	}
	for _, word := range Bare(token.FindAllString(Typography.Replace(content), -1)) {
		if word[0] != '#' {
			words = append(words, word)
		}
	}
	return words
}

var indexRange = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9}))?$`)

// Indices reads *, i or i-j.
func Indices(word string, n int) (first, last int, ok bool) {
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

// IsBracket reports whether word is a round or a square one.
func IsBracket(word string) bool { return len(word) == 1 && strings.Contains("()[]", word) }

// Bare returns the words that are no brackets.
func Bare(words []string) []string { return slices.DeleteFunc(slices.Clone(words), IsBracket) }

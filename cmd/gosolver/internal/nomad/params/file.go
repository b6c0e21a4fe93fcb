// Package params reads the syntax of NOMAD's parameter files, and knows nothing of what their keywords mean.
package params

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
)

// File is a parameter file, split into entries. It keeps the first error that reading them meets.
type File struct {
	Home    string // its absolute folder
	Entries []Entry

	name   string            // as given
	former map[string]string // the present name of each keyword that had another
	err    error
}

// Entry is a line of a file. The zero value stands for a keyword that is absent.
type Entry struct {
	Keyword string // in upper case
	Words   []string

	file *File
	line int
}

// token matches text in quotes, a comment, a bracket, or a word.
var token = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*|[()\[\]]|[^\s()\[\]#]+`)

// Typography undoes what a word processor or a copy from the manual does to a line.
var Typography = strings.NewReplacer(
	"“", `"`, "”", `"`, "‘", "'", "’", "'", "\u00a0", " ", "\u2212", "-", "\ufeff", "",
)

// Split returns the entries in content. A keyword in former also counts under the name that it maps to.
func Split(name, home, content string, former map[string]string) *File {
	f := &File{name: name, Home: home, former: former}
	for i, line := range strings.Split(Typography.Replace(content), "\n") {
		e := Entry{file: f, line: i + 1}
		for _, word := range token.FindAllString(line, -1) {
			quoted := len(word) > 1 && word[0] == word[len(word)-1] && strings.ContainsAny(word[:1], `"'`)
			switch {
			case word[0] == '#':
			case e.Keyword == "":
				e.Keyword = strings.ToUpper(word)
			case quoted:
				e.Words = append(e.Words, word[1:len(word)-1])
			default:
				e.Words = append(e.Words, word)
			}
		}
		if e.Keyword != "" {
			f.Entries = append(f.Entries, e)
		}
	}
	return f
}

// Err returns the first error so far.
func (f *File) Err() error { return f.err }

// Fail notes an error that lies in no one line.
func (f *File) Fail(err error) { f.err = cmp.Or(f.err, fmt.Errorf("%s: %w", f.name, err)) }

// All returns the entries of a keyword, under any of its names.
func (f *File) All(keyword string) (found []Entry) {
	for _, e := range f.Entries {
		if cmp.Or(f.former[e.Keyword], e.Keyword) != keyword {
			continue
		}
		if len(e.Words) == 0 {
			e.Fail("has no value")
		} else {
			found = append(found, e)
		}
	}
	return found
}

// Last returns the entry of a keyword that takes one value, and whether there is one.
func (f *File) Last(keyword string) (Entry, bool) {
	found := f.All(keyword)
	if found == nil {
		return Entry{}, false
	}
	return found[len(found)-1], true
}

// Required is Last for a keyword that the file must have.
func (f *File) Required(keyword string) (Entry, bool) {
	e, found := f.Last(keyword)
	if !found {
		f.Fail(fmt.Errorf("%s is missing, which a parameter file of NOMAD's needs", keyword))
	}
	return e, found
}

// Flag returns the value of a keyword that takes yes or no.
func (f *File) Flag(keyword string, fallback bool) bool {
	e, found := f.Last(keyword)
	if !found {
		return fallback
	}
	value, ok := options.Bool(e.Words[0])
	if !ok {
		e.Fail("must be yes or no, not %.40q", e.Words[0])
	}
	return value
}

// Count returns a positive whole number, or 0 if the keyword is absent or sets no limit.
func (f *File) Count(keyword string) int {
	e, found := f.Last(keyword)
	if !found {
		return 0
	}
	x := e.Number(e.Only())
	if x == 0 || x > math.Floor(x) {
		e.Fail("must be a positive whole number, not %s", e.Words[0])
	}
	if x > 0 && x < math.MaxInt32 {
		return int(x)
	}
	return 0
}

// Path returns where a name in the file leads. A leading $ only marks one that NOMAD leaves alone.
func (f *File) Path(name string) string {
	return text.Beside(f.Home, strings.TrimPrefix(name, "$"))
}

// Fail notes an error in the entry's line.
func (e Entry) Fail(format string, values ...any) {
	e.file.err = cmp.Or(e.file.err,
		fmt.Errorf("%s:%d: %.60s: %s", e.file.name, e.line, e.Keyword, fmt.Sprintf(format, values...)))
}

// Only returns the one word of an entry.
func (e Entry) Only() string {
	words := Bare(e.Words)
	if len(words) != 1 {
		e.Fail("takes one value, but has %d", len(words))
		return "-"
	}
	return words[0]
}

// Number reads a word, in which "-" gives NaN.
func (e Entry) Number(word string) float64 {
	x, ok := text.Number(word)
	if ok {
		return x
	} else if word != "-" {
		e.Fail("%.40q is not a number", word)
	}
	return math.NaN()
}

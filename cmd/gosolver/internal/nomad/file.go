package nomad

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
)

// file is a parameter file, split into entries. It keeps the first error that reading them meets.
type file struct {
	name, home string // as given, and its absolute folder
	entries    []entry
	err        error
}

// entry is a line of a file. The zero value stands for a keyword that is absent.
type entry struct {
	file    *file
	line    int
	keyword string // in upper case
	words   []string
}

// token matches text in quotes, a comment, a bracket, or a word.
var token = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*|[()\[\]]|[^\s()\[\]#]+`)

// typography undoes what a word processor or a copy from the manual does to a line.
var typography = strings.NewReplacer(
	"“", `"`, "”", `"`, "‘", "'", "’", "'", "\u00a0", " ", "\u2212", "-", "\ufeff", "",
)

func split(name, home, content string) *file {
	f := &file{name: name, home: home}
	for i, line := range strings.Split(typography.Replace(content), "\n") {
		e := entry{file: f, line: i + 1}
		for _, word := range token.FindAllString(line, -1) {
			quoted := len(word) > 1 && word[0] == word[len(word)-1] && strings.ContainsAny(word[:1], `"'`)
			switch {
			case word[0] == '#':
			case e.keyword == "":
				e.keyword = strings.ToUpper(word)
			case quoted:
				e.words = append(e.words, word[1:len(word)-1])
			default:
				e.words = append(e.words, word)
			}
		}
		if e.keyword != "" {
			f.entries = append(f.entries, e)
		}
	}
	return f
}

// all returns the entries of a keyword, under any of its names.
func (f *file) all(keyword string) (found []entry) {
	for _, e := range f.entries {
		if cmp.Or(formerNames[e.keyword], e.keyword) != keyword {
			continue
		}
		if len(e.words) == 0 {
			e.fail("has no value")
		} else {
			found = append(found, e)
		}
	}
	return found
}

// last returns the entry of a keyword that takes one value, and whether there is one.
func (f *file) last(keyword string) (entry, bool) {
	found := f.all(keyword)
	if found == nil {
		return entry{}, false
	}
	return found[len(found)-1], true
}

// required is last for a keyword that the file must have.
func (f *file) required(keyword string) (entry, bool) {
	e, found := f.last(keyword)
	if !found {
		f.err = cmp.Or(f.err, fmt.Errorf("%s: %s is missing, which a parameter file of NOMAD's needs", f.name, keyword))
	}
	return e, found
}

func (f *file) flag(keyword string, fallback bool) bool {
	e, found := f.last(keyword)
	if !found {
		return fallback
	}
	value, ok := options.Bool(e.words[0])
	if !ok {
		e.fail("must be yes or no, not %.40q", e.words[0])
	}
	return value
}

// count returns a positive whole number, or 0 if the keyword is absent or sets no limit.
func (f *file) count(keyword string) int {
	e, found := f.last(keyword)
	if !found {
		return 0
	}
	x := e.number(e.only())
	if x == 0 || x > math.Floor(x) {
		e.fail("must be a positive whole number, not %s", e.words[0])
	}
	if x > 0 && x < math.MaxInt32 {
		return int(x)
	}
	return 0
}

// path returns where a name in the file leads. A leading $ only marks one that NOMAD leaves alone.
func (f *file) path(name string) string {
	return text.Beside(f.home, strings.TrimPrefix(name, "$"))
}

func (e entry) fail(format string, values ...any) {
	e.file.err = cmp.Or(e.file.err,
		fmt.Errorf("%s:%d: %.60s: %s", e.file.name, e.line, e.keyword, fmt.Sprintf(format, values...)))
}

// only returns the one word of an entry.
func (e entry) only() string {
	words := bare(e.words)
	if len(words) != 1 {
		e.fail("takes one value, but has %d", len(words))
		return "-"
	}
	return words[0]
}

// number reads a word, in which "-" gives NaN.
func (e entry) number(word string) float64 {
	x, ok := text.Number(word)
	if ok {
		return x
	} else if word != "-" {
		e.fail("%.40q is not a number", word)
	}
	return math.NaN()
}

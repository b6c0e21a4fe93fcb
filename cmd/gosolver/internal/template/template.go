// Package template puts the values of variables in place of their names in braces.
package template

import (
	"regexp"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
)

var braces = regexp.MustCompile(`\{[^{}\n]+\}`)

// Template is a text with gaps.
type Template struct {
	Uses   []int    // the variable of each gap
	Others []string // what stands in the braces that are no gaps
	pieces []string // before, between and after the gaps
}

// Parse finds the gaps in source. Braces around anything but one of the names are text like any other.
func Parse(source string, names []string) (t Template) {
	end := 0
	for _, at := range braces.FindAllStringIndex(source, -1) {
		name := string(text.UTF8([]byte(source[at[0]+1 : at[1]-1])))
		if i := slices.Index(names, name); i >= 0 {
			t.Uses, t.pieces, end = append(t.Uses, i), append(t.pieces, source[end:at[0]]), at[1]
		} else {
			t.Others = append(t.Others, name)
		}
	}
	t.pieces = append(t.pieces, source[end:])
	return t
}

// Fill returns the text with the values in its gaps. Braces in a value stay as they are.
func (t Template) Fill(values []string) string {
	var filled strings.Builder
	for k, i := range t.Uses {
		filled.WriteString(t.pieces[k])
		filled.WriteString(values[i])
	}
	filled.WriteString(t.pieces[len(t.Uses)])
	return filled.String()
}

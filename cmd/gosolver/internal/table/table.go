// Package table reads columns of numbers from a data file, as spreadsheets and people write one.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gosolver/cmd/gosolver/internal/text"
)

// Table is the rows of a file, below any title and header.
type Table struct {
	header []string   // nil if there is none
	above  [][]string // the rows of words before it, which have the names if it has the units
	rows   []row
	width  int
}

type row struct {
	line   int
	fields []string
}

// Parse splits content into fields. Blank rows and those that begin with # hold no data.
func Parse(content string) (*Table, error) {
	lines := strings.Split(content, "\n")
	separator, err := separatorOf(lines)
	if err != nil {
		return nil, err
	}
	t := new(Table)
	for i, line := range lines {
		line, remark := strings.CutPrefix(strings.TrimLeft(line, " "), "#")
		fields := split(line, separator)
		switch first := t.rows == nil; {
		case len(fields) == 0 || remark && (!first || t.header != nil):
		case first && (remark || !slices.ContainsFunc(fields, numeric) || separator == ' ' && isTitle(lines, i)):
			t.above, t.header = append(t.above, t.header), fields
		default:
			t.rows, t.width = append(t.rows, row{i + 1, fields}), max(t.width, len(fields))
		}
	}
	if t.rows == nil {
		return nil, errors.New("there are no numbers")
	}
	if separator != ' ' { // between spaces a name may be several words
		t.width = max(t.width, len(t.header))
	}
	return t, nil
}

// isTitle reports whether line i has words, unlike the last line with a number.
func isTitle(lines []string, i int) bool {
	return !allNumeric(strings.Fields(lines[i])) && allNumeric(strings.Fields(lines[lastData(lines)]))
}

func lastData(lines []string) int {
	for i, line := range slices.Backward(lines) {
		if strings.ContainsAny(line, "0123456789") && !strings.HasPrefix(strings.TrimSpace(line), "#") {
			return i
		}
	}
	return 0
}

var commaNumber = regexp.MustCompile(`^\s*[-+]?\d+(,\d+)?([eE][-+]?\d+)?\s*$`)

// separatorOf returns what separates the fields, with ' ' for any run of spaces and tabs.
func separatorOf(lines []string) (rune, error) {
	last := strings.TrimSpace(lines[lastData(lines)])
	words := strings.Fields(last)
	switch {
	case strings.Contains(last, ";"):
		return ';', nil
	case strings.Contains(last, "|"):
		return '|', nil
	case strings.Contains(last, "\t") && !strings.Contains(last, ",\t") && !strings.Contains(last, "\t\t"):
		return '\t', nil
	case len(words) > 1 && allNumeric(words) && !strings.Contains(last, ", ") && !strings.Contains(last, " ,"):
		return ' ', nil
	case len(words) > 1 && !strings.Contains(last, ","):
		return ' ', nil
	}
	// What is left has commas or one column, and 1,5 could be either.
	header, sample := "", ""
	for _, line := range lines {
		fields := split(line, ',')
		switch {
		case len(fields) == 0 || strings.HasPrefix(line, "#"):
		case !slices.ContainsFunc(fields, numeric):
			header = line
		case !commaNumber.MatchString(line):
			return ',', nil
		case len(fields) > 1:
			sample = strings.TrimSpace(line)
		}
	}
	if len(split(header, ',')) > 1 {
		return ',', nil
	} else if header == "" && sample != "" {
		return 0, fmt.Errorf("%q could be one number or two: add a first line that names each column", sample)
	}
	return ';', nil
}

// split returns the fields of a line, without the empty ones at its end.
func split(line string, separator rune) []string {
	fields := strings.Fields(line)
	if separator != ' ' && len(fields) > 0 {
		fields = strings.Split(line, string(separator))
	}
	if strings.Contains(line, `"`) {
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " \t")))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		if quoted, err := reader.Read(); err == nil {
			fields = quoted
		}
	}
	for i, field := range fields {
		fields[i] = strings.TrimSpace(field)
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func number(field string) (float64, bool) { return text.Number(strings.Replace(field, ",", ".", 1)) }

func numeric(field string) bool {
	_, ok := number(field)
	return ok
}

func allNumeric(fields []string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool { return !numeric(field) })
}

// Column returns the column with the given name, or number from 1. The name "" stands for the last of at most two
// columns, or for the only row.
func (t *Table) Column(name string) ([]float64, error) {
	if name == "" && len(t.rows) == 1 && t.header == nil {
		turned := Table{width: 1}
		for _, field := range t.rows[0].fields {
			turned.rows = append(turned.rows, row{t.rows[0].line, []string{field}})
		}
		return turned.numbers(0)
	}
	for _, names := range slices.Backward(append(slices.Clip(t.above), t.header)) {
		j := slices.IndexFunc(names, func(h string) bool { return strings.EqualFold(h, name) })
		if name != "" && j >= 0 && (len(names) == t.width || slices.Equal(names, t.header)) {
			return t.numbers(j)
		}
	}
	if j, err := strconv.Atoi(name); err == nil && j >= 1 && j <= t.width {
		return t.numbers(j - 1)
	}
	columns := strings.TrimSuffix(fmt.Sprintf("%d columns %.30q", t.width, t.header), " []")
	if name != "" {
		return nil, fmt.Errorf("%q is none of the %s%s", name, columns, text.Hint(name, t.header))
	}
	if t.lastOfNumbers() > 1 {
		return nil, fmt.Errorf("there are %s: choose one with the key column, by its name or its number from 1", columns)
	}
	return t.numbers(t.lastOfNumbers())
}

// lastOfNumbers returns the index of the last column, leaving out any with remarks beyond the second.
func (t *Table) lastOfNumbers() int {
	j := t.width - 1
	for j > 1 && !slices.ContainsFunc(t.rows, func(r row) bool { return j < len(r.fields) && numeric(r.fields[j]) }) {
		j--
	}
	return j
}

// Guess says which column the name "" stands for, or returns "" if there is no other.
func (t *Table) Guess() string {
	switch j := t.lastOfNumbers(); {
	case j == 0 || len(t.rows) == 1 && t.header == nil:
		return ""
	case len(t.header) == t.width:
		return fmt.Sprintf("the column %q", t.header[j])
	default:
		return fmt.Sprintf("column %d", j+1)
	}
}

func (t *Table) numbers(j int) ([]float64, error) {
	var point, comma string // a sample of each
	values := make([]float64, len(t.rows))
	for i, r := range t.rows {
		if j >= len(r.fields) || r.fields[j] == "" {
			return nil, fmt.Errorf("line %d has no value in column %d", r.line, j+1)
		}
		field, ok := r.fields[j], false
		if values[i], ok = number(field); !ok || math.IsInf(values[i], 0) {
			return nil, fmt.Errorf("line %d has %.40q in column %d, which is not a finite number; write it without "+
				"units or separators of thousands", r.line, field, j+1)
		}
		if strings.Contains(field, ",") {
			comma = field
		} else if strings.Contains(field, ".") {
			point = field
		}
		if point != "" && comma != "" {
			return nil, fmt.Errorf("line %d: column %d has both %s and %s; use one decimal mark, and no separators of "+
				"thousands", r.line, j+1, point, comma)
		}
	}
	return values, nil
}

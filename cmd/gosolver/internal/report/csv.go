package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"gosolver/gosolver"
)

// CSV writes a header and a row for each evaluation. No cell is one that a spreadsheet would take for a formula.
func CSV(out io.Writer, r gosolver.Result) error {
	writer := csv.NewWriter(out)
	row := append(names(r), valueName(r))
	for j := range r.C {
		row = append(row, fmt.Sprintf("c[%d]", j))
	}
	row = append(row, "step")
	for i := 0; ; i++ {
		for k, cell := range row {
			row[k] = inert(cell)
		}
		if err := writer.Write(row); err != nil || i == r.History.Len() {
			writer.Flush()
			return writer.Error()
		}
		record := r.History.At(i)
		row = append(values(r, record.X, word), word(record.Fun))
		for j := range r.C {
			c := math.NaN()
			if j < len(record.C) {
				c = record.C[j]
			}
			row = append(row, word(c))
		}
		row = append(row, record.Step)
	}
}

var plainNumber = regexp.MustCompile(`^-?[\d.]+(e[-+]?\d+)?$`)

// inert puts an apostrophe before text that begins as a formula does. It does so too after a semicolon, a tab or a line
// break, at which a spreadsheet in another locale starts a new cell.
func inert(cell string) string {
	if plainNumber.MatchString(cell) {
		return cell
	}
	var safe strings.Builder
	fresh := true
	for _, r := range cell {
		if fresh && strings.ContainsRune("=+-@＝＋－＠", r) {
			safe.WriteByte('\'')
		}
		safe.WriteRune(r)
		fresh = strings.ContainsRune(";\t\r\n", r) || fresh && strings.ContainsRune(` "`, r)
	}
	return safe.String()
}

package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// Summary writes a result for people. The constraints have the given ranges, and names unless those are nil.
func Summary(out io.Writer, r gosolver.Result, constraints []string, ranges []gosolver.Range, tolerance float64) error {
	var page strings.Builder
	fmt.Fprintf(&page, "%s: %s\n%d evaluations, %d failed", r.Reason, r.Message, r.NFev, r.NFail)
	if r.NReplayed > 0 {
		fmt.Fprintf(&page, ", %d from the checkpoint", r.NReplayed)
	}
	page.WriteString("\n")
	if r.Fun < math.Inf(1) {
		table := tabwriter.NewWriter(&page, 0, 0, 2, ' ', 0)
		writeValue(table, r)
		writeVariables(table, r)
		writeConstraints(table, r, constraints, ranges, tolerance)
		writeMinima(table, r)
		table.Flush()
	}
	_, err := io.WriteString(out, text.Printable(page.String()))
	return err
}

func writeValue(table io.Writer, r gosolver.Result) {
	fmt.Fprintf(table, "\n%s\t%s", valueName(r), word(r.Fun))
	if r.Estimated {
		fmt.Fprintf(table, "\tan estimate, under noise of %.2g", r.Noise)
	}
	fmt.Fprint(table, "\n\n")
}

func writeVariables(table io.Writer, r gosolver.Result) {
	fit, words := r.Fit(), values(r, r.X, word)
	for i, name := range names(r) {
		fmt.Fprintf(table, "%s\t%s", name, words[i])
		switch {
		case fit == nil || i >= len(fit.StdErr):
		case fit.Undetermined[i]:
			fmt.Fprint(table, "\tnot determined by the data")
		case fit.StdErr[i] > 0:
			fmt.Fprintf(table, "\t+- %.3g", fit.StdErr[i])
		}
		fmt.Fprintln(table)
	}
}

func writeConstraints(table io.Writer, r gosolver.Result, names []string, ranges []gosolver.Range, tolerance float64) {
	for j, c := range r.C {
		name, limits := fmt.Sprintf("c[%d]", j), ranges[j]
		if names != nil {
			name = names[j]
		}
		if j == 0 {
			fmt.Fprintln(table)
		}
		rule := fmt.Sprintf("between %g and %g", limits.Lower, limits.Upper)
		if math.IsInf(limits.Lower, -1) {
			rule = fmt.Sprintf("at most %g", limits.Upper)
		} else if math.IsInf(limits.Upper, 1) {
			rule = fmt.Sprintf("at least %g", limits.Lower)
		}
		if job.Violation(r.C[j:j+1], ranges[j:]) > tolerance {
			rule += ": VIOLATED"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", name, word(c), rule)
	}
}

func writeMinima(table io.Writer, r gosolver.Result) {
	const shown = 10
	if len(r.Minima) < 2 {
		return
	}
	short := func(x float64) string { return fmt.Sprintf("%.6g", x) }
	fmt.Fprintf(table, "\n%d minima, the best first:\n%s\t%s\trefined\n", len(r.Minima), valueName(r),
		strings.Join(names(r), "\t"))
	for _, m := range r.Minima[:min(len(r.Minima), shown)] {
		fmt.Fprintf(table, "%s\t%s\t%t\n", short(m.Fun), strings.Join(values(r, m.X, short), "\t"), m.Refined)
	}
}

func valueName(r gosolver.Result) string {
	if r.Loss != "" {
		return "cost"
	}
	return "fun"
}

func names(r gosolver.Result) []string {
	list := make([]string, len(r.X))
	for i := range list {
		if list[i] = fmt.Sprintf("x[%d]", i); r.Variables != nil && r.Variables[i].Name != "" {
			list[i] = r.Variables[i].Name
		}
	}
	return list
}

// values returns a point in words, with the label of each choice.
func values(r gosolver.Result, x []float64, format func(float64) string) []string {
	words := make([]string, len(x))
	for i, value := range x {
		if words[i] = format(value); r.Variables != nil && value >= 0 && value < float64(len(r.Variables[i].Choices)) {
			words[i] = r.Variables[i].Choices[int(value)].Label
		}
	}
	return words
}

package tomlfile

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/scrape"
	"gosolver/cmd/gosolver/internal/table"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// outputs says where the program leaves its numbers.
type outputs struct {
	readings    []reading // the objective or the residuals, and then the constraints
	fit         bool
	data, sigma []float64 // nil if the program prints the residuals themselves
}

type reading struct {
	title   string // its table
	file    string // "" for the standard output
	pattern scrape.Pattern
}

// readOutputs declares the constraints and the loss in j.
func readOutputs(top node, home string, j *job.Job) *outputs {
	objective, residuals := top.at("objective"), top.at("residuals")
	out := &outputs{fit: residuals.present()}
	switch {
	case objective.present() == residuals.present():
		top.fail("there must be either [objective] or [residuals], with the pattern that finds it in the output")
	case out.fit:
		residuals.allow("pattern", "file", "data", "column", "sigma", "loss", "f_scale")
		out.add(residuals, true)
		out.readFit(residuals, home, j)
	default:
		objective.allow("pattern", "file")
		out.add(objective, false)
	}
	for _, entry := range top.at("constraints").entries() {
		entry.allow("pattern", "file", "low", "high")
		out.add(entry, false)
		limits := gosolver.Range{Lower: entry.at("low").number(math.Inf(-1)), Upper: entry.at("high").number(math.Inf(1))}
		if !entry.at("low").present() && !entry.at("high").present() {
			entry.fail("needs low, high or both")
		} else if limits.Lower > limits.Upper {
			entry.fail("has low = %g above high = %g", limits.Lower, limits.Upper)
		}
		j.Problem.Nonlinear, j.Constraints = append(j.Problem.Nonlinear, limits), append(j.Constraints, entry.key())
	}
	return out
}

func (out *outputs) add(n node, every bool) {
	source := n.at("pattern")
	if source.text() == "" {
		source.fail(`is missing; write one such as 'mass =\s*(\S+)'`)
	}
	pattern, err := scrape.Compile(source.text(), every)
	source.check(err)
	r := reading{title: strings.Join(n.path, "."), pattern: pattern}
	if file := n.at("file"); file.present() {
		r.file = local(file, file.text())
	}
	out.readings = append(out.readings, r)
}

var losses = []string{"linear", "soft_l1", "huber", "cauchy", "arctan", "l1", "max"}

func (out *outputs) readFit(n node, home string, j *job.Job) {
	loss := gosolver.Loss{Name: cmp.Or(n.at("loss").text(), losses[0]), Scale: n.at("f_scale").number(1)}
	if !slices.Contains(losses, loss.Name) {
		n.at("loss").fail("must be one of %s%s", strings.Join(losses, ", "), text.Hint(loss.Name, losses))
	} else if loss.Scale <= 0 {
		n.at("f_scale").fail("must be positive")
	}
	j.Problem.Loss = loss
	if out.readData(n, home, j); out.data == nil {
		return
	}
	if out.sigma == nil {
		out.sigma = slices.Repeat([]float64{1}, len(out.data))
	} else if slices.Min(out.sigma) <= 0 {
		n.at("sigma").fail("its column has %g, but all must be positive", slices.Min(out.sigma))
	}
	if j.Options["checkpoint_data"] == nil {
		sum := sha256.Sum256(fmt.Append(nil, out.data, out.sigma))
		j.Options["checkpoint_data"] = fmt.Sprintf("%x", sum[:16])
	}
}

func (out *outputs) readData(n node, home string, j *job.Job) {
	data := n.at("data")
	name, isFile := data.value.(string)
	if !isFile {
		for _, item := range data.list("a file's name or a list of numbers") {
			out.data = append(out.data, item.number(0))
		}
		if n.at("column").present() || n.at("sigma").present() {
			n.fail("column and sigma name columns of a file, so data must name one")
		}
		return
	}
	content, err := text.Read(text.Beside(home, name))
	data.check(err)
	rows, err := table.Parse(content)
	column := func(key node) (values []float64) {
		if number, ok := key.value.(int64); ok {
			key.value = strconv.FormatInt(number, 10)
		}
		if err == nil {
			values, err = rows.Column(key.text())
		}
		return values
	}
	if out.data = column(n.at("column")); n.at("sigma").present() {
		if out.sigma = column(n.at("sigma")); !n.at("column").present() {
			n.at("sigma").fail("needs the key column too, to tell the data from it")
		}
	}
	if err != nil {
		data.fail("%s: %v", name, err)
	} else if guess := rows.Guess(); guess != "" && !n.at("column").present() {
		j.Notes = append(j.Notes, fmt.Sprintf("The data are %s of %s. The key column chooses another.", guess, name))
	}
}

// files returns those that the program writes.
func (out *outputs) files() (files []string) {
	for _, r := range out.readings {
		if r.file != "" && !slices.Contains(files, r.file) {
			files = append(files, r.file)
		}
	}
	return files
}

// Package tomlfile reads a problem in TOML, and runs its program.
package tomlfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// Parse returns the job in content, which is that of the file at path.
func Parse(path, content string) (*job.Job, error) {
	top, err := parse(path, content)
	if err != nil {
		return nil, err
	}
	home, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	top.allow("command", "templates", "copy", "variables", "objective", "residuals", "constraints", "options")
	j := &job.Job{Options: readOptions(top.at("options"), home)}
	variables := readVariables(top.at("variables"), &j.Problem)
	out := readOutputs(top, home, j)
	in := readInputs(top, home, variables, out.files())
	if top.doc.err == nil {
		j.Notes = append(j.Notes, unused(top.at("variables"), in)...)
	}
	j.Simulator = &simulator{variables, in, out}
	return j, top.doc.err
}

func readOptions(table node, home string) gosolver.Options {
	given := gosolver.Options{}
	for _, entry := range table.entries() {
		entry.check(options.Check(entry.key(), entry.value))
		given[entry.key()] = entry.value
	}
	if path, _ := given["checkpoint"].(string); path != "" {
		given["checkpoint"] = text.Beside(home, path)
	}
	return given
}

// unused returns a note for each variable that the program never gets. One that is misspelt in braces is an error.
func unused(table node, in *inputs) (notes []string) {
	used, others := map[int]bool{}, []string(nil)
	for _, t := range in.templates() {
		for _, i := range t.Uses {
			used[i] = true
		}
		others = append(others, t.Others...)
	}
	for i, entry := range table.entries() {
		if used[i] {
			continue
		}
		message := fmt.Sprintf("{%s} is in neither the command nor a template", entry.key())
		near := text.Nearest(entry.key(), others)
		if k := slices.IndexFunc(others, func(s string) bool { return strings.TrimSpace(s) == entry.key() }); k >= 0 {
			near = others[k]
		}
		if near != "" {
			entry.fail("%s, but {%s} is", message, near)
		}
		notes = append(notes, message+", so the program never sees that variable.")
	}
	return notes
}

// local returns a path that must lie in the evaluation's folder.
func local(n node, path string) string {
	if !filepath.IsLocal(path) || filepath.Clean(path) == "." {
		n.fail("%q must name a file within the evaluation's own folder", path)
	}
	return filepath.Clean(path)
}

//go:build unix

package tomlfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/workspace"
)

const problem = `command = ["echo", "f = {width} {alloy}"]
[variables]
width = { low = 0, high = 4 }
alloy = { values = ["steel", 2], start = 2 }
[objective]
pattern = 'f = (\S+)'
[options]
maxfev = 5
`

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	for _, c := range [][3]string{
		{"high = 4", "hihg = 4", `:3: variables.width.hihg: unknown key; did you mean "high"?`},
		{"high = 4", "max = 4", `did you mean "high"?`},
		{"high = 4", `high = "4"`, `:3: variables.width.high: must be a number`},
		{", high = 4", "", ":3: variables.width: "},
		{"start = 2", "start = 3", ":4: variables.alloy.start: 3 is not among"},
		{"{width}", "{widht}", ":3: variables.width: {width} is in neither the command nor a template, but {widht} is"},
		{"maxfev", "maxfe", `:8: options.maxfe: there is no option "maxfe"; did you mean "maxfev"?`},
		{"maxfev = 5", "maxfev = 0", ":8: options.maxfev"},
		{`'f = (\S+)'`, `"f = (\S+)"`, "single quotes"},
		{`(\S+)`, `(\S+`, ":6: objective.pattern: missing closing )"},
		{"[objective]", "[objective]\nfile = '../out'", ":6: objective.file"},
		{"[objective]", "[constraints.c]", "either [objective] or [residuals]"},
		{`"echo", "f`, `"echo f`, ":1: command: no shell splits"},
		{"echo", "./absent", ":1: command: the program"},
	} {
		if _, err := Parse("p.toml", strings.Replace(problem, c[0], c[1], 1)); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%s gives %v", c[1], err)
		}
	}
}

// simulate evaluates the problem at the given width, in a folder with the files.
func simulate(t *testing.T, content string, files map[string]string, width float64) (job.Outcome, error) {
	t.Helper()
	home := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(home, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	j, err := Parse(filepath.Join(home, "p.toml"), content)
	space, failed := workspace.New(t.TempDir())
	if err != nil || failed != nil {
		t.Fatal(err, failed)
	}
	outcomes, err := j.Simulator.Simulate(t.Context(), space.Begin(), [][]float64{{width, 0}})
	if err != nil {
		return job.Outcome{}, err
	}
	return outcomes[0], nil
}

func TestFilesAreFoundAtHomeUnlessTheEvaluationHasItsOwn(t *testing.T) {
	o, err := simulate(t, `command = ["sh", "model.sh", "in.txt"]
templates = { "in.txt" = "in.template" }
copy = ["fixed.txt"]
variables = { width = 1, other = 0 }
residuals = { pattern = 'y (\S+)', file = "out/y.txt", data = "y.csv", column = "y", sigma = 2 }`, map[string]string{
		"model.sh": "cat $1 fixed.txt > out/y.txt", "in.template": "y {width}\r\n", "in.txt": "y 99\n",
		"fixed.txt": "y 7D0", "y.csv": "y;s\n0;1\n1;0,5\n",
	}, 1./3)
	if !slices.Equal(o.R, []float64{1. / 3, 12}) {
		t.Error(o, err)
	}
}

func TestNoValueDiffersFromAWrongPattern(t *testing.T) {
	for printed, want := range map[string]bool{"f = NaN": true, "f = *****": true, "f = 1,5": false, "g = 1": false} {
		_, err := simulate(t, strings.Replace(problem, "f = {width}", printed+" {width}", 1), nil, 1)
		if err == nil || errors.Is(err, job.ErrNoValue) != want {
			t.Errorf("%s gives %v", printed, err)
		}
	}
}

package nomad

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/nomad/params"
	"gosolver/cmd/gosolver/internal/process"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/cmd/gosolver/internal/workspace"
)

// maxOutput is the most bytes of values that one run of a blackbox may give.
const maxOutput = 4 << 20

// blackbox runs programs that take a file of points as their last argument.
type blackbox struct {
	commands   [][]string // NOMAD 3 may have several, whose outputs follow each other
	home       string
	outputs    layout
	redirected bool // the values are on the standard output, and not in a file
}

func readBlackbox(f *params.File, outputs layout) *blackbox {
	b := &blackbox{home: f.Home, outputs: outputs, redirected: f.Flag("BB_REDIRECTION", true)}
	e, found := f.Required("BB_EXE")
	if !found {
		return b
	}
	lines := []string{strings.Join(e.Words, " ")}
	isProgram := func(line string) bool { return strings.Contains(line, " ") || isExecutable(f, line) }
	if len(e.Words) == len(outputs) && !slices.ContainsFunc(e.Words, func(w string) bool { return !isProgram(w) }) {
		lines = slices.Compact(slices.Clone(e.Words))
	}
	for _, line := range lines {
		b.commands = append(b.commands, readCommand(f, e, line))
	}
	return b
}

func isExecutable(f *params.File, name string) bool {
	_, err := exec.LookPath(f.Path(name))
	return err == nil
}

// readCommand puts the file's folder in front of each word that does not begin with $.
func readCommand(f *params.File, e params.Entry, line string) (words []string) {
	for rest := strings.Fields(line); len(rest) > 0; {
		taken := 1
		for k := 2; k <= len(rest); k++ { // the name of a file may have spaces
			if _, err := os.Stat(f.Path(strings.Join(rest[:k], " "))); err == nil {
				taken = k
			}
		}
		word, global := strings.CutPrefix(strings.Join(rest[:taken], " "), "$")
		if rest = rest[taken:]; !global {
			word = f.Path(word)
		}
		words = append(words, word)
	}
	if words == nil {
		e.Fail("has no value")
		return nil
	}
	var err error
	if words[0], err = process.Find(words[0], f.Home); err != nil {
		e.Fail("%v (a program on the PATH is written with $ in front)", err)
	}
	return words
}

func (b *blackbox) Simulate(ctx context.Context, trial *workspace.Trial, points [][]float64) ([]job.Outcome, error) {
	folder, err := trial.Folder()
	if err != nil {
		return nil, err
	}
	var lines []byte
	for _, x := range points {
		lines = append(lines, text.Join(x)+"\n"...)
	}
	// Programs name their own files after this one, so it differs between workers and between runs.
	input := filepath.Join(folder, fmt.Sprintf("nomadtmp.%d.%d", os.Getpid(), trial.Number))
	if err := os.WriteFile(input, lines, 0o600); err != nil {
		return nil, err
	}
	words := make([][]string, len(points))
	for _, command := range b.commands {
		output, err := b.run(ctx, trial, command, input)
		if err != nil {
			return nil, err
		}
		rows := []string{output}
		if len(points) > 1 {
			rows = slices.DeleteFunc(strings.Split(output, "\n"), func(s string) bool { return strings.TrimSpace(s) == "" })
		}
		if len(rows) != len(points) {
			return nil, fmt.Errorf("the program gave %d lines for a block of %d points", len(rows), len(points))
		}
		for i, row := range rows {
			words[i] = append(words[i], strings.Fields(row)...)
		}
	}
	outcomes := make([]job.Outcome, len(points))
	for i := range outcomes {
		outcomes[i] = b.outputs.read(words[i])
	}
	return outcomes, nil
}

// run returns the text that holds a command's values.
func (b *blackbox) run(ctx context.Context, trial *workspace.Trial, command []string, input string) (string, error) {
	var output []byte
	read := func(r io.Reader) (err error) {
		if output, err = io.ReadAll(io.LimitReader(text.Narrow(r), maxOutput+1)); len(output) > maxOutput {
			return fmt.Errorf("the program gave more than %d MiB, but must give only its values", maxOutput>>20)
		}
		return err
	}
	words := append(slices.Clip(command), input)
	if b.redirected {
		err := trial.Run(ctx, words, b.home, read)
		return string(output), err
	}
	if err := trial.Run(ctx, words, b.home, func(io.Reader) error { return nil }); err != nil {
		return "", err
	}
	file, err := os.Open(input + ".output")
	if err != nil {
		return "", fmt.Errorf("without BB_REDIRECTION the program must write its values to a file: %w", err)
	}
	defer file.Close()
	err = read(file)
	return string(output), err
}

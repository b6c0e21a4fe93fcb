package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/nomad"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/report"
	"gosolver/cmd/gosolver/internal/runner"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/cmd/gosolver/internal/tomlfile"
	"gosolver/gosolver"
)

func run(ctx context.Context, words []string, stdout, stderr io.Writer) (status int, err error) {
	var asJSON bool
	given, paths, err := options.Parse(words, map[string]*bool{"json": &asJSON})
	if err != nil {
		return 0, err
	} else if len(paths) != 1 {
		return 0, errors.New("usage: gosolver run FILE [--json] [--OPTION VALUE ...]")
	}
	j, err := readJob(paths[0])
	if err != nil {
		return 0, err
	}
	if maps.Copy(j.Options, given); given["maxfev"] != nil {
		j.Budget = 0
	}
	for _, note := range j.Notes {
		fmt.Fprintln(stderr, "note:", text.Printable(note))
	}

	live := report.NewLive(stderr, displayMode(j, stderr))
	result, err := runner.Run(ctx, j, live)
	live.Close()
	for _, warning := range result.Warnings {
		fmt.Fprintln(stderr, "warning:", warning)
	}
	if errors.Is(err, context.Canceled) {
		result.Reason, result.Message, err = gosolver.Interrupted, "The run was interrupted.", nil
	}
	if err != nil && result.NFev == result.NFail {
		return 0, err
	}
	if !runner.Feasible(result, j.Options) {
		status = noFeasiblePoint
	}
	if asJSON {
		return status, errors.Join(err, report.JSON(stdout, result))
	}
	tolerance := options.Number(j.Options, "feasibility_tol")
	return status, errors.Join(err, report.Summary(stdout, result, j.Constraints, j.Problem.Nonlinear, tolerance))
}

// tomlLine matches a table's header or a key with its equals sign, neither of which NOMAD has.
var tomlLine = regexp.MustCompile(`(?m)^\s*(\[[\w."' -]+\]|[\w."'-]+\s*=)`)

func readJob(path string) (*job.Job, error) {
	content, err := text.Read(path)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(content, `{"format"`):
		return nil, fmt.Errorf("%s is a checkpoint: read it with gosolver show, or resume it with --checkpoint", path)
	case strings.EqualFold(filepath.Ext(path), ".toml") || tomlLine.MatchString(content) && !nomad.Recognize(content):
		return tomlfile.Parse(path, content)
	}
	return nomad.Parse(path, content)
}

func displayMode(j *job.Job, stderr io.Writer) report.Mode {
	if wanted, given := j.Options["disp"].(bool); given && !wanted || !given && j.Quiet {
		return report.Silent
	}
	if file, ok := stderr.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			return report.Terminal
		}
	}
	return report.Lines
}

// Command gosolver optimizes a program that reads numbers and prints others. See docs/command.md, or gosolver --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/report"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// version is set by the linker.
var version = "(unknown version)"

// The exit statuses beside 0.
const (
	noFeasiblePoint = 1
	wrongSetup      = 2
)

func main() {
	signals := slices.DeleteFunc([]os.Signal{os.Interrupt, syscall.SIGHUP}, signal.Ignored) // as under nohup
	ctx, stop := signal.NotifyContext(context.Background(), append(signals, syscall.SIGTERM, syscall.SIGPIPE)...)
	status := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// execute carries out a command line, and returns the exit status.
func execute(ctx context.Context, words []string, stdout, stderr io.Writer) (status int) {
	var err error
	switch {
	case len(words) == 0:
		writeHelp(stderr)
		return wrongSetup
	case words[0] == "help" || slices.Contains(words, "--help") || slices.Contains(words, "-h"):
		writeHelp(stdout)
	case words[0] == "--version":
		fmt.Fprintln(stdout, "gosolver", version)
	case words[0] == "run":
		status, err = run(ctx, words[1:], stdout, stderr)
	case words[0] == "show":
		err = show(words[1:], stdout)
	default:
		err = fmt.Errorf("%q is neither run nor show, as in gosolver run FILE; see gosolver --help", words[0])
	}
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		fmt.Fprintln(stderr, "gosolver:", text.Printable(options.Plain(err).Error()))
		return wrongSetup
	}
	return status
}

func show(words []string, stdout io.Writer) error {
	var asJSON, asCSV bool
	given, paths, err := options.Parse(words, map[string]*bool{"json": &asJSON, "csv": &asCSV})
	if err != nil || len(paths) != 1 || len(given) > 0 || asJSON && asCSV {
		return errors.New("usage: gosolver show CHECKPOINT [--json | --csv]")
	}
	stored, err := gosolver.Load(paths[0])
	switch {
	case err != nil:
		return err
	case asJSON:
		return report.JSON(stdout, stored.Result)
	case asCSV:
		return report.CSV(stdout, stored.Result)
	}
	tolerance := options.Number(stored.Options, "feasibility_tol")
	return report.Summary(stdout, stored.Result, nil, stored.Problem.Nonlinear, tolerance)
}

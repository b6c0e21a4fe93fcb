package nomad

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/nomad/params"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// log writes the history, the statistics, the solution and the cache as a run goes.
type log struct {
	outputs                  layout
	history, stats, solution output
	cache                    *cache // may be nil
	cached                   output
	known                    []gosolver.Record
	filed, shown             stats // shown is nil for no display
	seeded, everyEvaluation  bool

	display      io.Writer
	began        time.Time
	tolerance    float64
	best         float64
	counted, all int
	printed      map[string][]string // the outputs at each feasible point, if there is a solution file
}

// output is a file that is opened at its first line, so that a run that is refused leaves an earlier one's alone.
type output struct {
	path   string // "" for none
	extend bool
	file   *os.File
}

func (o *output) write(line string) (err error) {
	if o.path == "" {
		return nil
	}
	if o.file == nil {
		mode := os.O_TRUNC
		if o.extend {
			mode = os.O_APPEND
		}
		if o.file, err = os.OpenFile(o.path, os.O_WRONLY|os.O_CREATE|mode, 0o666); err != nil {
			return err
		}
	}
	_, err = o.file.WriteString(line)
	return err
}

func (o *output) close() error {
	if o.file == nil {
		return nil
	}
	defer func() { o.file = nil }()
	return o.file.Close()
}

func readLog(f *params.File, outputs layout) *log {
	l := &log{outputs: outputs, filed: stats{"BBE", "OBJ"}, printed: map[string][]string{},
		seeded: f.Flag("ADD_SEED_TO_FILE_NAMES", true), everyEvaluation: f.Flag("DISPLAY_ALL_EVAL", false)}
	if e, found := f.Last("HISTORY_FILE"); found {
		l.history.path = f.Path(e.Only())
	}
	if e, found := f.Last("SOLUTION_FILE"); found {
		l.solution.path = f.Path(e.Only())
	}
	if e, found := f.Last("STATS_FILE"); found {
		if l.stats.path = f.Path(e.Words[0]); len(e.Words) > 1 {
			l.filed = e.Words[1:]
		}
	}
	if e, found := f.Last("DISPLAY_STATS"); found && !silent(f) {
		l.shown = e.Words
	}
	return l
}

func silent(f *params.File) bool {
	e, found := f.Last("DISPLAY_DEGREE")
	return found && (strings.Trim(e.Words[0], "0") == "" || strings.EqualFold(e.Words[0], "NO_DISPLAY"))
}

func (l *log) Begin(given gosolver.Options, display io.Writer, resumed *gosolver.Result) error {
	l.display, l.began, l.tolerance, l.best = display, time.Now(), options.Number(given, "feasibility_tol"), math.Inf(1)
	if given["disp"] == false {
		l.shown = nil
	}
	if resumed != nil {
		l.counted, l.all, l.history.extend, l.stats.extend = resumed.NFev, resumed.NFev, true, true
		l.known = append(slices.Clip(l.known), gosolver.Record{Fun: resumed.Fun, C: resumed.C})
	}
	for _, r := range l.known {
		if !r.Failed() && l.feasible(r.C) {
			l.best = min(l.best, r.Fun)
		}
	}
	for _, o := range []*output{&l.history, &l.stats, &l.solution} {
		if extension := filepath.Ext(o.path); l.seeded && o.path != "" {
			o.path = strings.TrimSuffix(o.path, extension) + "." + text.Format(options.Number(given, "seed")) + extension
		}
	}
	if l.cache != nil {
		l.cached = output{path: l.cache.path, extend: true}
	}
	for _, o := range []*output{&l.history, &l.stats, &l.solution, &l.cached} {
		if info, err := os.Stat(filepath.Dir(o.path)); err != nil || !info.IsDir() {
			return fmt.Errorf("%s cannot be written, since its folder does not exist", o.path)
		}
	}
	return nil
}

func (l *log) feasible(c []float64) bool {
	return !slices.ContainsFunc(c, func(value float64) bool { return value > l.tolerance })
}

func (l *log) Add(x []float64, o job.Outcome) error {
	if l.all++; !o.Free {
		l.counted++
	}
	if o.Outputs == nil {
		o.Outputs = l.outputs.write(math.NaN(), nil)
	}
	err := l.history.write(pointLine(x, o.Outputs))
	if l.cache != nil {
		err = errors.Join(err, l.cached.write(l.cache.line(x, o)))
	}
	feasible := o.Err == nil && l.feasible(o.C)
	if feasible && l.solution.path != "" {
		l.printed[text.Join(x)] = o.Outputs
	}
	better := feasible && o.Fun < l.best
	if better {
		l.best, err = o.Fun, errors.Join(err, l.writeSolution(x, o.Outputs))
	}
	if m := (moment{x, o, l.counted, l.all, time.Since(l.began)}); better || l.everyEvaluation {
		if err = errors.Join(err, l.stats.write(l.filed.line(m))); l.shown != nil {
			fmt.Fprint(l.display, l.shown.line(m))
		}
	}
	return err
}

func (l *log) End(result *gosolver.Result) (err error) {
	if result != nil {
		// A point of an earlier run has all its outputs only in that run's file.
		earlier, _ := text.Read(l.solution.path)
		if outputs := l.printed[text.Join(result.X)]; outputs != nil {
			err = l.writeSolution(result.X, outputs)
		} else if !strings.HasPrefix(earlier, text.Join(result.X)+" ") {
			err = l.writeSolution(result.X, l.outputs.write(result.Fun, result.C))
		}
	}
	return errors.Join(err, l.history.close(), l.stats.close(), l.cached.close())
}

func (l *log) writeSolution(x []float64, outputs []string) error {
	return errors.Join(l.solution.write(pointLine(x, outputs)), l.solution.close())
}

func pointLine(x []float64, outputs []string) string {
	return text.Join(x) + " " + strings.Join(outputs, " ") + "\n"
}

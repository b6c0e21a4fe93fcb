package runner

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// starts are the evaluations of a job's several starts. They come before the library's run and so are not in its
// checkpoint. A file beside that one has a line for each, with the point, the value and the constraints.
type starts struct {
	path   string                     // "" if they are not stored
	stored map[string]gosolver.Record // those of earlier runs, by their point in words

	made, recalled, failed int
}

// openStarts reads what earlier runs have stored. If the checkpoint is gone, that goes too.
func openStarts(j *job.Job) (*starts, error) {
	s := &starts{stored: map[string]gosolver.Record{}}
	checkpoint, _ := j.Options["checkpoint"].(string)
	if checkpoint == "" || j.Starts == nil {
		return s, nil
	}
	s.path = checkpoint + ".starts"
	if _, err := os.Stat(checkpoint); errors.Is(err, os.ErrNotExist) {
		if err := os.Remove(s.path); err != nil && !errors.Is(err, os.ErrNotExist) {
			return nil, err
		}
		return s, os.WriteFile(checkpoint, nil, 0o666) // so that a run which ends among its starts has one
	}
	content, err := os.ReadFile(s.path)
	if errors.Is(err, os.ErrNotExist) {
		return s, nil
	}
	if whole := strings.LastIndexByte(string(content), '\n') + 1; whole < len(content) { // a kill cut the line short
		content, err = content[:whole], os.Truncate(s.path, int64(whole))
	}
	n := len(j.Problem.X0)
	for line := range strings.Lines(string(content)) {
		var v []float64
		for word := range strings.FieldsSeq(line) {
			x, ok := text.Number(word)
			if !ok {
				x = math.NaN()
			}
			v = append(v, x)
		}
		if len(v) == n+1+len(j.Problem.Nonlinear) {
			s.stored[text.Join(v[:n])] = gosolver.Record{X: v[:n:n], Fun: v[n], C: v[n+1:]}
		}
	}
	return s, err
}

// addTo counts the stored starts in the result of a checkpoint, which may be nil.
func (s *starts) addTo(resumed *gosolver.Result) *gosolver.Result {
	for _, r := range s.stored {
		if resumed == nil {
			resumed = &gosolver.Result{Fun: math.NaN()}
		}
		if resumed.NFev++; r.Failed() {
			resumed.NFail++
		}
	}
	return resumed
}

func (s *starts) store(r gosolver.Record) error {
	if s.path == "" {
		return nil
	}
	file, err := os.OpenFile(s.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text.Join(slices.Concat(r.X, []float64{r.Fun}, r.C)) + "\n")
	return errors.Join(err, file.Sync(), file.Close())
}

// try evaluates the starts that are neither stored nor known. It makes all known to p, moves p's start to the best, and
// takes them from the budget.
func (s *starts) try(ctx context.Context, e *evaluator, p *gosolver.Problem, given gosolver.Options) error {
	if e.job.Starts == nil {
		return nil
	}
	known := map[string]gosolver.Record{}
	for _, r := range p.Known {
		known[text.Join(r.X)] = r
	}
	var points [][]float64
	var all []gosolver.Record
	for _, x := range e.job.Starts {
		_, stored := s.stored[text.Join(x)]
		if r, cached := known[text.Join(x)]; cached && !stored {
			all = append(all, r)
		} else {
			points = append(points, x)
		}
	}
	if budget := int(min(options.Number(given, "maxfev"), math.MaxInt32)); budget > 0 {
		points = points[:min(len(points), budget-1)]
		given["maxfev"] = budget - len(points)
	}
	tried, errs := make([]gosolver.Record, len(points)), make([]error, len(points))
	inParallel(len(points), workers(given), func(i int) {
		var stored bool
		if tried[i], stored = s.stored[text.Join(points[i])]; stored {
			return
		}
		c := make([]float64, len(p.Nonlinear))
		o, err := e.point(ctx, points[i], c)
		if tried[i], errs[i] = (gosolver.Record{X: points[i], Fun: o.Fun, C: c}), err; err == nil {
			errs[i] = s.store(tried[i])
		}
	})
	for i, r := range tried {
		if err := errs[i]; err != nil && ctx.Err() == nil && !errors.Is(err, gosolver.ErrStop) {
			return err
		} else if err != nil { // the run itself ends on those
			continue
		}
		if s.made++; r.Failed() {
			s.failed++
		}
		if _, stored := s.stored[text.Join(r.X)]; stored {
			s.recalled++
		}
		all, p.Known = append(all, r), append(p.Known, r)
	}
	if best := job.Best(all, p.Nonlinear); best >= 0 {
		p.X0 = all[best].X
	}
	return nil
}

package tomlfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/scrape"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/cmd/gosolver/internal/workspace"
)

// simulator evaluates one point at a time.
type simulator struct {
	variables variables
	in        *inputs
	out       *outputs
}

func (s *simulator) Simulate(ctx context.Context, trial *workspace.Trial, points [][]float64) ([]job.Outcome, error) {
	values, folder := s.variables.words(points[0]), s.in.home
	if s.in.own != nil {
		var err error
		if folder, err = trial.Folder(); err != nil {
			return nil, err
		} else if err = s.in.write(values, folder); err != nil {
			return nil, err
		}
	}
	words, err := s.in.words(values, folder)
	if err != nil {
		return nil, err
	}
	h := harvest{s.out, make([][]string, len(s.out.readings))}
	if err := trial.Run(ctx, words, folder, func(r io.Reader) error { return h.scan(r, "") }); err != nil {
		return nil, err
	}
	if err := h.unmatched(""); err != nil {
		return nil, err
	}
	for _, file := range s.out.files() {
		if err := h.scanFile(folder, file); err != nil {
			return nil, err
		}
	}
	outcome, err := h.outcome()
	return []job.Outcome{outcome}, err
}

// harvest holds the words that each reading has found in one evaluation.
type harvest struct {
	*outputs
	found [][]string
}

// scan searches r with the patterns of the given file.
func (h harvest) scan(r io.Reader, file string) error {
	var patterns []scrape.Pattern
	var places []int
	for k, reading := range h.readings {
		if reading.file == file {
			patterns, places = append(patterns, reading.pattern), append(places, k)
		}
	}
	found, err := scrape.Scan(r, patterns)
	for i, words := range found {
		h.found[places[i]] = words
	}
	return err
}

func (h harvest) scanFile(folder, name string) error {
	file, err := os.Open(filepath.Join(folder, name))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the program wrote no %s: %w", name, text.Missing(filepath.Join(folder, name)))
	} else if err != nil {
		return err
	}
	defer file.Close()
	var tail scrape.Tail
	if err := h.scan(io.TeeReader(file, &tail), name); err != nil {
		return err
	}
	if err := h.unmatched(name); err != nil {
		return fmt.Errorf("%w%s", err, cmp.Or(tail.Quote(name), ", which is empty"))
	}
	return nil
}

// unmatched names the first pattern of the given file that has found nothing.
func (h harvest) unmatched(file string) error {
	for k, r := range h.readings {
		if r.file == file && h.found[k] == nil {
			return fmt.Errorf("the pattern '%s' of [%s] matches nothing in %s", r.pattern.Source, r.title,
				cmp.Or(file, "the output"))
		}
	}
	return nil
}

func (h harvest) outcome() (o job.Outcome, err error) {
	first, err := h.numbers(0)
	for k := 1; k < len(h.readings) && err == nil; k++ {
		var c []float64
		c, err = h.numbers(k)
		o.C = append(o.C, c...)
	}
	switch {
	case err != nil:
		return o, err
	case !h.fit:
		o.Fun = first[0]
		return o, nil
	case h.data != nil && len(first) != len(h.data):
		return o, fmt.Errorf("the pattern '%s' of [residuals] matches %d times, but there are %d data",
			h.readings[0].pattern.Source, len(first), len(h.data))
	}
	for i, y := range h.data {
		first[i] = (first[i] - y) / h.sigma[i]
	}
	o.R = first
	return o, nil
}

func (h harvest) numbers(k int) ([]float64, error) {
	r, numbers := h.readings[k], make([]float64, len(h.found[k]))
	for i, word := range h.found[k] {
		word = strings.TrimRight(word, ",;") // \S+ takes the punctuation after a number too
		x, ok := text.Number(word)
		if text.NoValue(word) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("[%s] has %w: the program gave %s", r.title, job.ErrNoValue, word)
		} else if !ok {
			return nil, fmt.Errorf("the pattern '%s' of [%s] finds %q, which is not a number; its (group) must hold "+
				"one alone, with a decimal point", r.pattern.Source, r.title, word)
		}
		numbers[i] = x
	}
	return numbers, nil
}

package nomad

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/nomad/params"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

var (
	// cacheLine matches a point, the status of its evaluation, and its outputs. A surrogate's may follow.
	cacheLine   = regexp.MustCompile(`^(?:#\d+\s*)?\(([^()]*)\)\s*(\w*)\s*(?:\(([^()]*)\))?`)
	cacheSign   = regexp.MustCompile(`(?m)^\s*CACHE_HITS\b|EVAL_OK`)
	cacheHeader = regexp.MustCompile(`(?i)^(CACHE_HITS|BB_OUTPUT_TYPE)\b`)

	errNoPoint = errors.New("the cache has no point with a value")
)

func isCache(content string) bool { return cacheSign.MatchString(content) }

// cache is a file of evaluations in the format of NOMAD 4, to which a run adds its own.
type cache struct {
	path    string
	opening string // what must be written before the first new line
}

// readCache makes the points of CACHE_FILE known. It returns nil if there is no file to add to.
func readCache(f *params.File, j *job.Job, n int, outputs layout) *cache {
	e, found := f.Last("CACHE_FILE")
	if !found {
		return nil
	}
	c := &cache{path: f.Path(e.Only())}
	content, wide, err := text.ReadToAppend(c.path)
	if _, absent := os.Stat(c.path); absent != nil || err == nil && strings.TrimSpace(content) == "" {
		types, _ := f.Last("BB_OUTPUT_TYPE")
		c.opening = "CACHE_HITS 0\nBB_OUTPUT_TYPE " + strings.ToUpper(strings.Join(params.Bare(types.Words), " ")) + "\n"
		return c
	}
	if errors.Is(err, text.ErrBinary) {
		j.Notes = append(j.Notes, c.path+" is binary, as NOMAD 3 writes a cache. It is neither read nor changed.")
		return nil
	}
	if err == nil {
		j.Problem.Known, err = parseCache(content, n, outputs)
	}
	if err != nil {
		e.Fail("%s: %v", c.path, err)
	}
	if wide {
		j.Notes = append(j.Notes, c.path+" is read, but not added to: save it as UTF-8 for that.")
		return nil
	}
	if !strings.HasSuffix(content, "\n") {
		c.opening = "\n"
	}
	return c
}

func parseCache(content string, n int, outputs layout) (records []gosolver.Record, err error) {
	_, ranges := outputs.constraints()
	for i, line := range strings.Split(params.Typography.Replace(content), "\n") {
		line = strings.TrimSpace(line)
		parts := cacheLine.FindStringSubmatch(line)
		if parts == nil && (line == "" || line[0] == '#' || cacheHeader.MatchString(line)) {
			continue
		} else if parts == nil {
			return nil, fmt.Errorf("line %d is not of the form ( point ) BB_EVAL_OK ( outputs )", i+1)
		}
		record := gosolver.Record{Fun: math.NaN(), C: slices.Repeat([]float64{math.NaN()}, len(ranges))}
		for word := range strings.FieldsSeq(parts[1]) {
			x, ok := text.Number(word)
			if !ok {
				return nil, fmt.Errorf("line %d has %.40q, which is not a number", i+1, word)
			}
			record.X = append(record.X, x)
		}
		if len(record.X) != n {
			return nil, fmt.Errorf("line %d has %d coordinates, but DIMENSION is %d", i+1, len(record.X), n)
		}
		switch strings.TrimPrefix(strings.ToUpper(parts[2]), "BB_") {
		case "EVAL_OK":
			if o := outputs.read(strings.Fields(parts[3])); o.Err == nil {
				record.Fun, record.C = o.Fun, o.C
			} else if !errors.Is(o.Err, job.ErrNoValue) {
				return nil, fmt.Errorf("line %d: %w", i+1, o.Err)
			}
		case "EVAL_FAILED":
		default: // it was never evaluated
			continue
		}
		records = append(records, record)
	}
	return records, nil
}

// line returns the text that adds an evaluation to the file.
func (c *cache) line(x []float64, o job.Outcome) string {
	status, opening := "BB_EVAL_OK", c.opening
	if c.opening = ""; o.Err != nil {
		status, o.Outputs = "BB_EVAL_FAILED", nil
	}
	return fmt.Sprintf("%s( %s ) %s ( %s ) SURROGATE_EVAL_NOT_STARTED ( )\n", opening, text.Join(x), status,
		strings.Join(o.Outputs, " "))
}

package nomad

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/nomad/params"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// role is what an output of the program stands for.
type role int

const (
	objective role = iota + 1
	constraint
	countEval
	ignored
)

var roles = map[string]role{
	"OBJ": objective, "PB": constraint, "CSTR": constraint, "EB": constraint, "PEB": constraint, "F": constraint,
	"CNT_EVAL": countEval, "NOTHING": ignored, "EXTRA_O": ignored, "-": ignored, "BBO_UNDEFINED": ignored,
	"STAT_AVG": ignored, "STAT_SUM": ignored,
}

// layout has the role of each output.
type layout []role

func readLayout(f *params.File) (l layout) {
	e, found := f.Required("BB_OUTPUT_TYPE")
	for _, word := range params.Bare(e.Words) {
		r := roles[strings.ToUpper(word)]
		if r == 0 {
			e.Fail("%.40q is none of OBJ, PB, CSTR, EB, NOTHING, EXTRA_O and CNT_EVAL", word)
		} else if r == objective && slices.Contains(l, objective) {
			e.Fail("there is a second OBJ, but only one objective is supported; make it PB or NOTHING")
		}
		l = append(l, r)
	}
	if found && !slices.Contains(l, objective) {
		e.Fail("has no OBJ")
	}
	return l
}

// constraints returns their names, which count all outputs from 0, and their ranges.
func (l layout) constraints() (names []string, ranges []gosolver.Range) {
	for k, r := range l {
		if r == constraint {
			names = append(names, fmt.Sprintf("output[%d]", k))
			ranges = append(ranges, gosolver.Range{Lower: math.Inf(-1)})
		}
	}
	return names, ranges
}

// read returns the outcome that a program's words stand for.
func (l layout) read(words []string) (o job.Outcome) {
	const giveUp = 1e20 // what blackboxes print for an objective that they could not work out
	if len(words) != len(l) {
		return job.Outcome{Err: fmt.Errorf("the program gave %d values, but BB_OUTPUT_TYPE has %d", len(words), len(l))}
	}
	o.Outputs = words
	for k, word := range words {
		x, ok := text.Number(word)
		switch {
		case l[k] == ignored:
		case l[k] == countEval && ok:
			o.Free = x == 0
		case text.NoValue(word) || math.IsInf(x, 0) || l[k] == objective && x >= giveUp:
			o.Err = fmt.Errorf("output %d has %w: the program gave %s", k, job.ErrNoValue, word)
		case !ok:
			return job.Outcome{Err: fmt.Errorf("output %d is %.40q, which is not a number", k, word)}
		case l[k] == objective:
			o.Fun = x
		default:
			o.C = append(o.C, x)
		}
	}
	return o
}

// write is the inverse of read, with NaN for what was not kept.
func (l layout) write(fun float64, c []float64) (words []string) {
	for _, r := range l {
		x := math.NaN()
		if r == objective {
			x = fun
		} else if r == constraint && len(c) > 0 {
			x, c = c[0], c[1:]
		}
		words = append(words, text.Format(x))
	}
	return words
}

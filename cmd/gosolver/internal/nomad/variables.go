package nomad

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/nomad/params"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// readVariables gives the job its kinds, bounds, starts and first steps.
func readVariables(f *params.File, j *job.Job, n int, outputs layout) {
	p := &j.Problem
	kinds, grains := f.Vector("BB_INPUT_TYPE", n), f.Vector("GRANULARITY", n)
	lower, upper := f.Vector("LOWER_BOUND", n), f.Vector("UPPER_BOUND", n)
	for i := range n {
		v, low, high := declare(kinds[i], grains[i], lower[i].Number(math.Inf(-1)), upper[i].Number(math.Inf(1)))
		if low > high {
			culprit := lower[i]
			if culprit.Word == "" {
				culprit = upper[i]
			}
			culprit.From.Fail("variable %d has no allowed value between its bounds", i)
		}
		p.Variables, p.Lower, p.Upper = append(p.Variables, v), append(p.Lower, low), append(p.Upper, high)
	}
	starts := readStarts(f, p, n, outputs)
	if starts == nil {
		if j.Options["method"] != "global" {
			f.Required("X0")
		}
		starts = [][]float64{slices.Repeat([]float64{math.NaN()}, n)}
		j.Options["on_error"] = "skip" // nobody has said that the program works in the middle
	}
	fix(f, p, starts[0])
	for _, start := range starts {
		p.X0 = start
		completed, err := p.Start()
		if err != nil {
			f.Fail(options.Plain(err))
			return
		}
		j.Starts = append(j.Starts, allowed(p, completed))
	}
	if len(starts) == 1 {
		j.Starts = nil
	} else {
		j.Options["on_error"] = "skip" // one start that works is enough
	}
	p.X0 = starts[0]
	readFrame(f, j)
}

// declare returns a variable of the given kind, and its bounds.
func declare(kind, grain params.Cell, low, high float64) (v gosolver.Variable, _, _ float64) {
	switch strings.ToUpper(kind.Word) {
	case "", "R", "REAL":
	case "I", "INT", "INTEGER":
		v.Integer = true
	case "B", "BIN", "BINARY":
		v.Integer, low, high = true, max(low, 0), min(high, 1)
	case "C", "CAT":
		kind.From.Fail("categorical variables are not supported here; a TOML file can list a variable's values")
	default:
		kind.From.Fail("%.40q is none of R, I and B", kind.Word)
	}
	step := grain.Number(0)
	switch {
	case !(step >= 0) || math.IsInf(step, 1) || v.Integer && step > 1 && step != math.Trunc(step):
		grain.From.Fail("%s must be finite, not negative, and whole for an integer", grain.Word)
	case step > 1 || step > 0 && !v.Integer:
		v.Integer, v.Step, low = false, step, multipleFrom(low, step)
	case v.Integer:
		low = math.Ceil(low)
	}
	return v, low, high
}

// multipleFrom returns the least multiple of step that is not below x, with both taken as the decimals they print as.
func multipleFrom(x, step float64) float64 {
	if !(math.Abs(x) < 1e20) {
		return x
	}
	from, _ := new(big.Rat).SetString(text.Format(x))
	size, _ := new(big.Rat).SetString(text.Format(step))
	from.Neg(from).Quo(from, size)
	count := new(big.Int).Div(from.Num(), from.Denom()) // rounds down
	multiple, _ := from.SetInt(count.Neg(count)).Mul(from, size).Float64()
	return multiple
}

// allowed moves x to a point near it that the program may get.
func allowed(p *gosolver.Problem, x []float64) []float64 {
	for i, v := range p.Variables {
		step := v.Step
		if x[i] = min(max(x[i], p.Lower[i]), p.Upper[i]); v.Integer {
			step = 1
		}
		if step > 0 {
			x[i] = min(multipleFrom(x[i]-step/2, step), -multipleFrom(-p.Upper[i], step))
		}
	}
	return x
}

// readStarts returns the points of X0, or else the best of the cache. A coordinate that is not given is NaN.
func readStarts(f *params.File, p *gosolver.Problem, n int, outputs layout) (starts [][]float64) {
	const maxStarts = 10_000
	var points [][]params.Cell
	assign := func(k int, e params.Entry) {
		if k >= maxStarts {
			e.Fail("there may be at most %d starts", maxStarts)
			return
		}
		for len(points) <= k {
			points = append(points, make([]params.Cell, n))
		}
		e.Assign(points[k])
	}
	for _, e := range f.All("X0") {
		k, notIndex := strconv.Atoi(e.Words[0])
		_, isNumber := text.Number(e.Words[0])
		switch words := e.Words; {
		case params.IsBracket(words[0]):
			assign(len(points), e)
		case len(words) == 1 && !isNumber && words[0][:min(1, len(words[0]))] != "*":
			for point := range slices.Chunk(startsOfFile(f, e, p, n, outputs), n) {
				e.Words = append([]string{"("}, point...)
				assign(len(points), e)
			}
		case notIndex == nil && k >= 0 && len(words) > 2 &&
			(params.IsBracket(words[1]) || len(words) == 3 && namesIndex(words[1], n)):
			e.Words = words[1:]
			assign(k, e)
		default:
			assign(0, e)
		}
	}
	for _, cells := range points {
		start := make([]float64, n)
		for i, c := range cells {
			start[i] = c.Number(math.NaN())
		}
		if slices.ContainsFunc(start, func(x float64) bool { return !math.IsNaN(x) }) {
			starts = append(starts, start)
		}
	}
	if best := job.Best(p.Known, p.Nonlinear); starts == nil && best >= 0 {
		return [][]float64{slices.Clone(p.Known[best].X)}
	}
	return starts
}

func namesIndex(word string, n int) bool {
	_, last, ok := params.Indices(word, n)
	return ok && last < n
}

// startsOfFile returns the coordinates in the file that an entry names. Of a cache, it returns the best point's.
func startsOfFile(f *params.File, e params.Entry, p *gosolver.Problem, n int, outputs layout) []string {
	path := f.Path(e.Words[0])
	if content, _ := text.Read(path); isCache(content) {
		records, err := parseCache(content, n, outputs)
		best := job.Best(records, p.Nonlinear)
		if err != nil || best < 0 {
			e.Fail("%s: %v", path, cmp.Or(err, errNoPoint))
			return nil
		}
		if own, found := f.Last("CACHE_FILE"); !found || f.Path(own.Only()) != path {
			p.Known = append(p.Known, records...)
		}
		return strings.Fields(text.Join(records[best].X))
	}
	words := e.WordsOfFile()
	for _, word := range words {
		if _, ok := text.Number(word); !ok && word != "-" {
			e.Fail("%s has %.40q, but must have numbers with decimal points, between spaces or lines", path, word)
		}
	}
	if len(words) == 0 || len(words)%n != 0 {
		e.Fail("%s has %d values, but DIMENSION is %d", path, len(words), n)
	}
	return words
}

// fix gives each fixed variable equal bounds. An index without a value fixes it at the start.
func fix(f *params.File, p *gosolver.Problem, start []float64) {
	const atStart = "x0"
	cells := make([]params.Cell, len(start))
	for _, e := range f.All("FIXED_VARIABLE") {
		if _, _, ok := params.Indices(e.Words[0], len(start)); ok && len(e.Words) == 1 {
			e.Words = []string{e.Words[0], atStart}
		}
		e.Assign(cells)
	}
	for i, c := range cells {
		if c.Word == "" {
			continue
		} else if c.Word != atStart {
			start[i] = c.Number(0)
		}
		if !(math.Abs(start[i]) < math.Inf(1)) {
			c.From.Fail("variable %d has no value, here or in X0", i)
		}
		p.Variables[i], p.Lower[i], p.Upper[i] = gosolver.Variable{}, start[i], start[i]
	}
}

// readFrame sets the first steps. A size such as r0.1 is a share of the range, and one that is left out a tenth.
func readFrame(f *params.File, j *job.Job) {
	p := &j.Problem
	if _, found := f.Last("INITIAL_FRAME_SIZE"); !found {
		return
	}
	steps := make([]float64, len(p.X0))
	for i, c := range f.Vector("INITIAL_FRAME_SIZE", len(steps)) {
		width := p.Upper[i] - p.Lower[i]
		share, relative := strings.CutPrefix(strings.ToLower(c.Word), "r")
		switch {
		case width == 0:
			steps[i] = 1
		case relative:
			steps[i] = c.From.Number(share) * width
		case width < math.Inf(1):
			steps[i] = c.Number(width / 10)
		default:
			steps[i] = c.Number(cmp.Or(math.Abs(p.X0[i])/10, 1))
		}
		if c.Word != "" && !(steps[i] > 0 && steps[i] < math.Inf(1)) {
			c.From.Fail("variable %d needs a positive size, and both bounds for a relative one", i)
		}
	}
	j.Options["initial_step"] = steps
}

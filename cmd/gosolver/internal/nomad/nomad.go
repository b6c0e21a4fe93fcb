// Package nomad reads the parameter files of NOMAD 3 and 4, and runs their programs and writes their files as NOMAD does.
package nomad

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/gosolver"
)

var telltale = regexp.MustCompile(`(?im)^\s*(DIMENSION|BB_EXE|BB_OUTPUT_TYPE)\b`)

// Recognize reports whether content has a keyword that only a parameter file has.
func Recognize(content string) bool { return telltale.MatchString(content) }

// Parse returns the job in content, which is that of the file at path.
func Parse(path, content string) (*job.Job, error) {
	home, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	f := split(path, home, content)
	j := &job.Job{Notes: f.screen()}
	n, outputs := f.dimension(), f.layout()
	if f.err != nil {
		return nil, f.err
	}
	j.Constraints, j.Problem.Nonlinear = outputs.constraints()
	j.Simulator, j.Block = f.blackbox(outputs), f.count("BB_MAX_BLOCK_SIZE")
	f.readOptions(j, outputs)
	log := f.log(outputs)
	log.cache = f.readCache(j, n, outputs)
	f.readVariables(j, n, outputs)
	if e, found := f.last("TMP_DIR"); found {
		j.TempDir = f.path(e.only())
		if info, err := os.Stat(j.TempDir); err != nil || !info.IsDir() {
			e.fail("%s is not a folder", j.TempDir)
		}
	}
	log.known, j.Log, j.Quiet = j.Problem.Known, log, log.shown != nil || f.silent()
	return j, f.err
}

func (f *file) dimension() int {
	e, found := f.required("DIMENSION")
	n := f.count("DIMENSION")
	if found && (n < 1 || n > gosolver.MaxVariables) {
		e.fail("must be between 1 and %d", gosolver.MaxVariables)
	}
	return n
}

func (f *file) readOptions(j *job.Job, outputs layout) {
	j.Options = gosolver.Options{"feasibility_tol": 0.0} // for NOMAD, c <= 0 holds exactly
	set := func(keyword, name string, value any) {
		if err := options.Check(name, value); err != nil {
			e, _ := f.last(keyword)
			e.fail("%v", err)
		}
		j.Options[name] = value
	}
	for _, pair := range [][2]string{{"MAX_TIME", "maxtime"}, {"F_TARGET", "f_target"}, {"H_MIN", "feasibility_tol"}} {
		if e, found := f.last(pair[0]); found {
			if x := e.number(e.only()); math.Abs(x) < math.Inf(1) && (x >= 0 || pair[0] != "MAX_TIME") {
				set(pair[0], pair[1], x)
			}
		}
	}
	if e, found := f.last("SEED"); found {
		if word := strings.ToUpper(e.only()); word == "DIFF" || word == "-1" {
			set("SEED", "seed", os.Getpid())
		} else if word != "NONE" {
			set("SEED", "seed", e.number(word))
		}
	}
	if e, found := f.last("NB_THREADS_PARALLEL_EVAL"); found {
		set("NB_THREADS_PARALLEL_EVAL", "workers", e.number(e.only()))
	}
	if f.wantsGlobal() {
		j.Options["method"] = "global"
	}
	budget, all := f.count("MAX_BB_EVAL"), f.count("MAX_EVAL")
	if slices.Contains(outputs, countEval) && budget > 0 {
		const freeShare = 100 // ends a run in which next to nothing counts
		j.Budget, budget = budget, freeShare*budget
	}
	blocks := int(min(int64(f.count("MAX_BLOCK_EVAL"))*int64(max(j.Block, 1)), math.MaxInt32))
	limits := slices.DeleteFunc([]int{budget, all, blocks, f.samples()}, func(n int) bool { return n == 0 })
	if len(limits) > 0 {
		j.Options["maxfev"] = slices.Min(limits)
	}
}

// samples returns LH_EVAL, the number of points with which NOMAD samples the box and then stops, or 0.
func (f *file) samples() int {
	if e, found := f.last("LH_EVAL"); !found || e.number(e.only()) == 0 {
		return 0
	}
	return f.count("LH_EVAL")
}

func (f *file) wantsGlobal() (wanted bool) {
	if e, found := f.last("VNS_MADS_SEARCH"); found {
		on, isFlag := options.Bool(e.words[0])
		wanted = on || !isFlag && e.number(e.words[0]) > 0 // NOMAD 3 also takes a share of the evaluations
	}
	if e, found := f.last("LH_SEARCH"); found {
		wanted = wanted || slices.ContainsFunc(bare(e.words), func(word string) bool { return e.number(word) > 0 })
	}
	return wanted || f.samples() > 0
}

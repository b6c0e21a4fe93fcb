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
	"gosolver/cmd/gosolver/internal/nomad/params"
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
	f := params.Split(path, home, content, formerNames)
	j := &job.Job{Notes: screen(f)}
	n, outputs := dimension(f), readLayout(f)
	if f.Err() != nil {
		return nil, f.Err()
	}
	j.Constraints, j.Problem.Nonlinear = outputs.constraints()
	j.Simulator, j.Block = readBlackbox(f, outputs), f.Count("BB_MAX_BLOCK_SIZE")
	readOptions(f, j, outputs)
	log := readLog(f, outputs)
	log.cache = readCache(f, j, n, outputs)
	readVariables(f, j, n, outputs)
	if e, found := f.Last("TMP_DIR"); found {
		j.TempDir = f.Path(e.Only())
		if info, err := os.Stat(j.TempDir); err != nil || !info.IsDir() {
			e.Fail("%s is not a folder", j.TempDir)
		}
	}
	log.known, j.Log, j.Quiet = j.Problem.Known, log, log.shown != nil || silent(f)
	return j, f.Err()
}

func dimension(f *params.File) int {
	e, found := f.Required("DIMENSION")
	n := f.Count("DIMENSION")
	if found && (n < 1 || n > gosolver.MaxVariables) {
		e.Fail("must be between 1 and %d", gosolver.MaxVariables)
	}
	return n
}

func readOptions(f *params.File, j *job.Job, outputs layout) {
	j.Options = gosolver.Options{"feasibility_tol": 0.0} // for NOMAD, c <= 0 holds exactly
	set := func(keyword, name string, value any) {
		if err := options.Check(name, value); err != nil {
			e, _ := f.Last(keyword)
			e.Fail("%v", err)
		}
		j.Options[name] = value
	}
	for _, pair := range [][2]string{{"MAX_TIME", "maxtime"}, {"F_TARGET", "f_target"}, {"H_MIN", "feasibility_tol"}} {
		if e, found := f.Last(pair[0]); found {
			if x := e.Number(e.Only()); math.Abs(x) < math.Inf(1) && (x >= 0 || pair[0] != "MAX_TIME") {
				set(pair[0], pair[1], x)
			}
		}
	}
	if e, found := f.Last("SEED"); found {
		if word := strings.ToUpper(e.Only()); word == "DIFF" || word == "-1" {
			set("SEED", "seed", os.Getpid())
		} else if word != "NONE" {
			set("SEED", "seed", e.Number(word))
		}
	}
	if e, found := f.Last("NB_THREADS_PARALLEL_EVAL"); found {
		set("NB_THREADS_PARALLEL_EVAL", "workers", e.Number(e.Only()))
	}
	if wantsGlobal(f) {
		j.Options["method"] = "global"
	}
	budget, all := f.Count("MAX_BB_EVAL"), f.Count("MAX_EVAL")
	if slices.Contains(outputs, countEval) && budget > 0 {
		const freeShare = 100 // ends a run in which next to nothing counts
		j.Budget, budget = budget, freeShare*budget
	}
	blocks := int(min(int64(f.Count("MAX_BLOCK_EVAL"))*int64(max(j.Block, 1)), math.MaxInt32))
	limits := slices.DeleteFunc([]int{budget, all, blocks, samples(f)}, func(n int) bool { return n == 0 })
	if len(limits) > 0 {
		j.Options["maxfev"] = slices.Min(limits)
	}
}

// samples returns LH_EVAL, the number of points with which NOMAD samples the box and then stops, or 0.
func samples(f *params.File) int {
	if e, found := f.Last("LH_EVAL"); !found || e.Number(e.Only()) == 0 {
		return 0
	}
	return f.Count("LH_EVAL")
}

func wantsGlobal(f *params.File) (wanted bool) {
	if e, found := f.Last("VNS_MADS_SEARCH"); found {
		on, isFlag := options.Bool(e.Words[0])
		wanted = on || !isFlag && e.Number(e.Words[0]) > 0 // NOMAD 3 also takes a share of the evaluations
	}
	if e, found := f.Last("LH_SEARCH"); found {
		wanted = wanted || slices.ContainsFunc(params.Bare(e.Words), func(word string) bool { return e.Number(word) > 0 })
	}
	return wanted || samples(f) > 0
}

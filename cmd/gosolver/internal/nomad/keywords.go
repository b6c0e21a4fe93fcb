package nomad

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gosolver/cmd/gosolver/internal/nomad/params"
	"gosolver/cmd/gosolver/internal/options"
	"gosolver/cmd/gosolver/internal/text"
)

// used are the keywords that have an effect.
var used = strings.Fields(`DIMENSION BB_EXE BB_OUTPUT_TYPE BB_INPUT_TYPE X0 LOWER_BOUND UPPER_BOUND FIXED_VARIABLE
	GRANULARITY MAX_BB_EVAL MAX_EVAL MAX_TIME SEED F_TARGET H_MIN INITIAL_FRAME_SIZE NB_THREADS_PARALLEL_EVAL
	BB_MAX_BLOCK_SIZE BB_REDIRECTION CACHE_FILE TMP_DIR HISTORY_FILE SOLUTION_FILE STATS_FILE ADD_SEED_TO_FILE_NAMES
	DISPLAY_STATS DISPLAY_DEGREE DISPLAY_ALL_EVAL VNS_MADS_SEARCH LH_SEARCH LH_EVAL MAX_BLOCK_EVAL`)

var formerNames = map[string]string{
	"NB_THREADS_OPENMP": "NB_THREADS_PARALLEL_EVAL", "INITIAL_POLL_SIZE": "INITIAL_FRAME_SIZE",
	"VNS_SEARCH": "VNS_MADS_SEARCH",
}

// refused are the keywords that change the problem, unless their value is "no".
var refused = map[string]string{
	"PERIODIC_VARIABLE":       "periodic variables are not supported; without this line they stay within their bounds",
	"NEIGHBORS_EXE":           "categorical variables with a program for their neighbours are not supported",
	"BB_INPUT_INCLUDE_TAG":    "the input file holds only the point",
	"BB_INPUT_INCLUDE_SEED":   "the input file holds only the point",
	"SGTE_ONLY":               "a surrogate is never run; name it as BB_EXE",
	"OPT_ONLY_SGTE":           "a surrogate is never run; name it as BB_EXE",
	"DMULTIMADS_OPTIMIZATION": "only one objective is supported",
	"DISCO_MADS_OPTIMIZATION": "constraints that keep away from discontinuities are not supported",
	"ROBUST_MADS":             "the objective is never smoothed; without this line noise is detected",
	"STAT_SUM_TARGET":         "a limit on a sum of outputs is not supported",

	"EVAL_SURROGATE_OPTIMIZATION": "a surrogate is never run; name it as BB_EXE",
}

// tuning matches keywords that only tune NOMAD, and that could be taken for misspellings of those in use.
var tuning = regexp.MustCompile(`^(DISPLAY_(HEADER|INFEASIBLE|UNSUCCESSFUL|FAILED|MAX_STEP_LEVEL)|INITIAL_MESH_SIZE|` +
	`H_(MAX_0|NORM)|(NM|QP|TM)_SEARCH|MAX_(SGTE|SIM_BB)_EVAL|EVAL_STATS_FILE|L_CURVE_TARGET|SGTE_.*|` +
	`NM_.*|VNS(MART)?_MADS_SEARCH_.*|VNSMART_MADS_SEARCH)$`)

var keywordForm = regexp.MustCompile(`^[A-Z][A-Z0-9_]*$`)

// screen refuses keywords that change the problem or are misspelt, and returns a note on those that it passes over.
func screen(f *params.File) (notes []string) {
	var passed []string
	for _, e := range f.Entries {
		on, isFlag := options.Bool(strings.Join(e.Words, " "))
		switch near := text.Nearest(e.Keyword, used); {
		case slices.Contains(used, e.Keyword) || formerNames[e.Keyword] != "":
		case refused[e.Keyword] != "" && (on || !isFlag || e.Keyword == "PERIODIC_VARIABLE"):
			e.Fail("%s", refused[e.Keyword])
		case near != "" && !tuning.MatchString(e.Keyword):
			e.Fail("unknown keyword; did you mean %s?", near)
		case !keywordForm.MatchString(e.Keyword):
			e.Fail("a line must begin with a keyword, or with # for a comment")
		case !slices.Contains(passed, e.Keyword):
			passed = append(passed, e.Keyword)
		}
	}
	if passed == nil {
		return nil
	}
	return []string{fmt.Sprintf("These keywords have no effect here: %s.", strings.Join(passed, ", "))}
}

//go:build unix

package nomad

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gosolver/cmd/gosolver/internal/job"
	"gosolver/cmd/gosolver/internal/workspace"
	"gosolver/gosolver"
)

const base = "DIMENSION 3\nBB_EXE $cat\nBB_OUTPUT_TYPE PB - OBJ\n"

func parse(t *testing.T, home, lines string, files map[string]string) (*job.Job, error) {
	t.Helper()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(home, name), []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	return Parse(filepath.Join(home, "param.txt"), base+strings.ReplaceAll(lines, "|", "\n"))
}

func TestVectors(t *testing.T) {
	for lines, want := range map[string]string{
		"x0 (1 2 3)|LOWER_BOUND 0-1 -5|lower_bound 2 0|UPPER_BOUND ( 4 - inf )": "[1 2 3] [-5 -5 0] [4 +Inf +Inf] []",
		"X0 * 0|X0 0 5|X0 1 * 1|X0 1 0 -5|LOWER_BOUND * -9|UPPER_BOUND * 9":     "[5 0 0] [-9 -9 -9] [9 9 9] [[5 0 0] [-5 1 1]]",
		"X0 x0.txt|FIXED_VARIABLE 0|FIXED_VARIABLE 1 7|BB_INPUT_TYPE 2 B":       "[1 7 0] [1 7 0] [1 7 1] []",
		"X0 * 1|GRANULARITY * 0.1|LOWER_BOUND ( 0.3 -0.25 0.61 )":               "[1 1 1] [0.3 -0.2 0.7] [+Inf +Inf +Inf] []",
	} {
		j, err := parse(t, t.TempDir(), lines, map[string]string{"x0.txt": "1 2\r\n0 # mine"})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(j.Problem.X0, j.Problem.Lower, j.Problem.Upper, j.Starts); got != want {
			t.Errorf("%s gives %s", lines, got)
		}
	}
}

func TestOptionsAndTheNote(t *testing.T) {
	j, err := parse(t, t.TempDir(), "X0 * 1|LOWER_BOUND * 0|UPPER_BOUND * 4|MAX_BB_EVAL 50|SEED 3|NB_THREADS_OPENMP 2|"+
		"VNS_SEARCH 0.75|INITIAL_POLL_SIZE ( r0.5 1 - )|F_TARGET -2|MAX_TIME 60|NM_SEARCH no|DIRECTION_TYPE ORTHO 2N", nil)
	if err != nil {
		t.Fatal(err)
	}
	want := "map[f_target:-2 feasibility_tol:0 initial_step:[2 1 0.4] maxfev:50 maxtime:60 method:global seed:3 workers:2] " +
		"[These keywords have no effect here: NM_SEARCH, DIRECTION_TYPE.]"
	if got := fmt.Sprint(j.Options, j.Notes); got != want {
		t.Error(got)
	}
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	for lines, want := range map[string]string{
		"":                          "X0 is missing",
		"X0 (1 2)":                  ":4: X0: has 2 values",
		"X0 * 1,5":                  `"1,5" is not a number`,
		"X0 absent.txt":             "absent.txt does not exist",
		"LOWER_BOUNDS * 0":          ":4: LOWER_BOUNDS: unknown keyword; did you mean LOWER_BOUND?",
		"UPPER_BOUND 3 1":           "not within the indices 0-2",
		"BB_OUTPUT_TYPE OBJ OBJ":    "second OBJ",
		"BB_INPUT_TYPE (R C R)":     "categorical",
		"PERIODIC_VARIABLE 0":       "periodic",
		"BB_EXE cat":                "with $ in front",
		"GRANULARITY * -1|X0 * 1":   ":4: GRANULARITY",
		"DIMENSION 1000000|X0 * 1":  "between 1 and",
		"MAX_BB_EVAL ten|X0 * 1":    ":4: MAX_BB_EVAL",
		"TMP_DIR nowhere|X0 * 1":    "not a folder",
		"X0 * 1|FIXED_VARIABLE 1 a": ":5: FIXED_VARIABLE",
	} {
		if _, err := parse(t, t.TempDir(), lines, nil); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v", lines, err)
		}
	}
}

func TestWaysToRunABlackbox(t *testing.T) {
	files := map[string]string{
		"my box": "#!/bin/sh\necho chatter; cat $1 > $1.output",
		"two":    "#!/bin/sh\ncut -d' ' -f1,2 $1", "one": "#!/bin/sh\ncut -d' ' -f3 $1",
	}
	for _, lines := range []string{
		"", `BB_EXE "my box"|BB_REDIRECTION no`, "BB_EXE '$sh my box'|BB_REDIRECTION no", "BB_EXE two two one",
	} {
		j, err := parse(t, t.TempDir(), lines+"|X0 * 0", files)
		space, failed := workspace.New(t.TempDir())
		if err != nil || failed != nil {
			t.Fatal(err, failed)
		}
		o, err := j.Simulator.Simulate(t.Context(), space.Begin(), [][]float64{{1, 2, 3}, {4, 5, 1e20}})
		if err != nil || o[0].Fun != 3 || o[0].C[0] != 1 || o[1].Err == nil {
			t.Errorf("%s gives %v and %v", lines, o, err)
		}
	}
}

func TestFilesOfARunAndItsCacheInTheNext(t *testing.T) {
	home := t.TempDir()
	j, err := parse(t, home, "X0 * 0|CACHE_FILE cache.txt|HISTORY_FILE h.txt|SOLUTION_FILE s|"+
		"STATS_FILE t.txt BBE ( SOL ) %.1eOBJ", nil)
	if err != nil || j.Log.Begin(gosolver.Options{"seed": 7}, io.Discard, nil) != nil {
		t.Fatal(err)
	}
	for i, printed := range []string{"1 a 0", "0 b 5", "broken", "-1 c 6"} {
		o := layout{constraint, ignored, objective}.read(strings.Fields(printed))
		if err := j.Log.Add([]float64{float64(i), 0, 0}, o); err != nil {
			t.Fatal(err)
		}
	}
	if err := j.Log.End(nil); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"h.7.txt": "0 0 0 1 a 0\n1 0 0 0 b 5\n2 0 0 NaN NaN NaN\n3 0 0 -1 c 6\n",
		"s.7":     "1 0 0 0 b 5\n", "t.7.txt": "2 ( 1 0 0 ) 5.0e+00\n",
	} {
		if got, _ := os.ReadFile(filepath.Join(home, name)); string(got) != want {
			t.Errorf("%s has %q", name, got)
		}
	}
	for _, lines := range []string{"CACHE_FILE cache.txt", "X0 cache.txt"} {
		if j, err = parse(t, home, lines, nil); err != nil || len(j.Problem.Known) != 4 || j.Problem.X0[0] != 1 {
			t.Error(j, err)
		}
	}
}

func TestTheTightestLimitIsTheBudget(t *testing.T) {
	for lines, want := range map[string]string{
		"X0 * 1|MAX_BLOCK_EVAL 20|BB_MAX_BLOCK_SIZE 4": "80 <nil>", "X0 * 1|MAX_BLOCK_EVAL 20|MAX_BB_EVAL 9": "9 <nil>",
		"LH_EVAL 10|MAX_EVAL 50": "10 global", "X0 * 1|LH_EVAL 0|MAX_BLOCK_EVAL -1": "<nil> <nil>",
	} {
		j, err := parse(t, t.TempDir(), lines+"|LOWER_BOUND * 0|UPPER_BOUND * 4", nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%v %v", j.Options["maxfev"], j.Options["method"]); got != want {
			t.Errorf("%s gives %s", lines, got)
		}
	}
}

func TestACacheInUTF16IsReadButNotAddedTo(t *testing.T) {
	const line = "( 1 0 0 ) BB_EVAL_OK ( 0 0 5 )\n"
	for content, notes := range map[string]int{line: 0, strings.Join(strings.Split(line, ""), "\x00") + "\x00": 1} {
		home := t.TempDir()
		if err := os.WriteFile(filepath.Join(home, "cache.txt"), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		j, err := parse(t, home, "CACHE_FILE cache.txt", nil)
		if err != nil || len(j.Problem.Known) != 1 || len(j.Notes) != notes ||
			(j.Log.(*log).cache == nil) != (notes > 0) {
			t.Error(j, err)
		}
	}
}

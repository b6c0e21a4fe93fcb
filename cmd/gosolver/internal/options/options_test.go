package options

import (
	"fmt"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	var on bool
	line := "--allow-infeasible a.toml --json --f_target -1e3 --checkpoint=7 --initial_step 1,0.5 --disp no --maxfev 9"
	given, others, err := Parse(strings.Fields(line), map[string]*bool{"json": &on})
	want := "map[allow_infeasible:true checkpoint:7 disp:false f_target:-1000 initial_step:[1 0.5] maxfev:9] [a.toml] <nil>"
	if got := fmt.Sprint(given, others, err); got != want || !on || given["checkpoint"] != "7" {
		t.Error(got)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for line, want := range map[string]string{
		"--wokers 2": `did you mean "workers"`, "--maxfev": "needs a value", "--maxfev many": "must be an integer",
	} {
		if _, _, err := Parse(strings.Fields(line), nil); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v", line, err)
		}
	}
}

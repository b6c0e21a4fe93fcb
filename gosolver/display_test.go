package gosolver

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestDisplayThinsOutItsLinesAndCallsTheUserEachTime(t *testing.T) {
	var out strings.Builder
	calls := 0
	d := display{out: &out, next: func(Progress) error { calls++; return ErrStop }}
	for nfev := 1; nfev <= 10_000; nfev++ {
		if err := d.progress(Progress{NFev: nfev, Fun: 0.5, MaxCV: 2, Step: "poll"}); err != ErrStop {
			t.Fatal(err)
		}
	}
	d.summary(Result{Reason: MaxFev, UserTime: 3 * time.Second, Warnings: []string{"careful"}})
	if lines := strings.Count(out.String(), "\n"); lines > 100 || calls != 10_000 {
		t.Errorf("%d lines and %d calls", lines, calls)
	}
	for _, words := range []string{"best 0.5", "step poll", "maxcv 2", "maxfev:", "3 s in the function", "careful"} {
		if !strings.Contains(out.String(), words) {
			t.Errorf("%q is missing from\n%s", words, &out)
		}
	}
}

func TestOnlyDispPrints(t *testing.T) {
	defer func(stderr *os.File) { os.Stderr = stderr }(os.Stderr)
	for _, disp := range []bool{false, true} {
		file, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
		if err != nil {
			t.Fatal(err)
		}
		os.Stderr = file
		problem := Problem{X0: []float64{1}, Func: func(x []float64) float64 { return x[0] * x[0] }}
		r, _ := Minimize(t.Context(), problem, Options{"disp": disp})
		_ = file.Close()
		out, _ := os.ReadFile(file.Name())
		if text := string(out); strings.HasPrefix(text, "nfev") != disp || strings.Contains(text, r.Message) != disp {
			t.Errorf("with disp %v, got %q", disp, text)
		}
	}
}

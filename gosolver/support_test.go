package gosolver_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gosolver/gosolver"
)

type (
	options = gosolver.Options
	problem = gosolver.Problem
)

var (
	inf, nan   = math.Inf(1), math.NaN()
	errCrashed = errors.New("the simulation crashed")
)

func rosenbrock(x []float64) (sum float64) {
	for i := 1; i < len(x); i++ {
		sum += 100*math.Pow(x[i]-x[i-1]*x[i-1], 2) + math.Pow(1-x[i-1], 2)
	}
	return sum
}

// valley returns a problem that no method solves in the budgets of these tests.
func valley() problem { return problem{X0: []float64{-1.2, 1, -1.2, 1, -1.2, 1}, Func: rosenbrock} }

// solve minimizes a problem with a Func, which must give no error, and returns the points evaluated too.
func solve(t *testing.T, p problem, o options) (result gosolver.Result, seen [][]float64) {
	t.Helper()
	var mutex sync.Mutex
	f := p.Func
	p.Func = func(x []float64) float64 {
		mutex.Lock()
		defer mutex.Unlock()
		seen = append(seen, slices.Clone(x))
		return f(x)
	}
	result, err := gosolver.Minimize(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	if result.NFev != len(seen)+result.NReplayed {
		t.Errorf("NFev is %d after %d calls and %d replays", result.NFev, len(seen), result.NReplayed)
	}
	return result, seen
}

func points(h gosolver.History) (xs [][]float64) {
	for i := range h.Len() {
		xs = append(xs, h.At(i).X)
	}
	return xs
}

func wantPoints(t *testing.T, got, want [][]float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %d points that are not the %d expected", len(got), len(want))
	}
}

func wantError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %q, want one that wraps %q and says %q", err, kind, words)
	}
}

func wantEnd(t *testing.T, r gosolver.Result, reason gosolver.Reason, nfev int) {
	t.Helper()
	if r.Reason != reason || r.NFev != nfev || r.Success != (reason.Status() == 0) {
		t.Errorf("got %v after %d evaluations (%s), want %v after %d", r.Reason, r.NFev, r.Message, reason, nfev)
	}
}

func newPath(t *testing.T) string { return filepath.Join(t.TempDir(), "run.jsonl") }

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func load(t *testing.T, path string) gosolver.Checkpoint {
	t.Helper()
	c, err := gosolver.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func start(t *testing.T, p problem, o options) *gosolver.Session {
	t.Helper()
	s, err := gosolver.NewSession(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// tell answers points with Rosenbrock's function, in one call.
func tell(t *testing.T, s *gosolver.Session, asked ...gosolver.Point) {
	t.Helper()
	var answers []gosolver.Answer
	for _, p := range asked {
		answers = append(answers, gosolver.Answer{ID: p.ID, Fun: rosenbrock(p.X)})
	}
	if err := s.Tell(answers...); err != nil {
		t.Fatal(err)
	}
}

// wideBatch returns a session that waits for four points. Its start fails, so every method searches around it.
func wideBatch(t *testing.T, o options) (*gosolver.Session, []gosolver.Point) {
	t.Helper()
	o["batch_size"] = 4
	s := start(t, valley(), o)
	if err := s.Tell(gosolver.Answer{ID: 0, Fun: nan}); err != nil {
		t.Fatal(err)
	}
	return s, s.Ask()
}

func waitForGoroutines(t *testing.T, before int) {
	t.Helper()
	for tries := 0; runtime.NumGoroutine() > before; tries++ {
		if runtime.GC(); tries == 2000 {
			t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-before)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

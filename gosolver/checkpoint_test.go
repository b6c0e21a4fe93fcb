package gosolver_test

import (
	"context"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gosolver/gosolver"
)

func TestSmallerBudgetKeepsTheStoredBest(t *testing.T) {
	path := newPath(t)
	first, _ := solve(t, valley(), options{"maxfev": 60, "checkpoint": path})
	before := readFile(t, path)
	r, seen := solve(t, valley(), options{"maxfev": 2, "checkpoint": path})
	if r.Fun != first.Fun || len(seen) > 0 || readFile(t, path) != before {
		t.Errorf("got %g after %d new evaluations, want %g", r.Fun, len(seen), first.Fun)
	}
}

func TestSessionResumesInMidBatch(t *testing.T) {
	path := newPath(t)
	s, asked := wideBatch(t, options{"checkpoint": path})
	tell(t, s, asked[3], asked[1])
	s.Close()
	s = start(t, valley(), options{"checkpoint": path})
	if want := []gosolver.Point{asked[0], asked[2]}; !reflect.DeepEqual(s.Ask(), want) || s.Result().NReplayed != 3 {
		t.Errorf("asked for %v, want %v", s.Ask(), want)
	}
	s.Close()
	if r, _ := solve(t, valley(), options{"checkpoint": path, "maxfev": 2}); len(r.Warnings) > 0 {
		t.Errorf("a budget that cuts the batch gave %v", r.Warnings)
	}
}

func TestDivergedRunLosesNothingAndResumesExactly(t *testing.T) {
	other := valley()
	other.X0[0] = 0.5
	var paths [2][][]float64
	for k, budgets := range [][]int{{40}, {15, 40}} {
		path := newPath(t)
		first, stored := solve(t, valley(), options{"maxfev": 30, "checkpoint": path})
		for i, maxfev := range budgets {
			r, seen := solve(t, other, options{"maxfev": maxfev, "checkpoint": path})
			if warned := len(r.Warnings) == 1; warned != (i == 0) || r.Fun > first.Fun {
				t.Errorf("got %g after %g, with the warnings %v", r.Fun, first.Fun, r.Warnings)
			}
			if loaded := load(t, path).Result; loaded.Fun != r.Fun || loaded.NFev != 30+maxfev {
				t.Errorf("loaded %g of %d evaluations, want %g", loaded.Fun, loaded.NFev, r.Fun)
			}
			paths[k] = append(paths[k], seen...)
		}
		wantPoints(t, points(load(t, path).Result.History), append(stored, paths[k]...))
	}
	wantPoints(t, paths[1], paths[0])
}

func TestSessionWarnsOfDivergenceAtOnce(t *testing.T) {
	p, o := valley(), options{"maxfev": 3, "checkpoint": newPath(t)}
	solve(t, p, o)
	p.X0[0] = 0.5
	if r := start(t, p, o).Result(); len(r.Warnings) != 1 || r.Reason != gosolver.Running {
		t.Errorf("%v with the warnings %v", r.Reason, r.Warnings)
	}
}

func TestStoredPointsOutsideNewConstraintsAreNeverReturned(t *testing.T) {
	clip := func(dst, x []float64) error { dst[0] = min(x[0], -2); return nil }
	path, p := newPath(t), valley()
	solve(t, p, options{"maxfev": 30, "checkpoint": path})
	p.Sets = []gosolver.Set{gosolver.ConvexSet{Project: clip}}
	r, _ := solve(t, p, options{"maxfev": 5, "checkpoint": path})
	if loaded := load(t, path).Result; r.X[0] > -2+1e-9 || !slices.Equal(loaded.X, r.X) {
		t.Errorf("returned %v and loaded %v", r.X, loaded.X)
	}
}

func TestLimitsThatChangeWithoutDivergenceAreRecorded(t *testing.T) {
	path := newPath(t)
	p := problem{X0: []float64{1}, Nonlinear: []gosolver.Range{{Lower: 0, Upper: 2}}}
	s := start(t, p, options{"checkpoint": path})
	if err := s.Tell(gosolver.Answer{Fun: 1, C: []float64{1}}); err != nil {
		t.Fatal(err)
	}
	s.Close()
	p.Nonlinear[0].Upper = 0.25
	r := start(t, p, options{"checkpoint": path}).Result()
	if c := load(t, path); r.NReplayed != 1 || c.Result.MaxCV != 0.75 || c.Problem.Nonlinear[0] != p.Nonlinear[0] {
		t.Errorf("replayed %d, and loaded %+v", r.NReplayed, c)
	}
}

func TestLoadDescribesALiveRun(t *testing.T) {
	path := newPath(t)
	p := problem{
		X0: []float64{0.1, 0.2}, Lower: []float64{-inf, 0}, Upper: []float64{1, inf},
		Linear: []gosolver.Row{{A: []float64{1, 1}, Lower: -inf, Upper: 1}},
		Sets: []gosolver.Set{
			gosolver.Ball{Center: []float64{0, 0}, Radius: 2},
			gosolver.Ellipsoid{Center: []float64{0, 0}, Matrix: [][]float64{{1, 0}, {0, 2}}},
		},
	}
	o := options{"checkpoint": path, "checkpoint_tag": "mesh\n2", "seed": 7}
	s := start(t, p, o)
	if c := load(t, path); !reflect.DeepEqual(c.Problem, p) || !math.IsNaN(c.Result.Fun) || c.Options["seed"] != 7 {
		t.Errorf("loaded %+v", c)
	}
	tell(t, s, s.Ask()...)
	wantEnd(t, load(t, path).Result, gosolver.Running, 1)
	_, err := gosolver.NewSession(t.Context(), p, o)
	wantError(t, err, gosolver.ErrLocked, "in use")
}

func TestCheckpointOfAnotherProblemIsRefusedAndKept(t *testing.T) {
	path := newPath(t)
	solve(t, valley(), options{"maxfev": 3, "checkpoint": path, "checkpoint_tag": "a"})
	before := readFile(t, path)
	for _, c := range []struct {
		p     problem
		tag   any
		words string
	}{
		{problem{X0: []float64{1}}, "a", "dimension 6"},
		{problem{X0: valley().X0, Nonlinear: make([]gosolver.Range, 1)}, "a", "0 nonlinear constraints"},
		{valley(), "b", `tag "a"`},
		{valley(), nil, `tag "a"`},
	} {
		_, err := gosolver.NewSession(t.Context(), c.p, options{"checkpoint": path, "checkpoint_tag": c.tag})
		if wantError(t, err, gosolver.ErrCheckpoint, c.words); readFile(t, path) != before {
			t.Errorf("%s: the file changed", c.words)
		}
	}
}

func TestRunWithoutEvaluationsLeavesNoFile(t *testing.T) {
	nonsense := gosolver.ConvexSet{Project: func(dst, _ []float64) error { dst[0] = nan; return nil }}
	for _, p := range []problem{{}, {X0: []float64{1}, Sets: []gosolver.Set{nonsense}}} {
		path := newPath(t)
		_, err := gosolver.NewSession(t.Context(), p, options{"checkpoint": path})
		wantError(t, err, gosolver.ErrInput, "")
		_, err = gosolver.Load(path)
		wantError(t, err, fs.ErrNotExist, path)
	}
}

func TestUnwritablePathFailsBeforeTheFirstEvaluation(t *testing.T) {
	r, err := gosolver.Minimize(t.Context(), valley(), options{"checkpoint": filepath.Join(newPath(t), "run")})
	wantError(t, err, fs.ErrNotExist, "run.jsonl")
	wantEnd(t, r, gosolver.Error, 0)
}

func TestEvaluationThatEndedTheRunIsAskedForAgain(t *testing.T) {
	path, calls := newPath(t), 0
	p := problem{X0: valley().X0, Simulate: func(x, _ []float64) (float64, error) {
		if calls++; calls == 5 {
			return 0, context.Canceled
		}
		return rosenbrock(x), nil
	}}
	first, _ := gosolver.Minimize(t.Context(), p, options{"checkpoint": path, "on_error": "skip"})
	wantEnd(t, first, gosolver.Interrupted, 5)
	_, seen := solve(t, valley(), options{"checkpoint": path, "maxfev": 5})
	wantPoints(t, seen, points(first.History)[4:])
}

func TestCheckpointThatVanishesEndsTheRun(t *testing.T) {
	path := newPath(t)
	s := start(t, valley(), options{"checkpoint": path})
	if os.Remove(path) != nil {
		t.Skip("this system keeps open files")
	}
	wantError(t, s.Tell(gosolver.Answer{Fun: 2}), fs.ErrNotExist, path)
	if wantEnd(t, s.Result(), gosolver.Error, 1); s.Result().Fun != 2 {
		t.Error("the value was lost")
	}
}

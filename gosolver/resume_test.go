package gosolver_test

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/method"
)

// rough returns a kinked problem that fails here and there, with every kind of constraint that a method takes.
func rough(takes method.Constraints) problem {
	p := problem{X0: []float64{-1.2, 1, 0.5}, Simulate: func(x, c []float64) (float64, error) {
		if takes.Nonlinear {
			c[0] = x[0] * x[1]
		}
		if math.Sin(1e4*x[2]+1e3*x[0]) > 0.95 {
			return 0, errCrashed
		}
		return math.Sqrt(rosenbrock(x)) + math.Abs(x[2]), nil
	}}
	if takes.Bounds && takes.Linear {
		p.Lower, p.Linear = []float64{-2, -2, 0}, []gosolver.Row{{A: []float64{1, 1, 1}, Lower: -inf, Upper: 1}}
	}
	if takes.Convex {
		p.Sets = []gosolver.Set{gosolver.Ball{Center: make([]float64, 3), Radius: 1.5}}
	}
	if takes.Nonlinear {
		p.Nonlinear = []gosolver.Range{{Lower: -0.5, Upper: inf}}
	}
	return p
}

// The file is cut at a random byte, as by a kill in mid-batch, and the run goes on to the same end.
func TestEveryMethodResumesExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, m := range method.All {
		for _, size := range []int{1, 5} {
			p, path := rough(m.Takes), newPath(t)
			o := options{"method": m.Name, "workers": size, "maxfev": 120, "on_error": "skip", "checkpoint": path}
			whole, _ := gosolver.Minimize(t.Context(), p, o)
			text := readFile(t, path)
			header := strings.Index(text, "\n") + 1
			o["workers"] = 2 // batch_size comes from the file
			for range 3 {
				kept := text[:header+rng.IntN(len(text)-header)]
				if err := os.WriteFile(path, []byte(kept), 0o600); err != nil {
					t.Fatal(err)
				}
				r, err := gosolver.Minimize(t.Context(), p, o)
				wantPoints(t, points(r.History), points(whole.History))
				wantPoints(t, points(load(t, path).Result.History), points(whole.History))
				if err != nil || r.NReplayed < strings.Count(kept, "\n")-1 || !slices.Equal(r.X, whole.X) {
					t.Errorf("%s in batches of %d: %v, %s", m.Name, size, err, r.Message)
				}
			}
		}
	}
}

func TestBudgetMayBeRaisedInMidBatch(t *testing.T) {
	for _, m := range method.All {
		o := options{"method": m.Name, "maxfev": 60, "batch_size": 4}
		_, whole := solve(t, valley(), o)
		var seen [][]float64
		o["checkpoint"] = newPath(t)
		for _, o["maxfev"] = range []int{23, 23, 41, 60} {
			r, more := solve(t, valley(), o)
			if r.NReplayed != len(seen) || strings.Contains(r.Message, "replayed") != (len(seen) > 0) {
				t.Errorf("%s replayed %d of %d: %s", m.Name, r.NReplayed, len(seen), r.Message)
			}
			seen = append(seen, more...)
		}
		wantPoints(t, seen, whole)
	}
}

func TestLoadReportsTheEndUntilTheRunGoesOn(t *testing.T) {
	p, path := problem{X0: []float64{-1.2, 1}, Func: rosenbrock}, newPath(t)
	o := options{"checkpoint": path, "f_target": 1}
	r, _ := solve(t, p, o)
	whole := readFile(t, path)
	got := load(t, path).Result
	if got.Reason != gosolver.Target || !got.Success || got.Fun != r.Fun || got.NIt != r.NIt {
		t.Errorf("loaded %+v", got)
	}
	for _, kept := range []string{whole, whole[:len(whole)-5]} {
		if err := os.WriteFile(path, []byte(kept), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, seen := solve(t, p, o); len(seen) > 0 || strings.Count(readFile(t, path), `"end"`) != 1 {
			t.Errorf("the same call made %d evaluations, or did not leave one end", len(seen))
		}
		wantEnd(t, load(t, path).Result, gosolver.Target, r.NFev)
	}
	start(t, p, options{"checkpoint": path})
	wantEnd(t, load(t, path).Result, gosolver.Running, r.NFev)
}

func TestLoadFindsTheBestInAnyOrderOfFinishing(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	values := []float64{nan, inf, 1, 1, 2}
	for range 20 {
		path := newPath(t)
		s, asked := wideBatch(t, options{"checkpoint": path})
		for _, i := range rng.Perm(len(asked)) {
			if err := s.Tell(gosolver.Answer{ID: asked[i].ID, Fun: values[rng.IntN(len(values))]}); err != nil {
				t.Fatal(err)
			}
			if got, want := load(t, path).Result, s.Result(); !slices.Equal(got.X, want.X) {
				t.Fatalf("loaded %v at %v, want %v at %v", got.Fun, got.X, want.Fun, want.X)
			}
		}
	}
}

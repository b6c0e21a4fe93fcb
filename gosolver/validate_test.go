package gosolver_test

import (
	"testing"

	"gosolver/gosolver"
)

func wantRefusal(t *testing.T, p problem, o options, words string) {
	t.Helper()
	r, err := gosolver.Minimize(t.Context(), p, o)
	wantError(t, err, gosolver.ErrInput, words)
	wantEnd(t, r, gosolver.Error, 0)
}

func TestBadProblemIsRefused(t *testing.T) {
	x := []float64{1, 2}
	set := func(s gosolver.Set) problem { return problem{X0: x, Sets: []gosolver.Set{s}} }
	ellipsoid := func(rows ...[]float64) problem { return set(gosolver.Ellipsoid{Center: x, Matrix: rows}) }
	for words, p := range map[string]problem{
		"x0 has 0 values":                   {},
		"x0 has 10001 values":               {X0: make([]float64, gosolver.MaxVariables+1)},
		"x0[1] is NaN":                      {X0: []float64{0, nan}},
		"1 lower and 0 upper bounds":        {X0: x, Lower: x[:1]},
		"variable 1 has the limits 2 and 1": {X0: x, Lower: x, Upper: []float64{1, 1}},
		"no limit may be NaN":               {X0: x, Lower: []float64{nan, 0}},
		"must allow a finite value":         {X0: x, Lower: []float64{inf, 0}},
		"linear row 0: A has 1 values":      {X0: x, Linear: []gosolver.Row{{A: x[:1]}}},
		"linear row 0 has the limits 1":     {X0: x, Linear: []gosolver.Row{{A: x, Lower: 1}}},
		"at most 10000 are allowed":         {X0: make([]float64, 10_000), Linear: make([]gosolver.Row, 10_001)},
		"nonlinear constraint 0 has":        {X0: x, Nonlinear: []gosolver.Range{{Lower: 1}}},
		"need Simulate or Batch":            {X0: x, Nonlinear: []gosolver.Range{{}}},
		"known point 0: x has 0":            {X0: x, Known: []gosolver.Record{{}}},
		"known point 0 has 2 values of c":   {X0: x, Known: []gosolver.Record{{X: x, C: x}}},
		"exactly one must be":               {X0: x, Batch: func(*gosolver.Batch) error { return nil }},
		"convex set 0 is nil":               set(nil),
		"set 0 is nil":                      set((*gosolver.Ball)(nil)),
		"has no projection":                 set(gosolver.ConvexSet{}),
		"radius is -1":                      set(gosolver.Ball{Center: x, Radius: -1}),
		"center has 0 values":               set(gosolver.Ball{Radius: 1}),
		"matrix has 1 rows":                 ellipsoid(x),
		"matrix[1] has 0 values":            ellipsoid(x, nil),
		"must be symmetric":                 ellipsoid(x, x),
		"must be positive definite":         ellipsoid(x, []float64{2, 1}),
	} {
		p.Func = rosenbrock
		wantRefusal(t, p, nil, words)
	}
}

func TestBadOptionIsRefused(t *testing.T) {
	for words, o := range map[string]options{
		`no option "maxfevs"`:           {"maxfevs": 1},
		"maxfev is -3":                  {"maxfev": -3},
		`method is "powell"`:            {"method": "Powell", "direc": 1},
		"method is [1]":                 {"method": []int{1}},
		"workers is 0":                  {"workers": 0},
		"initial_step has 2 values":     {"initial_step": []float64{1, 2}},
		"checkpoint is empty":           {"checkpoint": ""},
		`must be "raise" or "skip"`:     {"on_error": "ignore"},
		`noise is NaN, but must be a n`: {"noise": nan},
	} {
		wantRefusal(t, valley(), o, words)
	}
}

package published_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver"
)

// around returns the poll along the columns of [I, -I].
func around(x, y, delta float64) []vec {
	return []vec{{x + delta, y}, {x, y + delta}, {x - delta, y}, {x, y - delta}}
}

func TestDDSSPGFirstIterations(t *testing.T) {
	const x, y = 1.0 / 9, -1.0 / 36
	beginsWith(t, listing(t, "dds-spg", problem{X0: vec{0.25, 0.25}, Func: ellipse}, nil), 1e-12, slices.Concat(
		[]vec{{0.25, 0.25}},
		around(0.25, 0.25, 1),
		[]vec{{-0.25, -0.75}, {x, y}}, // g = (1/2, 1) and lambda = 1 overshoot; the parabola is least at 5/18
		around(x, y, 0.5),
		[]vec{{-2.0 / 9, 5.0 / 36}}, // lambda = delta + 1; this passes the line search, but is no decrease
		around(x, y, 0.25),
		[]vec{{-1.0 / 6, 1.0 / 9}},
		around(x, y, 0.125)[:3],                               // the third point succeeds
		[]vec{{x - 0.125, y + 0.125}, {x - 0.125, y - 0.125}}, // the same size; the other two are in the history
	)...)
}

// Two spectral steps gain with lambda at its cap. Only then does the quotient 1 / 0.9 apply, which ends at the minimum.
func TestDDSSPGWaitsForTwoSuccesses(t *testing.T) {
	p := problem{X0: vec{0.1}, Func: func(x vec) float64 { return 0.45 * x[0] * x[0] }}
	records := listing(t, "dds-spg", p, nil)
	want := []vec{{0.1}, {1.1}, {-0.9}, {-0.08}, {0.42}, {-0.58}, {0.028}, {0.278}, {-0.222}, {0}, {0.125}, {-0.125}}
	if beginsWith(t, records, 1e-12, want...); len(records) != len(want) {
		t.Errorf("the run took %d evaluations, want %d", len(records), len(want))
	}
	// Without the wait the first cap is 1/2 + 1, and the second step has the quotient.
	beginsWith(t, listing(t, "dds-spg", p, options{"spectral_wait": false}), 1e-12,
		append(want[:3], vec{-0.035}, vec{0.465}, vec{-0.535}, vec{0})...)
}

func TestDDSSPGDoublesItsStepOnlyAsPlainDirectSearch(t *testing.T) {
	p := problem{X0: vec{-9}, Func: oneNorm}
	kept, doubled := []vec{{-9}, {-8}, {-7}, {-6}}, []vec{{-9}, {-8}, {-6}, {-2}}
	beginsWith(t, listing(t, "dds-spg", p, nil), 0, kept...)
	beginsWith(t, listing(t, "dds-spg", p, options{"expansion": 2}), 0, doubled...)
	beginsWith(t, listing(t, "dds-spg", p, options{"spectral_step": false}), 0, doubled...)
	beginsWith(t, listing(t, "dds-spg", p, options{"spectral_step": false, "expansion": 1}), 0, kept...)
}

func TestDDSSPGRepeatsASuccess(t *testing.T) {
	p, first := problem{X0: vec{0, -9}, Func: oneNorm}, []vec{{0, -9}, {1, -9}, {0, -8}}
	beginsWith(t, listing(t, "dds-spg", p, nil), 0, append(first, vec{1, -8}, vec{0, -7})...)
	beginsWith(t, listing(t, "dds-spg", p, options{"repeat_success": true}), 0, append(first, vec{0, -7}, vec{0, -6})...)
}

// In four variables Halton's points 7, 8 and 9, at the lengths 1, sqrt(2) and 2 and rounded down, give these normals.
func TestDDSSPGDenseDirectionsTurnAfterEachFailure(t *testing.T) {
	records := listing(t, "dds-spg", problem{X0: make(vec, 4), Func: oneNorm},
		options{"directions": "dense", "spectral_step": false})
	for level, q := range []vec{{0, 0, -1, -1}, {-1, 0, 0, -1}, {0, -2, 1, -1}} {
		for i := range q {
			column := floats.ScaleTo(make(vec, 4), -2*q[i]/floats.Dot(q, q), q)
			column[i]++
			floats.Scale(math.Ldexp(1, -level), column)
			beginsWith(t, records[1+8*level+i:], 1e-15, column)
		}
	}
}

// Rows of plain direct search in the paper's Tables 5 and 7. The last has polls enough to reach the longest normal.
// The paper counts a point again when it comes back to it.
func TestDDSSPGDenseDirectionsGiveThePapersCounts(t *testing.T) {
	variably := func(x vec) float64 {
		s := x[0] + 2*x[1] - 3
		return (x[0]-1)*(x[0]-1) + (x[1]-1)*(x[1]-1) + s*s + s*s*s*s
	}
	rosenbrock := func(x vec) float64 { return 100*math.Pow(x[1]-x[0]*x[0], 2) + math.Pow(1-x[0], 2) }
	sphere := []gosolver.Set{gosolver.Ball{Center: vec{4, 4}, Radius: 2}}
	for _, row := range []struct {
		problem
		evaluations, repeats int
		value, unit          float64
	}{
		{problem{X0: vec{2, 2}, Func: variably, Sets: sphere}, 72, 0, 453.53, 1e-2},
		{problem{X0: vec{2, 2}, Func: rosenbrock, Sets: sphere}, 120, 5, 1, 1e-2},
		{problem{X0: vec{2, 2}, Func: rosenbrock, Lower: vec{-1, -1}, Upper: vec{4, 4}}, 464, 17, 1.25e-3, 1e-5},
	} {
		records := listing(t, "dds-spg", row.problem, options{"directions": "dense", "spectral_step": false,
			"project_poll": false, "complete_poll": true, "xtol": 1e-4})
		best := slices.MinFunc(records, func(a, b gosolver.Record) int { return cmp.Compare(a.Fun, b.Fun) }).Fun
		if len(records)+row.repeats != row.evaluations || math.Abs(best-row.value) > row.unit/2 {
			t.Errorf("%d evaluations reached %g, want %d and %g", len(records)+row.repeats, best, row.evaluations, row.value)
		}
	}
}

// The first poll succeeds without its infeasible point. The second fails, and then evaluates its own for the gradient.
func TestDDSSPGLeavesTheRegionOnlyAfterAFailure(t *testing.T) {
	p := problem{X0: vec{1.25}, Func: func(x vec) float64 { return x[0] * x[0] },
		Sets: []gosolver.Set{gosolver.Ball{Center: vec{0.75}, Radius: 1}}}
	beginsWith(t, listing(t, "dds-spg", p, options{"directions": "coordinate", "allow_infeasible": true}), 1e-12,
		vec{1.25}, vec{0.25}, vec{-0.75}, vec{-0.25}) // 1.25 is in the history
}

// The last but one row of the paper's Table 5: the start is the minimum, and one projected poll shows it.
func TestDDSSPGStopsOnAShortStep(t *testing.T) {
	p := problem{X0: vec{2, 2}, Func: func(x vec) float64 { return floats.Dot(x, x) },
		Sets: []gosolver.Set{gosolver.Ball{Center: vec{4, 4}, Radius: 2}}}
	if got := len(listing(t, "dds-spg", p, nil)); got != 5 {
		t.Errorf("the run took %d evaluations, want 5", got)
	}
}

package method_test

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver"
	"gosolver/gosolver/internal/testcase"
)

// pyramid returns the rows of a pyramid below its apex at the origin.
func pyramid(sides int) (rows []gosolver.Row) {
	for k := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(sides))
		rows = append(rows, row(-inf, 0, cos, sin, 1))
	}
	return rows
}

var simplex = gosolver.ConvexSet{Project: testcase.Simplex(vec{0, 0, 0}, 1)}

// constrained lists problems whose start or solution lies where feasible steps are hard to find.
var constrained = []struct {
	name    string
	problem problem
	want    vec
}{
	{"no constraints", problem{X0: vec{0, 0}, Func: bowl(0.3, -7)}, vec{0.3, -7}},
	{"corner of a box", problem{X0: vec{0.6, 20}, Func: bowl(-1, 3), Lower: vec{0, 0}, Upper: vec{0.6, 20}}, vec{0, 3}},
	{"fixed and narrow variables", problem{X0: vec{1, 0, 0},
		Func:  func(x vec) float64 { return bowl(0, 0.3, 5)(vec{x[0], x[1] * 1e9, x[2]}) },
		Lower: vec{1, 0, -inf}, Upper: vec{1, 1e-9, inf}}, vec{1, 0, 5}},
	{"thin strip", problem{X0: vec{0, 0}, Func: bowl(0.9, 0.2), Linear: []gosolver.Row{row(0, 1e-9, -1, 1)}},
		vec{0.55, 0.55}},
	{"narrow wedge", problem{X0: vec{0, 0}, Func: bowl(2, 0),
		Linear: []gosolver.Row{row(0, inf, -1, 1), row(0, inf, 1.0001, -1)}}, vec{1, 1}},
	{"apex of a pyramid", problem{X0: vec{0, 0, 0}, Func: bowl(1, 1, -1), Linear: pyramid(4)}, vec{1, 1, -1}},
	{"apex with 300 sides", problem{X0: vec{0, 0, 0}, Func: bowl(3, 0, 1), Linear: pyramid(300)}, vec{1, 0, -1}},
	{"vertex of a simplex", problem{X0: vec{1, 0, 0}, Func: bowl(-1, 0.7, 0.5), Lower: vec{0, 0, 0},
		Linear: []gosolver.Row{row(1, 1, 1, 1, 1), row(2e9, 2e9, 2e9, 2e9, 2e9)}}, vec{0, 0.6, 0.4}},
	{"ball, box and half-space", problem{X0: vec{2, 2}, Func: bowl(0, 0), Upper: vec{4, 4},
		Linear: []gosolver.Row{row(-inf, 5, 1, 1)},
		Sets:   []gosolver.Set{gosolver.Ball{Center: vec{4, 4}, Radius: 4}}}, vec{4 - 2*math.Sqrt2, 4 - 2*math.Sqrt2}},
	{"pole of an ellipse", problem{X0: vec{0, 0.1}, Func: bowl(5, 0),
		Sets: []gosolver.Set{gosolver.Ellipsoid{Center: vec{0, 0}, Matrix: []vec{{1, 0}, {0, 100}}}}}, vec{1, 0}},
	{"tip of a lens", problem{X0: vec{0, -4}, Func: bowl(1, 9),
		Sets: []gosolver.Set{gosolver.Ball{Center: vec{-3, 0}, Radius: 5},
			gosolver.Ball{Center: vec{3, 0}, Radius: 5}}}, vec{0, 4}},
	{"projection onto a simplex", problem{X0: vec{1, 0, 0}, Func: bowl(-1, 0.7, 0.5), Sets: []gosolver.Set{simplex}},
		vec{0, 0.6, 0.4}},
}

var unbounded = []problem{
	{X0: vec{0}, Func: floats.Sum},
	{X0: slices.Repeat(vec{1}, 12), Func: floats.Sum},
	{X0: vec{3, 1e9}, Func: func(x vec) float64 { return 1e-9 * (x[0] - x[1]) }},
	{X0: vec{1, 2}, Func: func(x vec) float64 { return math.Log(max(0, x[0])) }},
	{X0: vec{1, 1, 1}, Func: floats.Sum, Lower: vec{0, -inf, 0}},
	{X0: vec{0, 0, 1}, Func: floats.Sum, Linear: []gosolver.Row{row(-1, 1, 1, -2, 0), row(1, 1, 0, -1, 1)}},
}

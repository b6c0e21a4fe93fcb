package region_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/region"
	"gosolver/gosolver/internal/testcase"
)

var inf = math.Inf(1)

type (
	vec  = []float64
	Spec = region.Spec
	Row  = region.Row
	Set  = region.Set
)

func rowOf(a vec, lower, upper float64) Row { return Row{A: a, Lower: lower, Upper: upper} }

// build makes the region of a spec whose bounds may be left out.
func build(spec Spec, x0 vec) *region.Region {
	if spec.Lower == nil {
		spec.Lower = slices.Repeat(vec{-inf}, len(x0))
	}
	if spec.Upper == nil {
		spec.Upper = slices.Repeat(vec{inf}, len(x0))
	}
	return region.New(spec, x0, func() {})
}

func polygon(sides int) (rows []Row) {
	for k := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(sides))
		rows = append(rows, rowOf(vec{cos, sin}, -inf, 1))
	}
	return rows
}

func TestPresolveAndStart(t *testing.T) {
	flat, _ := region.NewEllipsoid(vec{0, 0}, [][]float64{{1e-6, 0}, {0, 1e6}})
	simplex := region.NewProjection("simplex", 3, testcase.Simplex(vec{0, 0, 0}, 1))
	for name, c := range map[string]struct {
		spec     Spec
		x0, want vec
		dim      int
	}{
		"fixed variable":    {Spec{Lower: vec{2, 0}, Upper: vec{2, 1}}, vec{0, 5}, vec{2, 1}, 1},
		"row with one term": {Spec{Rows: []Row{rowOf(vec{0, -3}, -1, -1)}}, vec{4, 4}, vec{4, 1. / 3}, 1},
		"row of zeros":      {Spec{Rows: []Row{rowOf(vec{0, 0}, -1, 0)}}, vec{4, 4}, vec{4, 4}, 2},
		"repeated equalities": {Spec{Rows: []Row{rowOf(vec{1, 1}, 1, 1), rowOf(vec{3, 3}, 3, 3),
			rowOf(vec{-.1, -.1}, -.1, -.1)}}, vec{0, 0}, vec{.5, .5}, 1},
		"dependent equalities": {Spec{Rows: []Row{rowOf(vec{1, 1, 0}, 2, 2), rowOf(vec{0, 1, 1}, 2, 2),
			rowOf(vec{1, 2, 1}, 4, 4)}},
			vec{0, 0, 0}, vec{2. / 3, 4. / 3, 2. / 3}, 1},
		"opposite rows": {Spec{Rows: []Row{rowOf(vec{1, 2}, -inf, 5), rowOf(vec{-2, -4}, -inf, -10)}}, vec{0, 0},
			vec{1, 2}, 1},
		"implicit equality": {Spec{Lower: vec{0, 0, 0}, Rows: []Row{rowOf(vec{1, 1, 0}, -inf, 0)}}, vec{1, 2, 3},
			vec{0, 0, 3}, 1},
		"cycle of rows": {Spec{Rows: []Row{rowOf(vec{1, -1, 0}, 0, inf), rowOf(vec{0, 1, -1}, 0, inf),
			rowOf(vec{-1, 0, 1}, 0, inf)}},
			vec{1, 2, 6}, vec{3, 3, 3}, 1},
		"very different units": {Spec{Rows: []Row{rowOf(vec{1e-12, 1e-12}, 2e-12, inf),
			rowOf(vec{1e12, -1e12}, 0, 0)}}, vec{0, 0}, vec{1, 1}, 1},
		"far from the origin": {Spec{Rows: []Row{rowOf(vec{1, -1}, 2, 3)}}, vec{1e9, 1e9}, vec{1e9 + 1, 1e9 - 1}, 2},
		"2,000 rows":          {Spec{Rows: polygon(2000)}, vec{5, 0}, vec{1, 0}, 2},
		"small distant ball": {Spec{Sets: []Set{region.NewBall(vec{1e8, 0}, 1e-3)}}, vec{0, 0}, vec{1e8 - 1e-3, 0},
			2},
		"ball from far away": {Spec{Sets: []Set{region.NewBall(vec{0, 0}, 1)}}, vec{3e200, 4e200}, vec{.6, .8}, 2},
		"flat ellipse":       {Spec{Sets: []Set{flat}}, vec{600, 1}, vec{600 - 6e-7/8e-1*1e0, 8e-4}, 2},
		"lens": {Spec{Sets: []Set{region.NewBall(vec{-3, 0}, 5), region.NewBall(vec{3, 0}, 5)}},
			vec{0, 90}, vec{0, 4}, 2},
		"ball and equality": {Spec{Rows: []Row{rowOf(vec{1, 1}, 7, 7)},
			Sets: []Set{region.NewBall(vec{0, 0}, 5)}}, vec{9, 0}, vec{4, 3}, 1},
		"simplex":               {Spec{Sets: []Set{simplex}}, vec{2, 2, -5}, vec{.5, .5, 0}, 2},
		"simplex from a vertex": {Spec{Sets: []Set{simplex}}, vec{1, 0, 0}, vec{1, 0, 0}, 2},
	} {
		r := build(c.spec, c.x0)
		if r.Empty || r.Dim != c.dim || !floats.EqualApprox(r.Start, c.want, 1e-8) || !r.Contains(r.Start) {
			t.Errorf("%s: empty %v, dimension %d, start %v; want %d and %v", name, r.Empty, r.Dim, r.Start, c.dim,
				c.want)
		}
	}
}

func TestEmpty(t *testing.T) {
	unit := region.NewBall(vec{0, 0}, 1)
	for name, spec := range map[string]Spec{
		"row of zeros":         {Rows: []Row{rowOf(vec{0, 0}, 1, 2)}},
		"row against bounds":   {Upper: vec{1, 1}, Rows: []Row{rowOf(vec{1, 1}, 2.000001, inf)}},
		"parallel equalities":  {Rows: []Row{rowOf(vec{1, 1}, 1, 1), rowOf(vec{2, 2}, 3, 3)}},
		"three equalities":     {Rows: []Row{rowOf(vec{1, 1}, 2, 2), rowOf(vec{1, -1}, 0, 0), rowOf(vec{1, 2}, 4, 4)}},
		"rows in tiny units":   {Rows: []Row{rowOf(vec{1e-14, 1e-14}, 1e-14, inf), rowOf(vec{1, 1}, -inf, 0)}},
		"fixed against a row":  {Lower: vec{1, 1}, Upper: vec{1, 1}, Rows: []Row{rowOf(vec{1, 1}, 3, inf)}},
		"fixed outside a ball": {Lower: vec{1, 1}, Upper: vec{1, 1}, Sets: []Set{unit}},
		"balls just apart":     {Sets: []Set{unit, region.NewBall(vec{2.000001, 0}, 1)}},
		"ball and line":        {Rows: []Row{rowOf(vec{1, 1}, 1.5, 1.5)}, Sets: []Set{unit}},
		"three balls":          {Sets: []Set{unit, region.NewBall(vec{1.9, 0}, 1), region.NewBall(vec{.95, 1.65}, 1)}},
		"simplex and bounds": {Upper: vec{.4, .4},
			Sets: []Set{region.NewProjection("simplex", 2, testcase.Simplex(vec{0, 0}, 1))}},
	} {
		if r := build(spec, vec{0.3, -4}); !r.Empty {
			t.Errorf("%s: found %v", name, r.Start)
		}
	}
}

func TestSetsThatOnlyTouchAreNotEmpty(t *testing.T) {
	for _, spec := range []Spec{
		{Sets: []Set{region.NewBall(vec{0, 0}, 1), region.NewBall(vec{2, 0}, 1)}},
		{Lower: vec{1, -inf}, Sets: []Set{region.NewBall(vec{0, 0}, 1)}},
	} {
		if r := build(spec, vec{0.3, -4}); r.Empty || floats.Distance(r.Start, vec{1, 0}, 2) > 1e-4 {
			t.Errorf("empty %v, start %v", r.Empty, r.Start)
		}
	}
}

func TestNonsenseProjectionsAreRefused(t *testing.T) {
	for name, project := range map[string]func(v float64) float64{
		"NaN":        func(float64) float64 { return math.NaN() },
		"shift":      func(v float64) float64 { return v + 1 },
		"halving":    func(v float64) float64 { return v / 2 },
		"reflection": math.Abs,
		"rounding":   math.Round,
	} {
		fault := faultOf(func(dst, x vec) error {
			for i, v := range x {
				dst[i] = project(v)
			}
			return nil
		})
		if !fault.Nonsense {
			t.Errorf("%s: got %+v", name, fault)
		}
	}
	fault := faultOf(func(_, _ vec) error { return errors.ErrUnsupported })
	if fault != (region.Fault{Err: errors.ErrUnsupported}) {
		t.Errorf("the projection's own error came out as %+v", fault)
	}
}

func faultOf(project func(dst, x vec) error) (fault region.Fault) {
	defer func() { fault, _ = recover().(region.Fault) }()
	build(Spec{Sets: []Set{region.NewProjection("set", 2, project)}}, vec{1, 2})
	return fault
}

func TestThousandRows(t *testing.T) {
	const n = 100
	rng, spec, x0 := rand.New(rand.NewPCG(1, 1)), Spec{}, slices.Repeat(vec{10}, n)
	for range 1000 {
		spec.Rows = append(spec.Rows, rowOf(make(vec, n), -inf, 1))
		dense.RandomUnit(spec.Rows[len(spec.Rows)-1].A, rng)
	}
	r := build(spec, x0)
	var cone region.Cone
	cone.Build(r, r.Start, slices.Repeat(vec{1}, n), 1e-9)
	if r.Empty || !r.Contains(r.Start) || cone.Rays() == 0 || cone.Lines()+cone.Rays() != n {
		t.Fatalf("empty %v, %d lines, %d rays", r.Empty, cone.Lines(), cone.Rays())
	}
	floats.Sub(x0, r.Start)
	for k, d := 0, make(vec, n); k < cone.Len(); k++ {
		if cone.At(d, k); dense.Dot(d, x0) > 1e-8 {
			t.Errorf("generator %d leads closer to x0 than its projection is", k)
		}
	}
}

func TestDegenerateCones(t *testing.T) {
	for _, c := range []struct{ sides, rays int }{{4, 4}, {30, 30}, {2000, 0}} {
		var spec Spec
		for _, side := range polygon(c.sides) {
			spec.Rows = append(spec.Rows, rowOf(append(side.A, 1), -inf, 0))
		}
		var cone region.Cone
		cone.Build(build(spec, vec{0, 0, 0}), vec{0, 0, 0}, vec{1, 1, 1}, 1e-3)
		if cone.Lines() != 0 || cone.Partial() != (c.rays == 0) || !cone.Partial() && cone.Rays() != c.rays {
			t.Errorf("a pyramid of %d sides has %d lines and %d rays; partial: %v", c.sides, cone.Lines(),
				cone.Rays(), cone.Partial())
		}
	}
}

func TestSetupOfALargeEllipsoidCanBeInterrupted(t *testing.T) {
	const n = 400
	matrix, rng := dense.Identity(n), rand.New(rand.NewPCG(1, 1))
	for v := make(vec, n); matrix.Row(0)[0] < 1.1; matrix.AddOuter(1, v, v) {
		dense.RandomUnit(v, rng)
	}
	set, err := region.NewEllipsoid(make(vec, n), slices.Collect(slices.Chunk(matrix.Data, n)))
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if recover() != t {
			t.Error("the setup never asked whether to stop")
		}
	}()
	spec := Spec{Lower: slices.Repeat(vec{-inf}, n), Upper: slices.Repeat(vec{inf}, n), Sets: []Set{set}}
	region.New(spec, make(vec, n), func() { panic(t) })
}

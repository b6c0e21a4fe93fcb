package method

import (
	"maps"
	"math"
	"strings"

	"gosolver/gosolver/internal/auto"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/global"
	"gosolver/gosolver/internal/global/terrain"
	"gosolver/gosolver/internal/lattice"
	"gosolver/gosolver/internal/lattice/grid"
	"gosolver/gosolver/internal/step"
)

var globalSearch = Method{
	Name:   "global",
	Doc:    "Looks for the best of several minima, with local runs of auto, and lists those that it finds.",
	Takes:  byDefault.Takes,
	search: searchGlobally, Asynchronous: true,
}

// Global reports whether the method searches the whole feasible set, and so can do without a start.
func (m Method) Global() bool { return m.search != nil }

// searchGlobally makes each local run as the default method would, whatever the kind of problem.
func searchGlobally(run *step.Run) string {
	start, place := feasibleSet(run)
	if start == nil {
		return byDefault.Solve(run.Gate, run.Options)
	}
	land := terrain.New(describeVariables(run, start), len(run.Region.Rows)+len(run.Region.Sets) > 0, place)
	if len(land.Axes) == 0 {
		return byDefault.Solve(run.Gate, run.Options)
	}
	run.Kinds().StartAt(start)
	local := func(gate *eval.Gate, steps []float64, lesson *step.Lesson, seed uint64) string {
		options := maps.Clone(run.Options)
		if options["seed"] = int(seed >> 33); steps != nil {
			options["initial_step"] = steps
		}
		return strings.ReplaceAll(byDefault.solveAfter(lesson, gate, options), auto.OtherMinima, "")
	}
	return global.Search(global.Config{Gate: run.Gate, Terrain: land, Start: start, Local: local, Rand: run.Rand,
		OwnSteps: run.Options.Has("initial_step")})
}

// feasibleSet returns the start, and a function that finds a feasible point near any other. The start is nil if there
// is nothing to search.
func feasibleSet(run *step.Run) (start []float64, place func(x []float64) []float64) {
	within := run.Region
	if run.Variables().Discrete() {
		g := grid.New(run.Variables(), within.Spec, run.Tick)
		place = func(x []float64) []float64 {
			x, _ = lattice.Place(g, x)
			return x
		}
		return place(within.Start), place
	}
	if within.Dim == 0 {
		return nil, nil
	}
	y := make([]float64, within.Dim)
	return within.Start, func(x []float64) []float64 {
		if within.Spec.Contains(x) {
			return x
		}
		if within.Reduce(y, x); within.Restore(y) && within.Expand(x, y) {
			return x
		}
		return nil
	}
}

func describeVariables(run *step.Run, start []float64) []terrain.Variable {
	const stepsPerSize = 5 // as in the default of initial_step
	variables, steps := make([]terrain.Variable, len(start)), run.Options.Floats("initial_step")
	for i, x := range start {
		v := terrain.Variable{Lower: run.Region.Lower[i], Upper: run.Region.Upper[i], Start: x}
		if v.Size = max(math.Abs(x), 1); steps != nil {
			v.Size = stepsPerSize * steps[i%len(steps)]
		}
		if kinds := run.Variables(); kinds != nil {
			if v.Log = kinds[i].Log; kinds[i].Steps != nil {
				first, last := kinds[i].Steps.Between(v.Lower, v.Upper)
				if v.Grain = kinds[i].Steps.Size; first == last {
					v.Lower, v.Upper = x, x
				}
			}
		}
		variables[i] = v
	}
	return variables
}

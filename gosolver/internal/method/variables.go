package method

import (
	"maps"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
	"gosolver/gosolver/internal/lattice"
	"gosolver/gosolver/internal/lattice/grid"
	"gosolver/gosolver/internal/step"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/variable"
)

// overKinds solves a problem that has logarithmic or discrete variables. The method itself, and the check of its
// claims, see only charts in which the discrete ones are held.
func (m Method) overKinds(run *step.Run) (message string) {
	if run.Variables().Discrete() {
		message = m.overLattice(run)
	} else {
		message = m.refine(run, lattice.Task{X: run.Region.Start}).Message
	}
	if answer, _ := run.Kinds().AnswerAt(); run.Loss() != nil && answer.X != nil {
		// Error bars are in the user's units.
		within(run, run.Variables().Linear(run.Region.Spec, answer.X), nil, func(inner *step.Run) {
			if inner.Region.Dim > 0 {
				inner.Fitting().Epilogue(func() { jacobian.Measure(inner.Gate, inner.Widths()) })
			}
		})
	}
	return message
}

func (m Method) overLattice(run *step.Run) string {
	g := grid.New(run.Variables(), run.Region.Spec, run.Tick)
	start, certain := lattice.Place(g, run.Region.Start)
	switch {
	case start == nil && certain:
		run.Kinds().End(stop.Infeasible, "No point with whole, stepped and listed values satisfies the constraints.")
	case start == nil:
		run.Kinds().End(stop.Infeasible, "A search of %d branches found no point with whole, stepped and listed "+
			"values that satisfies the constraints. If there is one, start there.", lattice.StartNodes)
	}
	points := run.Kinds().StartAt(start)
	if len(g.Axes) == 0 {
		return onlyPoint
	}
	noise := run.Options.FloatOr("noise", -1)
	if run.Loss() != nil && noise > 0 { // it is that of the residuals
		noise = -1
	}
	gate := struct {
		*eval.Gate
		eval.Kinds
	}{run.Gate, run.Kinds()}
	return lattice.Search(lattice.Config{Gate: gate, Grid: g, Loss: run.Loss(), Rand: run.Rand, Noise: noise,
		Steps: run.Options.Floats("initial_step"),
		Refine: func(task lattice.Task) lattice.Refined {
			if task.Steps != nil {
				run.Options = maps.Clone(run.Options)
				run.Options["initial_step"] = task.Steps
			}
			return m.refine(run, task)
		}}, points)
}

// refine minimizes over the continuous variables.
func (m Method) refine(run *step.Run, task lattice.Task) (refined lattice.Refined) {
	space, spec, x, seen := run.Variables(), run.Region.Spec, task.X, task.Seen
	// Where rows bind logarithmic variables, a rough run on a part of the feasible set first finds their decades.
	if chart := space.Logarithmic(spec, x, true); chart.Inner {
		const rough = 1e-2
		within(run, chart, seen, func(inner *step.Run) {
			inner.Options["xtol"] = rough
			if start, found := begin(inner); found && inner.Region.Dim > 0 {
				m.solve(inner, start)
				answer, _ := inner.Kinds().AnswerAt()
				x = answer.X
			}
		})
	}
	within(run, space.Logarithmic(spec, x, false), seen, func(inner *step.Run) {
		if !inner.Options.Has("noise") || inner.Options.Text("noise") != "" {
			inner.Heard = task.Noise
		}
		inner.Responds = task.Responds
		refined.Message = m.fromStart(inner)
		refined.Answer, refined.Noise = inner.Kinds().AnswerAt()
	})
	return refined
}

// within calls f with a run of its own on the chart.
func within(run *step.Run, chart *variable.Chart, seen func(eval.Record), f func(inner *step.Run)) {
	inner := &step.Run{Gate: run.Gate, Options: maps.Clone(run.Options), Rand: run.Rand}
	if steps := run.Options.Floats("initial_step"); steps != nil {
		inner.Options["initial_step"] = chart.Steps(steps)
	}
	run.Kinds().Within(chart, seen, func() { f(inner) })
}

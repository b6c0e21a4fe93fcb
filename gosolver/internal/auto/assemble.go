package auto

import (
	"gosolver/gosolver/internal/auto/bundle"
	"gosolver/gosolver/internal/auto/diagnose"
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/idle"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/plan"
	"gosolver/gosolver/internal/auto/regress"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/subspace"
	"gosolver/gosolver/internal/auto/surrogate"
	"gosolver/gosolver/internal/auto/survey"
	"gosolver/gosolver/internal/auto/trust"
	"gosolver/gosolver/internal/auto/wall"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// search is one local run: the parts that Solve switches between. None of them knows it.
type search struct {
	frame      *frame.Frame
	level      *noise.Level
	group      *sample.Group
	models     *surrogate.Models
	prober     *survey.Prober
	lookout    *survey.Lookout
	smooth     *trust.Step
	gradients  *bundle.Step
	regression *regress.Step
	slices     *subspace.Step // nil unless the problem suits it
}

// assemble builds the parts of a search, each from those before it.
func assemble(run *step.Run, gate sample.Evaluator, start eval.Point, widths []float64, log progress) *search {
	level := noise.New(run.Options.FloatOr("noise", -1), len(start.C))
	if run.Heard > 0 {
		level.Add(start.F, run.Heard)
	}
	k := newKit(run, start, widths, level)
	f, rows, ranking, gains := k.frame, k.rows, k.merit, k.judge
	models := surrogate.New(f, ranking, level)
	var memory sample.Memory = models
	var probes *subspace.Probes
	if suitsSubspaces(f) {
		probes = subspace.NewProbes(f, models)
		memory = probes
	}
	group := sample.New(gate, f, level, memory)
	edge := wall.New(f, rows, models.Points, models.Failures)
	models.Walled = edge.Known
	planner := plan.New(f, rows, ranking, &models.Of)
	listener := &diagnose.Listener{Frame: f, Rows: rows, Group: group, Judge: gains, Rand: run.Rand,
		Seen: models.Points, Explained: models.Explained, Tolerance: ranking.Tolerance, Level: level}
	kinks := k.kinkTest(group, planner.LagrangianChange)
	out := &reporter{gate: log, frame: f, judge: gains, level: level}

	s := &search{frame: f, level: level, group: group, models: models, prober: k.prober(group, out.as("")),
		lookout: k.lookout(group, models)}
	idlers := idle.New(f, &models.Of, func(i int) bool { return s.prober.Response(i) < judge.Reject*gains.Blur() })
	s.smooth = trust.New(trust.Parts{Frame: f, Rows: rows, Group: group, Judge: gains, Points: models.Points,
		Models: models, Planner: planner, Wall: edge, Listener: listener, Noisy: level.Found, FindKink: kinks.Pursue,
		Restrain: idlers.Restrain, Report: out.as("smooth"), Rand: run.Rand})
	s.gradients = bundle.New(bundle.Parts{Frame: f, Rows: rows, Group: group, Judge: gains, Merit: ranking,
		Level: level, Listener: listener, FindKink: kinks.Find, Report: out.kinkedIf, Rand: run.Rand})
	s.regression = regress.New(regress.Parts{Frame: f, Rows: rows, Group: group, Judge: gains, Merit: ranking,
		Level: level, Models: models, Planner: planner, Listener: listener, LocateWall: edge.Locate,
		Idle: idlers, Look: s.lookout.Look, Report: out.as("noisy"), Rand: run.Rand})
	if probes != nil {
		s.slices = subspace.New(subspace.Parts{Frame: f, Group: group, Judge: gains, Level: level, Probes: probes,
			Listener: listener, FindKink: kinks.Find, Report: out.as("smooth")})
	}
	out.sampled = s.regression.Sampled
	return s
}

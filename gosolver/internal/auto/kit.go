package auto

import (
	"gosolver/gosolver/internal/auto/diagnose"
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/survey"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// kit builds the parts that are the same whatever the models are of.
type kit struct {
	run   *step.Run
	frame *frame.Frame
	rows  *frame.Rows
	merit *merit.Merit
	level *noise.Level
	judge *judge.Judge
}

func newKit(run *step.Run, start eval.Point, widths []float64, level *noise.Level) kit {
	f, ranking := frame.New(run.Region, start, widths, run.Tick), merit.New(run.Limits())
	return kit{run: run, frame: f, rows: frame.NewRows(f), merit: ranking, level: level,
		judge: judge.New(f, ranking, level, run.Options.FloatOr("xtol", -1))}
}

func (k kit) kinkTest(group *sample.Group, change func(eval.Point) float64) *diagnose.KinkTest {
	return &diagnose.KinkTest{Frame: k.frame, Rows: k.rows, Group: group, Judge: k.judge, Merit: k.merit, Level: k.level,
		Change: change}
}

func (k kit) prober(group *sample.Group, report func()) *survey.Prober {
	return &survey.Prober{Frame: k.frame, Rows: k.rows, Group: group, Judge: k.judge,
		Given: k.run.Options.Has("initial_step") || k.run.Learned != nil, Report: report}
}

func (k kit) lookout(group *sample.Group, models survey.Models) *survey.Lookout {
	return &survey.Lookout{Frame: k.frame, Rows: k.rows, Group: group, Judge: k.judge, Merit: k.merit, Level: k.level,
		Models: models, Rand: k.run.Rand}
}

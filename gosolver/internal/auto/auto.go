// Package auto is the default method. It learns one metric, and takes in it the steps that suit what it finds the
// function to be: trust-region steps on quadratic models where it is smooth, bundle and line-search steps on difference
// gradients at kinks, and regression under noise. Each part is a package below this one, which joins them.
// docs/auto.md gives the mathematics.
package auto

import (
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// A model costs O(n^3) a step. Within bounds alone, steps in subspaces do as well beyond maxModelled variables, and
// average noise better beyond maxRegressed. With other constraints there are only gradients, so models pay for longer.
const (
	maxRegressed           = 64
	maxModelled            = 128
	maxModelledConstrained = 200
)

// Solve runs the method from a feasible start, and returns a sentence on the convergence test that it met.
func Solve(run *step.Run, start eval.Point) string {
	if run.Loss() != nil && len(start.Y) <= maxFitted {
		if ended, claim := assembleFit(run, start.Clone()).converge(run.Known()); ended == judge.Converged {
			run.Slack = claim.Slack
			return claim.Message
		}
		start, _ = run.Best()
	}
	s := assemble(run, run.Gate, start.Clone(), run.Widths(), run.Gate)
	variation := s.begin(run.Known())
	if nearer, found := s.prober.Inward(); found {
		s = assemble(run, run.Gate, nearer, run.WidthsAt(nearer.Y), run.Gate)
		variation = s.begin(run.Known())
	}
	claim := s.converge(variation)
	run.Slack = claim.Slack
	return claim.Message
}

// converge switches between the steps until one has converged and no better minimum is in sight.
func (s *search) converge(variation float64) judge.Claim {
	if !worthModelling(s.frame) || s.slices != nil && s.hearsNoise(variation) {
		return s.withoutModels(variation)
	}
	for {
		ended, claim := s.smooth.Run()
		switch ended {
		case judge.KinkFound:
			ended, claim = s.followKink()
		case judge.Drowned:
			ended, claim = s.averageNoise()
		}
		if ended == judge.Converged && !s.lookout.Look() {
			return hint(claim, s.lookout)
		}
	}
}

// withoutModels is converge for many variables. The steps on gradients take what subspaces cannot.
func (s *search) withoutModels(variation float64) judge.Claim {
	if s.slices != nil {
		if ended, claim := s.slices.Run(); ended == judge.Converged {
			return claim
		}
	}
	return s.gradients.RunAlone(variation)
}

// hearsNoise looks for noise before the models have been fitted. If there is any, it leaves them paused.
func (s *search) hearsNoise(variation float64) bool {
	models := s.models.Pause()
	if variation > 0 && s.listener.Hears(variation) {
		return true
	}
	s.models.Resume(models)
	return false
}

// averageNoise takes over from the smooth step when noise hides what that would need to see.
func (s *search) averageNoise() (judge.Outcome, judge.Claim) {
	if s.slices == nil {
		return s.regression.Run()
	}
	s.models.Pause()
	s.frame.StartOver()
	ended, claim := s.slices.Run()
	s.models.Forget()
	return ended, claim
}

func boxed(f *frame.Frame) bool { return len(f.At.C) == 0 && f.Region.Box() }

func suitsSubspaces(f *frame.Frame) bool { return f.N > maxRegressed && boxed(f) }

func worthModelling(f *frame.Frame) bool {
	n, constraints := f.N, len(f.At.C)
	return n <= maxRegressed || constraints*n*n <= 1e8 && (n <= maxModelled || n <= maxModelledConstrained && !boxed(f))
}

// begin gathers the points of the first model: the known ones if there are enough, else probes. It returns about how
// much f varies over the probes.
func (s *search) begin(known []eval.Point) (variation float64) {
	if worthModelling(s.frame) {
		s.models.Forget()
	}
	for _, p := range known {
		s.models.Remember(p)
	}
	s.prober.FitWidths()
	if s.models.Remember(s.frame.At); s.models.Points.Len() > 2*s.frame.N+1 {
		return 0
	}
	return s.prober.Probe()
}

// followKink lends the frame to the steps on gradients. The smooth step gets its metric back, and new models.
func (s *search) followKink() (judge.Outcome, judge.Claim) {
	const widening = 8.0 // undoes the collapse by which the smooth step found the kink
	variation, metric := s.models.Variation()*widening, s.frame.Metric.Clone()
	s.models.Pause()
	s.frame.Scale(widening)
	ended, claim := s.gradients.Run(variation)
	if ended == judge.Resumed {
		s.smooth.FalseAlarm()
	}
	s.frame.Restore(metric)
	s.models.Forget()
	s.models.Remember(s.frame.At)
	return ended, claim
}

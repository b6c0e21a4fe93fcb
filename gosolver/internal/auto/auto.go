// Package auto is the default method. It learns one metric, and takes in it the steps that suit what it finds the
// function to be: trust-region steps on quadratic models where it is smooth, bundle and line-search steps on difference
// gradients at kinks, and regression under noise. Each part is a package below this one, which joins them.
// docs/auto.md gives the mathematics.
package auto

import (
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// A model costs O(n^3) a step. Within bounds alone, steps in subspaces are faster beyond the first of these sizes, and
// average noise better. Up to the second, models take over where those crawl. With other constraints there are only
// gradients, so models pay up to the third.
const (
	maxWithoutSubspaces    = 64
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
	better, found := s.prober.Inward()
	if !found {
		better, found = s.prober.Unmask(s.firstPoints())
	}
	if found {
		s = assemble(run, run.Gate, better, run.WidthsAt(better.Y), run.Gate)
		variation = s.begin(run.Known())
	}
	if run.Leash > 0 {
		s.group.SetBar(func(c []float64) bool { return run.Limits().Violation(c) > run.Leash })
	} else {
		s, variation = s.skirtWalls(run, variation)
	}
	s.heed(run.Lesson)
	claim := s.converge(variation)
	reachOut(run)
	run.Slack, run.Astray = claim.Slack, s.astray(run)
	return claim.Message
}

// astray returns the centre's violation if that is far above the constraints' tolerance and their noise, and else 0.
func (s *search) astray(run *step.Run) float64 {
	const far = 1e3
	limits := run.Limits()
	violation := limits.Violation(s.frame.At.C)
	if violation <= far*limits.Tolerance+judge.Reject*dense.MaxAbs(s.level.Constraints) {
		return 0
	}
	return violation
}

// converge switches between the steps until one has converged and no better minimum is in sight.
func (s *search) converge(variation float64) judge.Claim {
	modelled := worthModelling(s.frame)
	if s.slices != nil && (variation > 0 || !modelled) { // known points that replace the probes are of use to models only
		if claim, converged := s.startInSubspaces(modelled); converged {
			return claim
		}
	}
	if !modelled {
		return s.gradients.RunAlone(variation)
	}
	for {
		ended, claim := s.smooth.Run()
		s.models.Ungrade()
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

// startInSubspaces takes those steps for as long as they suit. If models are to follow, it probes for them afresh.
func (s *search) startInSubspaces(modelled bool) (claim judge.Claim, converged bool) {
	s.models.Pause()
	ended, claim := s.slices.Run(modelled)
	if ended != judge.Converged && modelled {
		s.models.Forget()
		s.models.Remember(s.frame.At)
		s.prober.Probe()
	}
	return claim, ended == judge.Converged
}

// averageNoise takes over from the smooth step when noise hides what that would need to see.
func (s *search) averageNoise() (judge.Outcome, judge.Claim) {
	if s.slices == nil {
		return s.regression.Run()
	}
	s.models.Pause()
	s.frame.StartOver()
	ended, claim := s.slices.Run(false)
	s.models.Forget()
	return ended, claim
}

func boxed(f *frame.Frame) bool { return len(f.At.C) == 0 && f.Region.Box() }

func suitsSubspaces(f *frame.Frame) bool { return f.N > maxWithoutSubspaces && boxed(f) }

func worthModelling(f *frame.Frame) bool {
	n, constraints := f.N, len(f.At.C)
	return n <= maxWithoutSubspaces || constraints*n*n <= 1e8 && (n <= maxModelled || n <= maxModelledConstrained && !boxed(f))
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

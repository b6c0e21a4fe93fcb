package trust

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	mainShare    = 0.6 // of the workers may have steps at the radius itself,
	otherShare   = 0.4 // and those at other radii are added while steps take fewer than this
	alike        = 0.4 // two steps are as one if their ends are closer than this share of their length
	streamRadius = 0.5 // the other workers surround the main step's end at this share of its length,
	streamLeast  = 0.2 // but of no less than this
)

// launched is the note on a step that is under way.
type launched struct {
	proposal
	from eval.Point // the centre then
	era  int
}

// stream takes the steps of an asynchronous run. It keeps several under way, and the first to arrive that was asked for
// at the present radius decides on the next. Older ones only feed the models, as in pySOT.
type stream struct {
	parts    *Parts
	traffic  *sample.Traffic
	geometry *geometry
	refit    func()
	era      int // counts the verdicts

	step, other, u []float64
}

// attempt keeps the workers busy until there is a verdict.
func (s *stream) attempt(variation float64) verdict {
	p := s.parts
	s.era++
	for {
		if v, decided := s.collect(); decided {
			return v
		}
		s.refit()
		predicted := p.Planner.Propose(s.step, 1)
		main := proposal{predicted, dense.Norm(s.step)}
		if p.Judge.Negligible(predicted, variation, s.step) {
			return verdict{predicted: predicted, length: main.length, idle: true}
		}
		s.launchSteps(main)
		s.launchGeometry(main)
		s.traffic.Wait()
	}
}

// collect takes in the answers, moves to the best, and returns the verdict on the best step of this era among them.
func (s *stream) collect() (v verdict, decided bool) {
	p, most := s.parts, 0.0
	for trip := s.traffic.Next(); trip != nil; trip = s.traffic.Next() {
		if step, ok := trip.Note.(*launched); ok && step.era == s.era {
			if gain := p.Judge.Fall(step.from, trip.Point); !decided || gain > max(most, 0) {
				v, decided, most = judgeStep(p.Models, step.proposal, gain), true, gain
				v.blocked = trip.Failed()
			}
		}
		if p.Judge.Gain(trip.Point) > 0 {
			p.Frame.MoveTo(trip.Point)
		}
	}
	return v, decided
}

// launchSteps starts the main step and then those at other radii, unless one like it is under way. That one then
// counts as asked for in this era.
func (s *stream) launchSteps(main proposal) {
	workers, steps, current := float64(s.parts.Group.BatchSize()), 0.0, false
	for _, trip := range s.traffic.Away() {
		if step, ok := trip.Note.(*launched); ok {
			steps, current = steps+1, current || step.era == s.era
		}
	}
	if like := s.like(s.step); like != nil {
		like.era = s.era
	} else if !current || steps < math.Ceil(mainShare*workers) {
		s.launch(s.step, main)
		steps++
	}
	wanted := func() bool { return steps < otherShare*workers && s.traffic.Room() > 0 }
	otherSteps(s.parts.Planner, main, s.other, wanted, func(plan proposal) {
		if s.like(s.other) == nil {
			s.launch(s.other, plan)
			steps++
		}
	})
}

// like returns a step under way that ends about where the move u does, or nil.
func (s *stream) like(u []float64) *launched {
	for _, trip := range s.traffic.Away() {
		if step, ok := trip.Note.(*launched); ok {
			if s.parts.Frame.Offset(s.u, trip.Y); floats.Distance(s.u, u, 2) <= alike*dense.Norm(u) {
				return step
			}
		}
	}
	return nil
}

func (s *stream) launch(u []float64, plan proposal) {
	p := s.parts
	p.Group.Begin(p.Frame.At.Y)
	p.Group.Ask("model", u)
	s.traffic.Launch(&launched{plan, p.Frame.At.Clone(), s.era})
}

// launchGeometry gives the other workers points around the likely next centre.
func (s *stream) launchGeometry(main proposal) {
	p := s.parts
	if s.traffic.Room() <= 0 {
		return
	}
	radius := streamRadius * max(main.length, streamLeast)
	p.Rows.GatherFenced(1 + radius)
	s.geometry.survey(s.step, radius)
	s.countAway(s.step, radius)
	p.Group.Begin(p.Frame.At.Y)
	s.geometry.fill(p.Group, s.traffic.Room(), s.step, radius)
	s.traffic.Launch(nil)
}

// countAway adds the points under way to the geometry's survey around the move u.
func (s *stream) countAway(u []float64, radius float64) {
	for _, trip := range s.traffic.Away() {
		s.parts.Frame.Offset(s.u, trip.Y)
		floats.Sub(s.u, u)
		s.geometry.add(s.u, radius)
	}
}

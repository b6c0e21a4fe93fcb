// Package lattice searches problems that have discrete variables. One model covers all variables, and steps are taken
// on it. A cell, which is all points with the same whole values, is the answer once its neighbours have been tried with
// their continuous variables adapted, and a method for continuous variables has refined it. docs/variables.md has more.
package lattice

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gosolver/gosolver/internal/auto/merit"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/lattice/choose"
	"gosolver/gosolver/internal/lattice/grid"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/stop"
	"gosolver/gosolver/internal/variable"
)

const (
	laterRadius = 0.5  // the first of a descent after the first
	exhaustible = 16   // a lattice of so few points is tried whole
	countable   = 4096 // and one of so few is counted, to see whether that has happened
)

// Gate evaluates points in the user's units, and may end the run at any call.
type Gate interface {
	EvaluateAt([]eval.Request)
	BelieveAt(eval.Record)
	Found(landscape string, noise float64)
	Iterate()
	End(reason stop.Reason, format string, args ...any)
	Vouch(tolerance float64)
	BatchSize() int
	Flight() *eval.Flight
	Limits() eval.Limits
}

// Task asks a method to minimize over the continuous variables in one cell.
type Task struct {
	X        []float64         // the feasible start, in the user's units
	Noise    float64           // about the standard deviation of f, or 0
	Steps    []float64         // under noise the first in each variable, since shorter ones might show no slope
	Responds bool              // f has changed by more than its noise, if perhaps only with the discrete variables
	Seen     func(eval.Record) // gets each evaluation; may be nil
}

// Refined is what a method has made of the continuous variables in one cell.
type Refined struct {
	Answer  eval.Record // under noise, with estimated values
	Noise   float64
	Message string // on the test that it met
}

// Config is what a search is given.
type Config struct {
	Gate   Gate
	Grid   *grid.Grid
	Loss   *loss.Loss // of a fit, or nil
	Rand   *rand.Rand
	Steps  []float64 // the first step in each of the user's variables, or nil
	Noise  float64   // the standard deviation of f; negative if unknown
	Refine func(Task) Refined
}

type search struct {
	ledger
	config   Config
	chooser  *choose.Chooser
	outings  int // descents from elsewhere since the last that gained
	patience int // for more of them
	era      int // goes up when what was found out about the cells may no longer hold
}

// Search goes on from evaluated feasible points, of which the first is the start. It returns on convergence, with
// sentences on what was tried, or with none if no point has a value.
func Search(config Config, points []eval.Record) string {
	g := config.Grid
	fit, residuals := config.Loss, len(points[0].R)
	if fit == nil || fit.Kinked() || residuals == 0 || residuals > choose.MostResiduals {
		fit, residuals = nil, 0
	}
	models := choose.NewModels(g, firstWidths(g, g.Coordinates(points[0].X), config.Steps), fit)
	s := &search{config: config, chooser: choose.New(models, config.Gate.Limits()), era: 1, patience: patience,
		ledger: ledger{gate: config.Gate, grid: g, models: models, merit: merit.New(config.Gate.Limits()),
			residuals: residuals, noise: max(config.Noise, 0), cells: map[string]*cell{}}}
	if flight := config.Gate.Flight(); flight != nil {
		s.inbox = &inbox{flight: flight}
		flight.Enlist(eval.Outer, s.inbox)
	}
	for _, p := range points {
		s.take(p)
	}
	if s.rescue(); s.leader().Failed() {
		return ""
	}
	if len(s.entries) <= 2*len(g.Axes)+1 {
		s.probe()
	}
	return s.converge()
}

// converge works on whichever cell leads, until the leader has passed every test.
func (s *search) converge() string {
	listened, radius := s.config.Noise >= 0, 1.0
	for {
		s.arrivals()
		leader := s.leader()
		if s.noise > 0 {
			leader = s.race()
		}
		switch c := leader.cell; {
		case !c.descended:
			c.descended = true
			d := descent{ledger: &s.ledger, chooser: s.chooser, at: leader, radius: radius}
			d.run().cell.descended, radius = true, laterRadius
		case !listened && s.grid.Continuous > 0:
			listened = true
			s.listen(leader)
		case c.surveyed != s.era:
			s.survey(leader)
		case !c.refined && s.grid.Continuous > 0:
			s.refine(leader)
		case s.exhaust():
		case s.patience > 0:
			s.venture(leader)
		case c.defended != s.era && s.grid.Continuous > 0:
			if !s.challenge(leader) {
				c.defended = s.era
			}
		case !listened:
			listened = true
			if s.listen(leader); s.noise > 0 {
				s.era++
			}
		case s.inbox != nil && s.inbox.flight.Recover():
		default:
			return s.conclude(leader)
		}
	}
}

func (s *search) survey(leader *entry) {
	look := survey{ledger: &s.ledger, chooser: s.chooser, era: s.era, home: leader}
	if !look.tryNear() && !look.adapt() && !look.lookOut() && !look.tryAcross(s.config.Rand) {
		leader.cell.surveyed, leader.cell.tried = s.era, look.tally
	}
}

// refine hands the leader's cell to the method for continuous variables.
func (s *search) refine(leader *entry) {
	const notable = 0.3 // of the margin to the next cell
	c, margin := leader.cell, s.margin(leader)
	refined := s.config.Refine(Task{X: s.grid.User(leader.Y), Noise: s.noise, Steps: s.steps(leader),
		Responds: s.responds(leader), Seen: func(r eval.Record) { s.take(r) }})
	c.refined, c.verdict = true, refined.Message
	if refined.Answer.X == nil { // the history has let go of the leader, and it has failed this time
		return
	}
	if refined.Answer.R == nil { // an estimate of the cost alone
		refined.Answer.R = leader.R
	}
	answer := s.take(refined.Answer)
	if refined.Noise > 0 {
		for _, e := range c.entries {
			e.retired = e != answer
		}
		s.noise, answer.F, answer.C, answer.repeats = refined.Noise, refined.Answer.Fun, refined.Answer.C, mostRepeats
	}
	// The neighbours were adapted from a point that has turned out far from the best of its cell.
	if leader.F-answer.F > notable*margin+3*s.noise {
		s.era++
	}
}

// steps returns the widths at e in the user's units if there is noise, and otherwise nil.
func (s *search) steps(e *entry) []float64 {
	if s.noise == 0 {
		return nil
	}
	steps := slices.Repeat([]float64{1}, len(s.grid.User(e.Y)))
	for k, a := range s.grid.Axes {
		steps[a.Index] = s.models.FirstWidth(k) / a.Rate(e.Y[k])
	}
	return steps
}

// exhaust evaluates what is left of a very small lattice, and reports whether anything was.
func (s *search) exhaust() bool {
	left := slices.DeleteFunc(s.grid.All(exhaustible), func(v []float64) bool { return s.cellOf(v) != nil })
	if len(left) > 0 {
		s.ask("lattice", left...)
	}
	return len(left) > 0
}

// conclude says what was tried, or ends the run if that vouches for nothing.
func (s *search) conclude(leader *entry) string {
	if s.brokenDown(leader) {
		s.gate.End(stop.Failed, "The objective has stopped giving values, so the best point may be no minimum: "+
			"the last evaluations failed, and so did those that repeated the best one.")
	}
	if s.grid.Continuous == 0 { // else the last refinement has said what matters
		s.gate.Vouch(0)
	}
	if all := s.grid.All(countable); all != nil && len(s.cells) >= len(all) {
		return fmt.Sprintf("All %d feasible points of the lattice were evaluated.", len(all))
	}
	for k, a := range s.grid.Axes {
		if a.Whole() && math.Abs(leader.Y[k]) == variable.MostSteps {
			s.gate.End(stop.Unbounded, "The objective fell to %.6g as a whole variable grew to %.3g steps, "+
				"with no minimum in sight.", leader.F, leader.Y[k])
		}
	}
	differs := func(e *entry) bool { return !e.Failed() && (e.F != leader.F || !slices.Equal(e.C, leader.C)) }
	if s.grid.Continuous == 0 && len(s.entries) > 1 && !slices.ContainsFunc(s.entries, differs) {
		s.gate.End(stop.Stalled, "f had the same value, %.6g, at every point where it had one, so it seems to ignore "+
			"its argument. If it does not, start where it changes, or give initial_step.", leader.F)
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s Nor did %d descents from elsewhere find a better point.",
		leader.cell.verdict, leader.cell.tried.describe(s.grid.Continuous > 0), s.outings))
}

// describe says which neighbours were tried.
func (t tally) describe(adapted bool) string {
	var parts []string
	for _, part := range []struct {
		count int
		text  string
	}{
		{t.adjacent, "one step away in a whole variable"}, {t.categories, "with another choice"},
		{t.modelled, "that the model favoured"}, {t.distant, "further along the axes"},
	} {
		if part.count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", part.count, part.text))
		}
	}
	switch {
	case len(parts) == 0:
		return "No feasible neighbour on the lattice was found."
	case adapted:
		return "No neighbour is better, with the continuous variables adapted: " + strings.Join(parts, ", ") + "."
	}
	return "No neighbour is better: " + strings.Join(parts, ", ") + "."
}

// Package subspace is the step for more variables than a quadratic model can take, within bounds. A gradient then costs
// far more than a model of a few directions does. So each gradient is followed by Newton steps in the span of itself, its
// diagonal scaling, a quasi-Newton step and the latest steps, for as long as those gain more for each evaluation.
package subspace

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/diagnose"
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/noise"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	recentSteps = 3     // that join the subspace
	firstReach  = 3.0   // widths
	sweepShare  = 1e-6  // of a variable's part in the last gain: the rise over a difference,
	roundings   = 1e3   // but at least this many times the rounding of f
	sliceShare  = 1e-4  // of the gain since the sweep: the rise over a difference in the subspace
	firstSignal = 100.0 // standard deviations: the least rise under noise, where a longer difference does the averaging
	signalRatio = 10.0  // it grows by this after a round without a clear gain,
	noisyStalls = 3     // and so many of those in a row are the end,
	exactStalls = 2     // as these are without noise
	kinkRounds  = 3     // in a row that end on a kink
	misledShare = 0.1   // a round that gains less of what the slopes promised casts doubt on the curvatures
	lineTrials  = 25
)

// Listener finds and measures noise.
type Listener interface {
	Listen(variation float64)
	Measure(from eval.Point, variation float64)
}

// Parts is what the step works with. The metric must be the diagonal one of the widths, and stays so.
type Parts struct {
	Frame    *frame.Frame
	Group    *sample.Group
	Judge    *judge.Judge
	Level    *noise.Level
	Probes   *Probes
	Listener Listener
	FindKink func(direction []float64) bool // may move the centre
	Report   func()                         // ends an iteration
}

// Step takes steps in subspaces.
type Step struct {
	parts   Parts
	sweep   sweep
	secants secants
	slice   slice

	signal                         float64
	softness, newton, d, u, scaled []float64
}

// New returns the step for the given parts.
func New(p Parts) *Step {
	n := p.Frame.N
	return &Step{parts: p, sweep: newSweep(p.Frame, p.Group), slice: slice{frame: p.Frame, group: p.Group},
		signal: firstSignal, softness: make([]float64, n), d: make([]float64, n), u: make([]float64, n),
		scaled: make([]float64, n)}
}

// Run takes rounds of a sweep and a descent, until they gain no more. It ends with KinkFound at kinks, and also if the
// slopes promise a gain that is not to be had. With hasty set, it ends as Resumed once the gains of an exact f fall slowly.
func (s *Step) Run(hasty bool) (judge.Outcome, judge.Claim) {
	p, w := &s.parts, &s.sweep
	w.reach, s.secants = firstReach, nil
	var gains []float64
	if w.adopt(p.Probes); !floats.Equal(p.Frame.At.Y, p.Frame.Origin) { // the probes then only size the differences
		w.measure(s.rise(0), p.Level.Found(), true)
	}
	move, change := make([]float64, p.Frame.N), make([]float64, p.Frame.N)
	for round, stalls, kinks := 0, 0, 0; ; round++ {
		s.listen()
		from := p.Frame.At.Clone()
		promised := s.descend()
		if kinks++; p.Level.Found() || !s.endsOnKink(from) {
			kinks = 0
		}
		p.Report()
		p.Frame.Metric.Offset(move, from.Y, p.Frame.At.Y)
		gain := from.F - p.Frame.At.F
		gains = append(gains, gain)
		if stalls++; round == 0 || s.matters(gain, move) {
			stalls = 0
		} else if p.Level.Found() {
			s.signal *= signalRatio
		}
		switch exactEnd := stalls >= exactStalls && !p.Level.Found(); {
		case kinks == kinkRounds || exactEnd && (kinks > 0 || s.matters(promised/2, s.newton)):
			return judge.KinkFound, judge.Claim{}
		case exactEnd:
			return judge.Converged, p.Judge.Promise(promised / 2)
		case hasty && stalls == 0 && !p.Level.Found() && crawls(gains):
			return judge.Resumed, judge.Claim{}
		case stalls == noisyStalls:
			w.averageCentre()
			p.Report()
			return judge.Converged, p.Judge.Within("Steps on ever longer differences gained", gain, s.leastGain())
		}
		copy(change, w.slope)
		w.reach = max(w.reach, firstReach*dense.MaxAbs(move))
		// The slopes of the probes are those over a whole width, so they make no secant with the next.
		misled := round > 0 && gain < misledShare*promised
		if w.measure(s.rise(sweepShare*gain/float64(p.Frame.N)), p.Level.Found(), misled); round == 0 {
			clear(change)
		} else {
			floats.SubTo(change, w.slope, change)
		}
		s.secants.add(move, change)
	}
}

// crawls reports whether the latest rounds have gained nearly as much as those before, so that the end is far off.
func crawls(gains []float64) bool {
	const span, crawlShare = 2, 0.5
	k := len(gains)
	return k > 2*span && floats.Sum(gains[k-span:]) > crawlShare*floats.Sum(gains[k-2*span:k-span])
}

// matters reports whether a gain by the given move is worth another sweep.
func (s *Step) matters(gain float64, move []float64) bool {
	p := &s.parts
	return gain > s.leastGain() && !p.Judge.Short(move) && !p.Judge.Negligible(gain, s.variation(), move)
}

// leastGain returns the gain that rounding or noise may explain.
func (s *Step) leastGain() float64 { return max(10*s.jitter(), judge.Reject*s.parts.Judge.Blur()) }

// variation returns about how much f varies over the metric.
func (s *Step) variation() float64 { return dense.Norm(s.sweep.slope) + dense.Norm(s.sweep.bend)/2 }

// jitter returns the rounding error of f.
func (s *Step) jitter() float64 {
	f := s.parts.Frame
	return s.parts.Judge.Rounding() + 1e-16*dense.AbsDot(s.sweep.slope, floats.DivTo(s.u, f.At.Y, f.Widths))
}

// rise returns the wanted rise over a difference, or more if rounding or noise would hide that.
func (s *Step) rise(wanted float64) float64 {
	return max(wanted, roundings*s.jitter(), s.signal*s.parts.Judge.Blur(), 1e-300)
}

// listen looks for noise, or measures it again. That costs nothing beside a sweep.
func (s *Step) listen() {
	p := &s.parts
	variation := s.variation()
	p.Listener.Listen(variation)
	for k := 0; k < diagnose.Samples/3 && p.Level.Found() && !p.Level.Declared && variation > 0; k++ {
		clear(s.u)
		if here := p.Group.Peek("noise", p.Frame.At.Y, s.u); !here.Failed() {
			p.Listener.Measure(here.Clone(), variation)
		}
	}
}

// endsOnKink tests the line from an earlier centre, close to the present one.
func (s *Step) endsOnKink(from eval.Point) bool {
	const share = 0.03
	s.parts.Frame.Offset(s.d, from.Y)
	floats.Scale(share, s.d)
	return dense.Norm(s.d) > 0 && s.parts.FindKink(s.d)
}

// descend gains what it can from one sweep: along the quasi-Newton step, and then in the subspace.
// It returns the gain that the slopes give for the first.
func (s *Step) descend() (promised float64) {
	p, w := &s.parts, &s.sweep
	for i, slope := range w.slope {
		s.softness[i] = 1 / w.stiffness[i]
		if below, above := room(p.Frame, i); slope > 0 && below <= 0 || slope < 0 && above <= 0 {
			s.softness[i] = 0
		}
	}
	from, began := p.Frame.At.Clone(), p.Group.Spent()
	s.secants.direction(s.d, w.slope, s.softness)
	s.newton, promised = append(s.newton[:0], s.d...), -dense.Dot(w.slope, s.d)
	directions := [][]float64{s.newton, floats.MulTo(s.scaled, w.slope, s.softness), w.slope}
	for _, recent := range s.secants[max(0, len(s.secants)-recentSteps):] {
		directions = append(directions, recent.move)
	}
	if s.searchLine(-promised); p.Frame.At.F == from.F {
		floats.ScaleTo(s.d, -1, s.scaled)
		s.searchLine(dense.Dot(w.slope, s.d))
	}
	for p.Frame.At.F < from.F && p.Group.Spent()-began < p.Frame.N {
		before, spent := p.Frame.At.F, p.Group.Spent()
		s.slice.span(w.stiffness, directions...)
		if !s.slice.measure(math.Sqrt(2 * s.rise(sliceShare*(from.F-before)))) {
			break
		}
		p.Frame.Metric.Offset(s.u, from.Y, p.Frame.At.Y)
		s.searchLine(s.slice.propose(s.d, 2*math.Sqrt(dense.Dot(s.u, floats.MulTo(s.d, s.u, w.stiffness)))))
		rate := (before - p.Frame.At.F - p.Judge.Blur()) / float64(p.Group.Spent()-spent)
		if !(rate > (from.F-p.Frame.At.F)/float64(p.Frame.N+p.Group.Spent()-began)) {
			break
		}
	}
	return promised
}

// searchLine moves the centre to about the least value along d, on which f starts with the given slope.
// The line bends along the bounds.
func (s *Step) searchLine(slope float64) {
	const boldest, closeEnough = 4.0, 0.1
	p := &s.parts
	if !(slope < 0 && dense.Finite(slope)) {
		return
	}
	best, found := p.Frame.At.Clone(), false
	t, unseen := min(1, s.sweep.reach/dense.MaxAbs(s.d)), s.jitter()+p.Judge.Blur()
	for trial := 0; trial < lineTrials && -slope*t > unseen; trial++ {
		end := p.Group.Peek("line search", p.Frame.At.Y, floats.ScaleTo(s.u, t, s.d))
		if end.F < best.F {
			best.Set(end)
			found = true
		} else if found {
			break
		}
		// The parabola through the end has its least value at this multiple of t.
		factor := 1 / max(2*(1-(end.F-p.Frame.At.F)/(slope*t)), 1/boldest)
		if found && math.Abs(factor-1) < closeEnough {
			break
		}
		t *= max(factor, 1/boldest/2)
	}
	p.Frame.MoveTo(best)
}

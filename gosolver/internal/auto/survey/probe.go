// Package survey looks along the axes: at the start to find each variable's scale, and at the end for a better minimum.
package survey

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
)

const (
	faint      = 1e-3 // a probe that changes f by less than this share of the others' changes was too short
	explosion  = 1e4  // probes that raise f by this many times that, on both sides, were too long
	cutAim     = 3.0  // and are cut to raise it by about this many times
	fromZero   = 1e5  // times the plain width: how far that of a variable that starts at 0 may grow, if it has an effect
	probeTries = 8
	// Up to this many variables the probes go from the best point so far. With more, the first slopes would be stale.
	mostWandering = 5
)

// Prober takes the points of the first model, and corrects the widths that they show to be wrong.
// The metric must be the diagonal one of the widths.
type Prober struct {
	Frame  *frame.Frame
	Rows   *frame.Rows
	Group  *sample.Group
	Judge  *judge.Judge
	Given  bool   // the widths are the user's, so none is raised
	Report func() // ends an iteration

	changes []float64 // of f along each axis; NaN until it has been probed at its present width
	largest float64   // of those and |f|, where none counts for more than 1 / faint times those before
	powers  []float64 // of each coordinate, by which f has grown at its first probe
	unsized []int     // axes that had no effect, though their widths were in doubt or have been raised for that
	wanders bool      // the probes go from the best point so far
}

// FitWidths cuts the widths along which the feasible set has far less room.
func (p *Prober) FitWidths() {
	const passes, cramped, deepest = 4, 0.1, 1e-3
	u := make([]float64, p.Frame.N)
	for pass, fits := 0, p.Frame.Region.Free(); pass < passes && !fits; pass++ {
		fits = true
		for i := range u {
			span := 0.0
			for length := 1.0; length >= -1 && span < cramped; length -= 2 {
				p.Rows.AxisMove(u, i, length)
				span += math.Abs(u[i])
			}
			if span < cramped {
				p.Frame.Rewiden(i, max(span, deepest))
				fits = false
			}
		}
	}
}

// Probe takes two points along each axis, and returns about how much f varies over the widths.
func (p *Prober) Probe() (variation float64) {
	f := p.Frame
	doubted := offsets{frame: f, group: p.Group, probe: p.bothSides, seen: map[int]response{}}
	for i, y := range f.At.Y {
		// A coordinate that equalities have mixed is no start of the user's, and bounds may have given the width.
		if !p.Given && mayBeOffset(y) && slices.Contains(f.Region.Start, y) && f.Widths[i] > 1e-3*math.Abs(y) {
			doubted.seen[i] = response{}
		}
	}
	p.powers, p.unsized = make([]float64, f.N), nil
	guessed := slices.Clone(f.Widths)
	p.wanders = len(f.At.C) == 0 && f.N <= mostWandering
	p.largest, p.changes = math.Abs(f.At.F), slices.Repeat([]float64{math.NaN()}, f.N)
	if p.Group.BatchSize() > 2 {
		p.wanders = p.wanders && len(doubted.seen) == 0
		p.probeTogether()
	}
	others := 0.0
	for i := range f.N {
		if _, inDoubt := doubted.seen[i]; inDoubt {
			continue
		}
		if p.settle(i); dense.Finite(p.changes[i]) {
			others = max(others, p.changes[i])
		}
	}
	doubted.correct(others)
	for i, r := range doubted.seen {
		p.changes[i] = r.plain(doubted.typical)
	}
	// The second pass is for the axes that only the later ones show to be faint.
	for i := range f.N {
		p.settle(i)
		if r, inDoubt := doubted.seen[i]; inDoubt && r.least == 0 || p.changes[i] == 0 && f.Widths[i] > guessed[i] {
			p.unsized = append(p.unsized, i)
		}
	}
	for _, change := range p.changes {
		if change <= p.largest {
			variation = math.Hypot(variation, change)
		}
	}
	return max(variation, p.Judge.Fallen(), 1e-8*p.largest)
}

// Response returns how much f changed over the width of coordinate i, or NaN if it has not been probed.
func (p *Prober) Response(i int) float64 {
	if p.changes == nil {
		return math.NaN()
	}
	return p.changes[i]
}

// settle probes axis i until its width changes f neither too much nor too little.
func (p *Prober) settle(i int) {
	change := &p.changes[i]
	for try := 0; try < probeTries && (math.IsNaN(*change) || p.widening(i, *change) != 1); try++ {
		var factor float64
		if math.IsNaN(*change) {
			*change, factor = p.probeAxis(i)
		} else {
			factor = p.widening(i, *change)
		}
		if factor != 1 {
			p.Frame.Rewiden(i, factor)
			*change = math.NaN()
		}
		p.Report()
	}
	if capped := min(*change, p.largest/faint); p.largest == 0 && dense.Finite(*change) {
		p.largest = *change
	} else if capped > p.largest {
		p.largest = capped
	}
}

// bothSides samples both ends of axis i, or two points on one side if the other has no room.
func (p *Prober) bothSides(i int) response {
	u, centre := make([]float64, p.Frame.N), p.Frame.At
	p.Group.Begin(centre.Y)
	for _, sign := range []float64{1, -1} {
		if p.Rows.AxisMove(u, i, sign) < 0.1 {
			p.Rows.AxisMove(u, i, -sign/2)
		}
		p.Group.Ask("probe", u)
	}
	p.Group.Sample()
	p.Report()
	p.notePower(i, p.Group.Answer(0))
	ahead, behind := p.Group.Answer(0).F-centre.F, p.Group.Answer(1).F-centre.F
	return response{min(math.Abs(ahead), math.Abs(behind)), max(math.Abs(ahead), math.Abs(behind)), min(ahead, behind) > 0}
}

// probeTogether takes all probes in one group, and sets the changes of the axes that did not explode.
func (p *Prober) probeTogether() {
	askAxes(p.Frame, p.Rows, p.Group, func(u []float64) { p.Group.Ask("probe", u) })
	p.Group.Sample()
	centre := p.Frame.At.F
	for i := range p.changes {
		ahead, behind := math.Abs(p.Group.Answer(2*i).F-centre), math.Abs(p.Group.Answer(2*i+1).F-centre)
		if !exploded(min(ahead, behind), math.Abs(centre)) {
			p.changes[i] = max(ahead, behind)
		}
	}
	p.takeProbe()
	p.Report()
}

// leastCut returns the smallest factor for a width whose probes exploded. A failure says nothing of how far off it is.
func leastCut(change float64) float64 {
	if math.IsInf(change, 1) {
		return 0.1
	}
	return 1e-3
}

func exploded(change, largest float64) bool {
	return change > explosion*largest && (largest > 0 || math.IsInf(change, 1))
}

// takeProbe moves to the best probe, where that is done at all, and reports whether it gained. Nonlinear constraints
// have no scales yet, so with them no point can be called better.
func (p *Prober) takeProbe() bool {
	return p.wanders && p.Judge.TakeBest(p.Group)
}

// widening returns the factor for width i, whose probe changed f by change.
func (p *Prober) widening(i int, change float64) float64 {
	largest := p.largest
	room := p.Frame.PlainWidth(i) / p.Frame.Widths[i]
	if change > 0 && p.Frame.Origin[i] == 0 {
		room = min(room*fromZero, p.Frame.Between(i)/4/p.Frame.Widths[i])
	}
	if room < 3 || change > faint*largest || p.Given {
		return 1
	}
	if change == 0 {
		return min(room, 1e6)
	}
	return min(room, max(10, 100*faint*largest/change))
}

// probeAxis goes one width along axis i, then another if that helped, else one back. It returns how much f changed,
// and a factor for the width if that needs another try.
func (p *Prober) probeAxis(i int) (change, factor float64) {
	largest := p.largest
	u, start := make([]float64, p.Frame.N), p.Frame.At.F
	sign := 1.0
	if forward := p.Rows.AxisMove(u, i, 1); forward < 0.5 && p.Rows.AxisMove(u, i, -1) > forward {
		sign = -1
	}
	p.Rows.AxisMove(u, i, sign)
	first := p.Group.Try("probe", u)
	change = math.Abs(first.F - start)
	p.notePower(i, first)
	if factor = p.widening(i, change); factor != 1 {
		return change, factor
	}
	helped := p.takeProbe()
	if !helped {
		sign = -sign
	}
	if p.Rows.AxisMove(u, i, sign) < 0.1 {
		// Where f rises from a bound, the variable is likely to stay there, and its curvature of no use.
		if helped || first.F > start && !exploded(change, largest) && len(first.C) == 0 {
			return change, 1
		}
		p.Rows.AxisMove(u, i, -sign/2)
	}
	least := min(change, math.Abs(p.Group.Try("probe", u).F-start))
	if p.takeProbe(); !helped && exploded(least, largest) {
		return change, min(max(math.Sqrt(cutAim*largest/least), leastCut(least)), 0.1)
	}
	return change, 1
}

// askAxes begins a group with both ends of every axis.
func askAxes(f *frame.Frame, rows *frame.Rows, group *sample.Group, ask func(u []float64)) {
	group.Begin(f.At.Y)
	u := make([]float64, f.N)
	for k := range 2 * f.N {
		rows.AxisMove(u, k/2, float64(1-k%2*2))
		ask(u)
	}
}

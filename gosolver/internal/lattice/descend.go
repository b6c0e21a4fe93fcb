package lattice

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/lattice/choose"
)

// The rules for the radius, by the ratio of the gain to the predicted gain.
const (
	goodRatio    = 0.7
	poorRatio    = 0.1
	grow         = 2.0  // after a good step, times its length
	shrink       = 0.6  // after a poor one, if the points were not to blame
	closeIn      = 0.3  // where the models promise nothing
	fineRadius   = 0.5  // above this, a poor move on the lattice is blamed on the continuous variables
	settleRadius = 0.03 // and below this, models that promise nothing are believed
	leastRadius  = 1e-5 // the method for continuous variables does the rest
	mostRadius   = 1e15
)

const (
	poised     = 0.25 // with less spread than this along some axis, the points say too little
	shortStep  = 0.3  // of the radius: such a step is more often the models' ignorance than a minimum
	mostMisses = 3    // moves by single grains that may fail before the whole variables are held
	useless    = 1e-4 // of the margin to the next cell: a smaller gain can wait until the cell is refined
	urgency    = 10   // while the constraints are out of reach, nearing them counts this many times the change in f
	homeRadius = 0.5  // a descent that comes this close to the leader would end there

	// A descent takes at most this many steps in one cell for each continuous variable, or this many in a neighbour.
	staySteps, adaptSteps = 12, 5
	// A neighbour is given up if this many times the predicted gain would not do, or this many if the gain may go on
	// beyond the box, even with so many standard deviations of luck along every axis.
	optimism, openOptimism, luck = 3.0, 12.0, 2.0
)

// descent is a run of trust-region steps on the models. Its box never narrows below a grain along a whole axis, while
// it goes on shrinking along the continuous ones.
type descent struct {
	*ledger
	chooser *choose.Chooser

	at     *entry
	radius float64
	held   bool   // the whole variables stay as they are
	rival  *entry // if set, the descent ends once it has beaten this point, or has no hope to
	home   *entry // if set, the descent ends once it has come back to this point
	owed   bool   // the models may not give up before they have points around the centre

	misses int  // moves in a row that failed although they were as short as the lattice allows
	mends  int  // geometry points in a row
	proven bool // the last step did as the models said
}

// run takes steps until they no longer pay, and returns the last centre.
func (d *descent) run() *entry {
	n := len(d.grid.Axes)
	limit := staySteps * (d.grid.Continuous + 1)
	if d.rival != nil {
		limit = adaptSteps * (d.grid.Continuous + 1)
	}
	for stay := 0; stay < limit+n && d.radius > leastRadius; stay++ {
		if d.held = d.held || d.misses >= mostMisses; d.held && d.grid.Continuous == 0 {
			break
		}
		before := d.at.cell
		if !d.step() || d.rival != nil && d.lead(d.at, d.rival) > 0 {
			break
		}
		if d.returned() {
			break
		}
		if d.at.cell != before || !d.held && d.rival == nil && !d.fine() {
			stay = 0
		}
	}
	return d.at
}

// returned reports whether the descent has come back to within a grain or half a width of its home, without beating it.
func (d *descent) returned() bool {
	if d.home == nil || d.lead(d.at, d.home) > 0 {
		return false
	}
	near := d.models.Around(d.home.Y, homeRadius)
	return slices.Equal(near.Clip(d.at.Y), d.at.Y)
}

// box returns the trust region.
func (d *descent) box(radius float64) choose.Box {
	box := d.models.Around(d.at.Y, radius)
	if d.held {
		return d.models.Hold(box, d.at.Y)
	}
	return box
}

// fine reports whether the box has shrunk to one grain along every whole axis.
func (d *descent) fine() bool {
	box := d.box(d.radius)
	for k, a := range d.grid.Axes {
		if a.Whole() && max(box.Upper[k]-d.at.Y[k], d.at.Y[k]-box.Lower[k]) > 1 {
			return false
		}
	}
	return d.grid.Continuous == 0 || d.radius < fineRadius
}

// step makes one iteration, and reports whether another may pay.
func (d *descent) step() bool {
	d.fit(d.at, d.radius)
	box := d.box(d.radius)
	choice, found := d.propose(box)
	predicted := 0.0
	if found {
		predicted = d.predict(choice)
	}
	if d.rival != nil && d.hopeless(choice, predicted, found) {
		return d.owed && d.mend(box)
	}
	if !(predicted > d.negligible()) || d.find(choice.Y) != nil {
		return d.idle(box)
	}
	short := d.models.Length(d.at.Y, choice.Y) < shortStep*d.radius && d.cellOf(choice.Y) == d.at.cell
	if short && !d.held && !d.proven && d.mend(box) {
		return true
	}
	tried := d.askFirst("model", d.fill(choice.Y))
	from, length := d.at, d.models.Length(d.at.Y, choice.Y)
	ratio := d.merit.Fall(from.Point, tried[0].Point) / predicted
	d.advance(tried)
	d.proven = math.Abs(ratio-1) < 1-goodRatio
	switch jumped := tried[0].cell != from.cell; {
	case ratio > goodRatio:
		d.radius, d.misses, d.mends = min(max(d.radius/2, min(grow*length, 3*d.radius)), mostRadius), 0, 0
		d.radius /= d.models.Stretch(from.Y, d.at.Y)
	case ratio > poorRatio:
		d.radius, d.misses, d.mends = max(d.radius/2, min(length, d.radius)), 0, 0
	case jumped && d.fine():
		d.misses++
	case tried[0].Failed() || !d.mend(d.box(d.radius)):
		d.radius, d.mends = shrink*min(d.radius, max(2*length, 0.3*d.radius)), 0
	}
	return true
}

// propose returns the best point of the box by the models, if there is one that is open to the search.
func (d *descent) propose(box choose.Box) (choice choose.Choice, found bool) {
	d.chooser.Gauge(box)
	if d.grid.Continuous > 0 {
		choice, found = d.chooser.Held(box, d.at.Y)
	}
	if d.held {
		return choice, found
	}
	others := d.chooser.Free(box, func(v []float64) bool {
		c := d.cellOf(v)
		return c != nil && (d.grid.Continuous == 0 || c.refined || c == d.at.cell)
	})
	if len(others) > 0 && (!found || others[0].Cost < choice.Cost) {
		return others[0], true
	}
	return choice, found
}

// predict returns the fall in merit that the models give for a choice, with a penalty that makes feasibility pay.
func (d *descent) predict(choice choose.Choice) float64 {
	centre := d.at.Point
	if centre.F = 0; len(centre.C) > 0 {
		const unmet = 1e-3
		distant := choice.Breach > unmet
		if distant {
			clear(choice.Multipliers)
		}
		rise := choice.F
		if distant {
			rise = max(rise, urgency*math.Abs(rise))
		}
		d.merit.Adjust(choice.Multipliers, d.merit.Breach(centre.C)-d.merit.Breach(choice.C), rise, distant)
	}
	return d.merit.Fall(centre, choice.Point)
}

// negligible returns the gain that is not worth a step, since it could change no choice between cells.
func (d *descent) negligible() float64 {
	least := 1e-13*math.Abs(d.at.F) + d.noise/2
	if margin := d.margin(d.at); d.grid.Continuous > 0 && !math.IsInf(margin, 1) {
		return max(least, useless*margin)
	}
	return least
}

// idle deals with models that promise nothing, and reports whether another step may pay.
func (d *descent) idle(box choose.Box) bool {
	switch {
	case !d.held && d.fine():
		d.held = true
	case !d.proven && d.mend(box):
	case d.held && (d.rival != nil || d.radius < settleRadius):
		return false
	default:
		d.radius, d.mends = d.radius*closeIn, 0
	}
	return true
}

// hopeless reports whether the models leave the descent no hope of beating its rival.
func (d *descent) hopeless(choice choose.Choice, predicted float64, found bool) bool {
	if !found {
		return true
	}
	gap := d.merit.Fall(d.at.Point, d.rival.Point)
	reach := optimism
	if d.models.Length(d.at.Y, choice.Y) > 0.9*d.radius {
		reach = openOptimism
	}
	box, doubt := d.box(d.radius), 0.0
	for _, k := range box.Open() {
		gain := 0.0
		for _, side := range [...]float64{box.Lower[k], box.Upper[k]} {
			for _, share := range [...]float64{0.3, 1} {
				v := slices.Clone(d.at.Y)
				v[k] += share * (side - v[k])
				gain = max(gain, min(0, d.models.Hope(v, 0))-d.models.Hope(v, luck))
			}
		}
		doubt += gain
	}
	return reach*max(predicted, 0)+doubt < gap
}

// mend evaluates along the axis of which the nearby points say least, and reports whether they said too little.
func (d *descent) mend(box choose.Box) bool {
	axis, spread := d.chooser.Weakest(box, d.samples)
	if d.mends++; spread > poised || d.mends > len(box.Open()) {
		return false
	}
	points := d.along(box, axis)
	if len(points) == 0 {
		return false
	}
	d.advance(d.askFirst("geometry", d.fill(points[0])))
	return true
}

// along returns the new feasible points at the ends of an axis of the box, the more promising first.
func (d *descent) along(box choose.Box, axis int) (points [][]float64) {
	var choices []choose.Choice
	for _, side := range [...]float64{box.Lower[axis], box.Upper[axis]} {
		if math.Abs(side-d.at.Y[axis]) < (box.Upper[axis]-box.Lower[axis])/5 {
			continue
		}
		if v := d.toward(d.at.Y, axis, side, d.held); v != nil && d.find(v) == nil && !d.closed(v) {
			choices = append(choices, d.chooser.Rate(v))
		}
	}
	choose.Sort(choices)
	for _, choice := range choices {
		points = append(points, choice.Y)
	}
	return points
}

// fill returns a batch that begins with v. The rest are steps of other lengths, and then points along the axes.
func (d *descent) fill(v []float64) [][]float64 {
	points, size := [][]float64{v}, d.gate.BatchSize()
	offer := func(v []float64) {
		same := func(w []float64) bool { return slices.Equal(v, w) }
		if len(points) < size && d.find(v) == nil && !slices.ContainsFunc(points, same) {
			points = append(points, v)
		}
	}
	for _, factor := range [...]float64{2.5, 0.4, 6} {
		if 2*len(points) > size {
			break
		}
		if choice, found := d.propose(d.box(factor * d.radius)); found {
			offer(choice.Y)
		}
	}
	box := d.box(d.radius)
	axes := box.Open()
	for turn := 0; turn < len(axes) && len(points) < size; turn++ {
		for _, w := range d.along(box, axes[(len(d.entries)+turn)%len(axes)]) {
			offer(w)
		}
	}
	return points
}

// advance moves to the best of the entries, if that beats the centre.
func (d *descent) advance(entries []*entry) {
	for _, e := range entries {
		if d.merit.Fall(d.at.Point, e.Point) > 0 {
			d.at = e
		}
	}
}

package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/residual"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
)

const (
	straight   = 0.05  // of the distance at which the residuals bend as much as they slope
	mostReach  = 1e3   // differences speak for up to this many times their own length
	mostSpread = 1e6   // between the slopes of differences that are conclusive
	lastStep   = 1e-8  // a step that gains this share of the cost, as it promised, leaves next to nothing
	plunging   = 0.01  // a step that leaves less than this share of the cost is far from the scatter of the data
	ofCost     = 1e-10 // a gain below this share of the cost does not matter,
	ofSize     = 1e-9  // nor one that a move by this share of its size makes in the parameter that matters least
)

// Confirmer checks a minimum by differences, which owe nothing to the metric. They serve the error bars too.
type Confirmer struct {
	Parts
	Listener *Listener
	Evaluate func([]eval.Request)
	Keep     func(*eval.Linearization)
	XTol     float64 // the accuracy that the user asks for, or 0

	fine    []jacobian.Line // the last differences
	last    eval.Point      // where it last found more to gain
	deep    bool            // the cost has fallen further than any data lie
	doubted int             // how often in a row that was not to be had
}

// Check takes differences at the centre. It has Converged if they promise no gain. If they do, it takes their step and
// has Resumed in a metric of their shape, unless such steps keep failing, as they do at a kink.
func (c *Confirmer) Check() (judge.Outcome, judge.Claim) {
	f := c.Frame
	var seen []eval.Point
	meter := jacobian.Meter{Region: f.Region, At: f.At.Clone(), Evaluate: func(requests []eval.Request) {
		c.Evaluate(requests)
		for _, r := range requests {
			seen = append(seen, r.Point())
		}
	}}
	sizes := c.sizes()
	c.fine = meter.Axes(sizes)
	l := meter.Gather(c.fine)
	c.Keep(l)

	saved, u := f.Metric.Clone(), make([]float64, f.N)
	reach := c.zoomIn(seen)
	predicted, tolerance := c.Planner.Propose(u, reach), c.tolerance(sizes)
	if l != nil && slices.Contains(c.idle(), true) { // far along such a move, the models' curvature is a mere guess
		step := residual.NewTangent(c.Models, &l.Moves, &l.Changes).Propose(f.At, reach)
		f.Metric.Inverse.MulVec(u, step.Move)
		predicted = step.Predicted
	}
	if predicted < (1-plunging)*f.At.F {
		c.fitWidths()
	}
	y := make([]float64, f.N)
	f.Point(y, u)
	if c.Judge.Feasible(1) && (predicted <= tolerance || floats.EqualFunc(y, f.At.Y, adjacent)) || predicted <= 0 {
		if f.Restore(saved); l != nil && predicted > c.tolerance(nil) && c.plunge(l) {
			return judge.Resumed, judge.Claim{}
		}
		return judge.Converged, c.claim(l, "Differences at the result promise to gain", predicted,
			max(predicted, tolerance))
	}
	gain := c.Judge.Gain(c.Group.Try("model", u))
	c.Judge.TakeBest(c.Group)
	if predicted <= lastStep*f.At.F && gain < 1.5*predicted && dense.Norm(u) < reach/10 && c.Judge.Feasible(1) {
		f.Restore(saved)
		return judge.Converged, c.claim(l, "A last step on differences gained", gain, 2*lastStep*f.At.F)
	}
	f.Scale(reach)
	if c.doubted++; c.last.Y == nil || c.Merit.Fall(c.last, f.At) > max(tolerance, predicted/10) {
		c.doubted = 0
	}
	if c.last = f.At.Clone(); c.doubted > 0 {
		return judge.KinkFound, judge.Claim{}
	}
	return judge.Resumed, judge.Claim{}
}

// Home returns a point with the parameters that the last differences found without effect back at their start, and
// whether that is another point with the same residuals.
func (c *Confirmer) Home(from eval.Point) (eval.Point, bool) {
	p, moved := c.home(from, c.idle())
	return p, moved && slices.Equal(p.R, from.R)
}

// idle reports for each of the last differences whether it changed nothing.
func (c *Confirmer) idle() []bool {
	idle := make([]bool, c.Frame.N)
	for i, line := range c.fine {
		idle[i] = line.Change != nil && dense.MaxAbs(line.Change) == 0
	}
	return idle
}

// claim returns the claim of the differences l. They are conclusive if the residuals are straight along each of them,
// no failure was in the way, and none is so much steeper than another that the models would lose sight of that one.
func (c *Confirmer) claim(l *eval.Linearization, what string, gain, tolerance float64) judge.Claim {
	claim, sound := c.Judge.Within(what, gain, tolerance), l != nil
	gentlest, steepest := math.Inf(1), 0.0
	for _, line := range c.fine {
		gentlest, steepest = min(gentlest, line.Slope), max(steepest, line.Slope)
		if sound = sound && line.Share() <= straight; line.Blocked() {
			sound, claim.Slack = false, math.Inf(1) // the steps shrink along a wall whether or not there is more to gain
		}
	}
	if sound && steepest <= mostSpread*gentlest {
		l.Conclusive = true
	}
	return claim
}

// adjacent reports whether only rounding parts a and b.
func adjacent(a, b float64) bool { return math.Abs(a-b) <= 1e-15*math.Abs(a) }

// zoomIn makes the differences' moves the metric, so that the models rest on their points. It returns how far those
// hold.
func (c *Confirmer) zoomIn(seen []eval.Point) (reach float64) {
	var moves, turn dense.Matrix
	moves.Reset(0, c.Frame.N)
	reach = mostReach
	for _, line := range c.fine {
		if moves.Append(line.Move); line.Slope > 0 {
			reach = max(1, min(reach, straight/line.Share()))
		}
	}
	turn.MulTrans(&moves, &c.Frame.Metric.Inverse)
	c.Frame.Transform(&turn)
	c.Models.Forget()
	c.Models.Expect(reach / straight)
	for _, p := range seen {
		c.Models.Remember(p)
	}
	return reach
}

// fitWidths cuts the widths that the last differences show to be far beyond anything in the data: those of which a small
// share changes the residuals by as much as all the parameters do.
func (c *Confirmer) fitWidths() {
	const far = 1e4
	f := c.Frame
	if !f.Region.Box() {
		return
	}
	rates, terms := make([]float64, f.N), dense.Norm(f.At.R)
	for i, line := range c.fine {
		if line.Share() <= straight && line.Move[i] != 0 {
			rates[i] = line.Slope / math.Abs(line.Move[i])
			terms = max(terms, rates[i]*math.Abs(f.At.Y[i]))
		}
	}
	for i, rate := range rates {
		if rate*f.Widths[i] > far*terms {
			f.Widths[i] = terms / rate
		}
	}
}

// plunge follows the differences l for as long as each step takes away most of the cost, and reports whether that has
// led to where they may not hold. The sizes of the start say nothing of data that are smaller by many orders.
func (c *Confirmer) plunge(l *eval.Linearization) bool {
	const deepest = 1e-100
	f := c.Frame
	if c.XTol > 0 || c.deep {
		return false
	}
	tangent, from := residual.NewTangent(c.Models, &l.Moves, &l.Changes), f.At.F
	for before := math.Inf(1); f.At.F < plunging*before; {
		before = f.At.F
		step := tangent.Propose(f.At, 1)
		if step.Predicted <= c.tolerance(nil) {
			break
		}
		if end := c.reach(f.At, step); c.Judge.Gain(end) > 0 {
			f.MoveTo(end)
			c.Models.Remember(end)
		}
		// Parameters that are truly 0 would go on until the cost underflows.
		if c.deep = f.At.F < deepest*from; c.deep {
			return false
		}
	}
	return f.At.F < plunging*from && f.At.F > c.tolerance(nil)
}

// tolerance returns the least gain that matters, for parameters of the given sizes or else of those of their values.
func (c *Confirmer) tolerance(sizes []float64) float64 {
	at, least := c.Frame.At, math.Inf(1)
	if sizes == nil {
		sizes = c.sizes()
		for i, y := range at.Y {
			sizes[i] = min(sizes[i], max(math.Abs(y), math.SmallestNonzeroFloat64))
		}
	}
	change, move := make([]float64, len(at.R)), make([]float64, len(sizes))
	for _, line := range c.fine {
		if line.Slope > 0 {
			floats.ScaleTo(change, max(ofSize, c.XTol)/dense.MaxAbs(floats.DivTo(move, line.Move, sizes)),
				line.Change[:len(change)])
			least = min(least, c.Loss.Cost(change))
		}
	}
	if !dense.Finite(least) {
		least = 0
	}
	return max(ofCost*at.F, least, 20*c.Judge.Rounding())
}

package fitting

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
)

const (
	straight   = 0.05  // of the distance at which the residuals bend as much as they slope
	mostReach  = 1e3   // differences speak for up to this many times their own length
	mostSpread = 1e6   // between the slopes of differences that are conclusive
	lastStep   = 1e-8  // a step that gains this share of the cost, as it promised, leaves next to nothing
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
	doubted int             // how often in a row that was not to be had
}

// sizes returns the scale of each coordinate.
func (c *Confirmer) sizes() []float64 {
	sizes := make([]float64, c.Frame.N)
	for i := range sizes {
		sizes[i] = c.Frame.ScaleOf(i)
	}
	return sizes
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
	y := make([]float64, f.N)
	f.Point(y, u)
	if c.Judge.Feasible(1) && (predicted <= tolerance || floats.EqualFunc(y, f.At.Y, adjacent)) || predicted <= 0 {
		f.Restore(saved)
		return judge.Converged, c.claim(l, "Differences at the result promise to gain", predicted,
			max(predicted, tolerance))
	}
	gain := c.Judge.Gain(c.Group.Try("model", u))
	c.Judge.TakeBest(c.Group)
	if predicted <= lastStep*f.At.F && math.Abs(gain-predicted) < predicted/2 && dense.Norm(u) < reach/10 &&
		c.Judge.Feasible(1) {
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

// tolerance returns the least gain that matters.
func (c *Confirmer) tolerance(sizes []float64) float64 {
	at, least := c.Frame.At, math.Inf(1)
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

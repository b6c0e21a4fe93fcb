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
	mostStrides = 12    // measurements in a row, each followed by steps
	crowded     = 40    // with more variables, the models hold too few points for each to average much
	farthest    = 100.0 // times its reach, to which a tangent is followed,
	mostRadius  = 1e12  // or up to this if it gains too little there
	chance      = 6.0   // noise may promise what it costs in 2n residuals, and in this many more
)

// Gauge is the second opinion under noise. Averaging sees only what its metric shows, and crawls or stops where that is
// far too wide or narrow in some direction. The gauge takes Gauss-Newton steps on differences that size themselves, and
// which serve the error bars too.
type Gauge struct {
	Parts
	Listener *Listener
	Evaluate func([]eval.Request)
	Keep     func(*eval.Linearization)
	Report   func() // ends an iteration
	Stall    func(format string, args ...any)

	agreed int // checks in a row that have found no gain beyond the error bars
}

// Verdict is what the gauge has found.
type Verdict int

const (
	Moved   Verdict = iota // to a better point, where the metric is that of the differences
	Agrees                 // there is no gain that it can tell from the noise
	Settled                // nor one that matters, beside the scatter of the data
)

// Suffices reports whether the noise is so faint that the gauge alone can settle the fit.
func (g *Gauge) Suffices() bool {
	r := g.Frame.At.R
	each := g.Models.Noise.At(dense.Norm(r)) / math.Sqrt(float64(len(r)))
	share := ofScatter / float64(g.Frame.N)
	if g.Frame.N > crowded {
		share = 0.02 // a seventh of an error bar in each direction
	}
	return !g.Loss.Kinked() && each*each/2 < share*g.scatter()
}

// Check measures and steps for as long as that gains clearly. Only Settled comes with a claim. If last is set, the fit
// ends unless it has Moved. If renew is set, the metric becomes that of the differences in any case.
func (g *Gauge) Check(last, renew bool) (Verdict, judge.Claim) {
	verdict, unproven := Agrees, false
	for stride := 1; ; stride++ {
		at, noise := g.centre()
		if at.Failed() {
			return verdict, judge.Claim{}
		}
		meter := jacobian.Meter{Region: g.Frame.Region, At: at, Evaluate: g.evaluate, Noise: g.Models.Noise.At}
		wide := meter.Wide(g.sizes())
		if wide == nil {
			return verdict, judge.Claim{}
		}
		tangent, doubt := g.tangent(wide, noise)
		step, least := tangent.Propose(at, farthest), max(doubt, ofScatter*g.scatter())
		// A step that the radius has cut short says nothing of how much there is to gain.
		for radius := farthest; step.Length > 0.9*radius && step.Predicted <= least && radius < mostRadius; {
			radius *= farthest
			step = tangent.Propose(at, radius)
		}
		// The errors of the differences could lead on and on, so a step whose gain does not show is the last.
		if step.Predicted > least && !unproven && stride < mostStrides && g.follow(tangent, at, step.Length, least) {
			gain := g.Merit.Fall(at, g.Frame.At) - g.blur()
			if verdict, unproven = Moved, gain < 0; gain > float64(g.Frame.N)*g.scatter() {
				g.agreed = 0
			}
			g.Report()
			continue
		}
		g.agreed++
		if step.Predicted <= least && g.Suffices() && !wide.Lacking() && g.Judge.Feasible(1) {
			g.land(at, step)
			g.end(wide)
			return Settled, g.Judge.Within("Differences at the result promise to gain", step.Predicted, least)
		}
		if stride < mostStrides && !wide.Lacking() && g.convinced(least) {
			g.conclude(wide, tangent)
			return Settled, g.Judge.Within("Repeated differences at the result have found a gain of at most", least,
				max(least, g.scatter()))
		}
		if verdict == Moved || renew {
			g.handOver(wide)
		} else if last {
			g.conclude(wide, tangent)
		}
		return verdict, judge.Claim{}
	}
}

// evaluate answers the requests for differences, whose ends are a chance to test the law of the noise.
func (g *Gauge) evaluate(requests []eval.Request) {
	g.Evaluate(requests)
	for i := range requests {
		g.Listener.challenge(requests[i].Point())
	}
}

// blur returns the difference in merit between two samples that noise may explain.
func (g *Gauge) blur() float64 { return 2 * math.Sqrt2 * g.Judge.Blur() }

// convinced reports whether enough checks have agreed, the last of which could tell a gain of least. More averaging would
// then move the parameters by a small part of their error bars.
func (g *Gauge) convinced(least float64) bool {
	sharp := least <= float64(g.Frame.N)*g.scatter()
	return g.scatter() > 0 && g.Judge.Feasible(1) && (g.agreed > 2 || g.agreed > 1 && sharp)
}

// centre evaluates the centre afresh, since the models' values may be what is wrong, and more often where the noise is
// as large as the residuals. It returns the mean, and the length of its noise.
func (g *Gauge) centre() (mean eval.Point, noise float64) {
	const mostSamples = 8
	at, level := g.Frame.At, g.Models.Noise
	loudness := level.At(dense.Norm(at.R)) / dense.Norm(at.R)
	g.Group.Begin(at.Y)
	samples := 1
	if loudness > 0 && !level.Rounded && !g.Listener.rippled {
		samples = int(math.Ceil(mostSamples * min(1, loudness*loudness)))
	}
	for range max(1, samples) {
		g.Group.Ask("noise", make([]float64, g.Frame.N))
	}
	g.Group.Evaluate()
	mean, count := g.Group.Answer(0).Clone(), 1.0
	if mean.Failed() {
		return mean, 0
	}
	first := mean.Clone()
	mean.R = slices.Clone(mean.R)
	for k := 1; k < g.Group.Len(); k++ {
		if p := g.Group.Answer(k); !p.Failed() && !slices.Equal(p.R, first.R) {
			floats.Add(mean.R, p.R)
			count++
		}
	}
	floats.Scale(1/count, mean.R)
	mean.F = g.Loss.Cost(mean.R)
	g.Listener.Remeasure(first, false)
	return mean, level.At(dense.Norm(mean.R)) / math.Sqrt(count)
}

// tangent returns the planner for the differences, and the gain that it may promise by their errors alone, and by noise
// of the given length at their centre.
func (g *Gauge) tangent(wide *jacobian.Wide, noise float64) (tangent *residual.Tangent, doubt float64) {
	var moves, changes dense.Matrix
	moves.Copy(&wide.Moves)
	changes.Copy(&wide.Changes)
	m, n := len(wide.At.R), float64(moves.Rows)
	slope, bend := make([]float64, m), make([]float64, m)
	g.Loss.Derive(slope, bend, wide.At.R)
	errors := 0.0
	for k, reach := range wide.Reach {
		change := changes.Row(k)[:m]
		if !wide.Shows(k) {
			clear(change) // or the noise would walk a parameter without effect away
		} else {
			errors = math.Hypot(errors, wide.Errors[k]/dense.Norm(change))
		}
		floats.Scale(reach, moves.Row(k))
		floats.Scale(reach, changes.Row(k))
	}
	// Each direction gains what an error in one residual costs.
	each := math.Hypot(noise, errors/math.Sqrt(n)*dense.Norm(wide.At.R)) / math.Sqrt(float64(m))
	return residual.NewTangent(g.Models, &moves, &changes), (2*n + chance) * g.Loss.Cost([]float64{each})
}

// follow steps along the tangent, with shorter steps if it must, and reports whether it has moved the centre. It gives
// up on steps that promise less than least.
func (g *Gauge) follow(tangent *residual.Tangent, at eval.Point, radius, least float64) bool {
	const cuts, corrections, cut, modest = 6, 3, 4.0, 3.0
	radius = max(radius, farthest)
	for range cuts {
		step := tangent.Propose(at, radius)
		// Many models do not exist for the other sign of a parameter, so only a modest step changes one.
		if step.Length > modest && g.Frame.Region.SignShare(at.Y, step.Move) < 1 {
			step = tangent.Propose(at, modest)
		}
		if step.Predicted <= least/cut {
			break
		}
		end, blur := g.reach(at, step), g.blur()
		// The end of a long step lies off a curved valley, and short ones lead back.
		for k := 0; k < corrections && !end.Failed() && g.Merit.Fall(at, end) < step.Predicted/2-blur; k++ {
			next := g.reach(end, tangent.Propose(end, step.Length/10))
			if !(g.Merit.Fall(end, next) > 0) {
				break
			}
			end = next
		}
		// Noise hides far more of a gain than of a change in the residuals.
		if gain := g.Merit.Fall(at, end); gain > blur+step.Predicted/10 ||
			gain > step.Predicted/2-blur && (gain > 0 || !g.Listener.rippled) && g.foresaw(at, step, end) {
			g.Frame.MoveTo(end)
			return true
		}
		radius = step.Length / cut
	}
	return false
}

// foresaw reports whether a step has changed the residuals as it was meant to.
func (g *Gauge) foresaw(from eval.Point, step residual.Step, end eval.Point) bool {
	const share = 0.3
	return floats.Distance(end.R, step.R, 2) <=
		share*floats.Distance(step.R, from.R, 2)+badMiss*g.Models.Noise.At(dense.Norm(from.R))
}

// land ends at the fresh sample of the centre, or after the last small step from there.
func (g *Gauge) land(at eval.Point, step residual.Step) {
	if step.Predicted > 0 {
		if end := g.reach(at, step); g.Merit.Fall(at, end) > -2*g.Judge.Blur() && g.foresaw(at, step, end) &&
			g.Merit.Violation(end.C) <= g.Merit.Tolerance {
			at = end
		}
	}
	g.Frame.MoveTo(at)
}

// end keeps the differences for the error bars, and sends the parameters without effect home.
func (g *Gauge) end(wide *jacobian.Wide) {
	f := g.Frame
	if p, moved := g.home(f.At, wide.Idle); moved &&
		floats.Distance(p.R, f.At.R, 2) <= badMiss*g.Models.Noise.At(dense.Norm(f.At.R)) {
		p.F, p.R = f.At.F, f.At.R
		f.MoveTo(p)
		copy(wide.At.Y, p.Y)
	}
	// A check of the cost would only cover the same ground more coarsely, unless something is in the way or unseen.
	wide.Conclusive = len(f.At.C) == 0 && g.Models.Failures.Len() == 0 && wide.Complete()
	g.Keep(wide.Linearization)
	g.Report()
}

// handOver starts the models afresh, on points at the ends of the differences' moves, which become the metric.
func (g *Gauge) handOver(wide *jacobian.Wide) {
	f := g.Frame
	var turn dense.Matrix
	turn.MulTrans(&wide.Moves, &f.Metric.Inverse)
	for k, reach := range wide.Reach {
		floats.Scale(min(1, reach/2), turn.Row(k))
	}
	f.Transform(&turn)
	g.Models.Points.Keep(nil)
	g.Models.Forget()
	g.Models.Remember(f.At)
	g.Rows.GatherFenced(1)
	g.Group.Begin(f.At.Y)
	u := make([]float64, f.N)
	for k := range 2 * f.N {
		clear(u)
		u[k/2] = float64(1 - k%2*2)
		g.Rows.Confine(f.At.Y, u)
		g.Group.Ask("sample", u)
	}
	g.Group.Sample()
}

package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
)

// Step names the check's evaluations in the history.
const Step = "check"

// Gate evaluates points.
type Gate interface {
	Evaluate([]eval.Request)
	Limits() eval.Limits
}

// sample is the outcome of a move from the claimed point.
type sample struct {
	change  float64 // in f; +Inf if it failed
	blocked bool    // the feasible set left no such move, or the point violates a nonlinear constraint
}

// prober evaluates moves from the claimed point, and keeps the best.
type prober struct {
	gate      Gate
	region    *region.Region
	claim     Claim
	best      eval.Point
	visible   float64 // the least change in f that neither rounding nor noise explains
	tolerance float64
	confirmed bool // under noise, a mean of many samples has gained
	changed   bool // some move has changed f visibly
}

func newProber(gate Gate, within *region.Region, claim Claim) *prober {
	return &prober{gate: gate, region: within, claim: claim, best: claim.At,
		visible: 4e-15*math.Abs(claim.At.F) + noiseLevels*claim.Noise}
}

func (p *prober) refuted() bool { return p.confirmed || p.claim.At.F-p.best.F > p.tolerance }

// along returns the claimed point with coordinate i set to y.
func (p *prober) along(i int, y float64) []float64 {
	point := slices.Clone(p.claim.At.Y)
	point[i] = y
	return point
}

// keepsSigns reports whether the move to a point leaves every variable on the side of 0 where it has always been.
func (p *prober) keepsSigns(point []float64) bool {
	at := p.claim.At.Y
	return p.region.SignShare(at, floats.SubTo(make([]float64, len(at)), point, at)) == 1
}

// try evaluates the feasible points nearest to the given ones, together.
func (p *prober) try(points ...[]float64) []sample {
	const leastShare = 0.05 // of a move, that its projection must leave
	at, limits := p.claim.At, p.gate.Limits()
	samples, requests, places := make([]sample, len(points)), []eval.Request{}, []int{}
	for k, y := range points {
		length := floats.Distance(y, at.Y, 2)
		samples[k].blocked = !p.region.Restore(y) || floats.Distance(y, at.Y, 2) <= leastShare*length
		if !samples[k].blocked {
			requests, places = append(requests, eval.Request{Y: y, Step: Step}), append(places, k)
		}
	}
	p.gate.Evaluate(requests)
	for j, r := range requests {
		// Within the tolerance a constraint could be traded for f, which is no flaw in the claim.
		violates := limits.Violation(r.C) > limits.Violation(at.C)
		p.changed = p.changed || math.Abs(r.F-at.F) > p.visible && dense.Finite(r.F)
		if samples[places[j]] = (sample{r.F - at.F, violates}); !violates && !p.confirmed {
			p.consider(r)
		}
	}
	return samples
}

// consider keeps the best point. Under noise, one whose gain is too small for a single sample to prove gets more.
func (p *prober) consider(r eval.Request) {
	const suggests, repeats, proves = 2.5, 8, 2.0 // standard deviations, samples, standard deviations
	if r.F < p.best.F {
		p.best = r.Point().Clone()
	}
	noise := p.claim.Noise
	if gain := p.claim.At.F - r.F; noise == 0 || gain < suggests*noise || gain > p.visible {
		return
	}
	again, mean := slices.Repeat([]eval.Request{{Y: r.Y, Step: Step, Again: true}}, repeats), 0.0
	p.gate.Evaluate(again)
	for _, other := range again {
		mean += other.F / repeats
	}
	if p.confirmed = p.claim.At.F-mean > proves*noise; p.confirmed {
		p.best = r.Point().Clone()
	}
}

// askAll evaluates the moves of all axes in groups, and hands each axis its samples.
func (p *prober) askAll(axes []axis, moves func(*axis) [][]float64, take func(*axis, []sample)) {
	const most = 256 // axes at once, which bounds the memory
	for group := range slices.Chunk(axes, most) {
		var points [][]float64
		counts := make([]int, len(group))
		for i := range group {
			own := moves(&group[i])
			points, counts[i] = append(points, own...), len(own)
		}
		samples := p.try(points...)
		for i, count := range counts {
			take(&group[i], samples[:count])
			samples = samples[count:]
		}
	}
}

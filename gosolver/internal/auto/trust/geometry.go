package trust

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/auto/store"
	"gosolver/gosolver/internal/dense"
)

const (
	poised = 0.35 // with less spread than this in some direction, the points are to blame for a poor step
	nearby = 2.0  // points further than this count less and less toward it; with many variables, √(n/briskSize) times this

	// The metric narrows to fit along a direction in which the feasible set has no room, by a factor between these.
	leastThinning = 1e-3
	thinning      = 0.5

	mostMends = 8 // times n + 2, without the radius being blamed once; more can only be going in circles
)

// geometry finds the direction in which the points near a centre say least.
type geometry struct {
	frame   *frame.Frame
	rows    *frame.Rows
	points  *store.Pool
	predict func(u []float64) float64
	rand    *rand.Rand

	spread, factor, offsets  dense.Matrix
	weights                  []float64 // of the offsets
	room                     float64   // along the weakest direction, on the better side
	mends                    int       // in a row
	weakest, direction, back []float64
}

// survey sums up the spread of the points around the move u from the centre, on the scale radius.
func (g *geometry) survey(u []float64, radius float64) {
	g.points.Measure(g.frame)
	g.offsets.Reset(0, len(u))
	g.weights = g.weights[:0]
	away := dense.Norm(u)
	for i, distance := range g.points.Distances {
		if away > 0 {
			distance = floats.Distance(g.points.U.Row(i), u, 2)
		}
		if weight := spreadWeight(distance, radius, len(u)); weight > 0 {
			if offset := g.offsets.Append(g.points.U.Row(i)); away > 0 {
				floats.Sub(offset, u)
			}
			g.weights = append(g.weights, math.Sqrt(weight))
		}
	}
	g.offsets.ScaleRows(&g.offsets, g.weights)
	g.spread.Reset(len(u), len(u)).AddLowerProduct(&g.offsets, &g.offsets)
}

// spreadWeight returns the weight of a point in the spread, which is 0 if it would hardly count.
func spreadWeight(distance, radius float64, n int) float64 {
	square := distance * distance / (radius * radius)
	fade := min(1, nearby*nearby*max(1, float64(n)/briskSize)/square)
	if weight := fade * fade / max(1, square); weight*square > 1e-3 {
		return weight / (radius * radius)
	}
	return 0
}

// wantsMending reports whether the spread falls short in some direction, and mending it may still help.
func (g *geometry) wantsMending() bool {
	g.factor.Copy(&g.spread)
	g.factor.AddDiagonal(-poised * poised)
	if g.mends++; g.factor.Cholesky() || g.mends > mostMends*(g.frame.N+2) {
		g.mends = 0
	}
	return g.mends > 0
}

// findWeakest finds about the direction of least spread, by inverse iteration.
func (g *geometry) findWeakest() {
	g.weakest = dense.Zeros(g.weakest, g.frame.N)
	dense.RandomUnit(g.weakest, g.rand)
	g.factor.Copy(&g.spread)
	if g.factor.AddDiagonal(1e-3 * poised * poised); !g.factor.Cholesky() {
		return
	}
	for range 8 {
		g.factor.SolveLower(g.weakest)
		g.factor.SolveLowerTrans(g.weakest)
		dense.Normalize(g.weakest)
	}
}

// fill adds points at radius from the move u to the group, until it has size or the weakest direction has no room.
// Each lies along the weakest direction, on the side that is feasible or else more promising.
func (g *geometry) fill(group *sample.Group, size int, u []float64, radius float64) {
	for group.Len() < size {
		g.findWeakest()
		g.direction = floats.AddScaledTo(dense.Zeros(g.direction, len(u)), u, radius, g.weakest)
		g.back = floats.AddScaledTo(dense.Zeros(g.back, len(u)), u, -radius, g.weakest)
		g.rows.Confine(g.frame.At.Y, g.direction)
		g.rows.Confine(g.frame.At.Y, g.back)
		middle := dense.Dot(u, g.weakest)
		ahead, behind := dense.Dot(g.direction, g.weakest)-middle, middle-dense.Dot(g.back, g.weakest)
		if g.room = max(ahead, behind) / radius; g.room < 1.05*poised {
			return
		}
		if behind > 2*ahead || ahead <= 2*behind && g.predict(g.back) > g.predict(g.direction) {
			g.direction, g.back = g.back, g.direction
		}
		group.Ask("geometry", g.direction)
		g.add(floats.SubTo(g.back, g.direction, u), radius)
	}
}

// add counts one more point in the spread, at an offset from the survey's middle.
func (g *geometry) add(offset []float64, radius float64) {
	g.spread.AddLowerOuter(spreadWeight(dense.Norm(offset), radius, len(offset)), offset)
}

// thin narrows the metric along the weakest direction, in which fill has found no room.
func (g *geometry) thin() {
	g.frame.StretchAlong(g.weakest, min(max(g.room/poised, leastThinning), thinning))
}

package auto

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	poised = 0.35 // with less spread than this in some direction, the points are to blame for a poor step
	nearby = 2.0  // points further than this count less and less toward it

	// The metric narrows to fit along a direction in which the feasible set has no room, by a factor between these.
	leastThinning = 1e-3
	thinning      = 0.5

	mostMends = 8 // times n + 2, without the radius being blamed once; more can only be going in circles
)

// geometry finds the direction in which the points near a centre say least.
type geometry struct {
	spread, factor  dense.Matrix
	room            float64 // along the weakest direction, on the better side
	mends           int     // in a row
	weakest         []float64
	direction, back []float64
}

// survey sums up the pool's spread around the move u from the centre, on the scale radius.
func (s *smooth) survey(u []float64, radius float64) {
	s.pool.measure(s.at.Y, &s.metric)
	s.geometry.spread.Reset(s.n, s.n)
	for i := range s.pool.u.Rows {
		s.geometry.add(floats.SubTo(s.y, s.pool.u.Row(i), u), radius)
	}
}

func (g *geometry) add(offset []float64, radius float64) {
	square := dense.Dot(offset, offset) / (radius * radius)
	fade := min(1, nearby*nearby/square)
	if weight := fade * fade / max(1, square); weight*square > 1e-3 {
		g.spread.AddLowerOuter(weight/(radius*radius), offset)
	}
}

// poised reports whether the spread is sufficient in all directions.
func (g *geometry) poised() bool {
	g.factor.Copy(&g.spread)
	g.factor.AddDiagonal(-poised * poised)
	return g.factor.Cholesky()
}

// findWeakest finds about the direction of least spread, by inverse iteration.
func (s *smooth) findWeakest() {
	g := &s.geometry
	g.weakest = dense.Zeros(g.weakest, s.n)
	dense.RandomUnit(g.weakest, s.Rand)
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

// askWeakest adds to the group a point at radius from the move u, along the weakest direction, on the side that is
// feasible or else more promising. It reports false, and adds none, if neither side has room.
func (s *smooth) askWeakest(u []float64, radius float64) bool {
	g := &s.geometry
	s.findWeakest()
	g.direction = floats.AddScaledTo(dense.Zeros(g.direction, s.n), u, radius, g.weakest)
	g.back = floats.AddScaledTo(dense.Zeros(g.back, s.n), u, -radius, g.weakest)
	s.confine(s.at.Y, g.direction)
	s.confine(s.at.Y, g.back)
	middle := dense.Dot(u, g.weakest)
	ahead, behind := dense.Dot(g.direction, g.weakest)-middle, middle-dense.Dot(g.back, g.weakest)
	if g.room = max(ahead, behind) / radius; g.room < 1.05*poised {
		return false
	}
	if behind > 2*ahead || ahead <= 2*behind && s.predict(g.back) > s.predict(g.direction) {
		g.direction, g.back = g.back, g.direction
	}
	s.ask("geometry", g.direction)
	g.add(floats.SubTo(g.back, g.direction, u), radius)
	return true
}

// mendGeometry evaluates along directions that the nearby points miss, and reports whether there were any.
func (s *smooth) mendGeometry() bool {
	origin := s.step
	clear(origin)
	g := &s.geometry
	s.survey(origin, 1)
	if g.mends++; g.poised() || g.mends > mostMends*(s.n+2) {
		g.mends = 0
		return false
	}
	s.locateWall()
	s.gatherRowsAndWall(1)
	s.begin(s.at.Y)
	for s.asked() < min(s.BatchSize(), 2*s.n) && s.askWeakest(origin, 1) {
	}
	if s.asked() == 0 {
		s.stretchAlong(g.weakest, min(max(g.room/poised, leastThinning), thinning))
		return true
	}
	before := s.pool.y.Rows
	s.sample()
	learned := s.pool.y.Rows > before
	s.takeBest()
	return learned
}

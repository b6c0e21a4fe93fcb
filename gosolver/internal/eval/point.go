package eval

import "slices"

// Point is an evaluated point in the coordinates y.
type Point struct {
	Y []float64
	F float64 // +Inf if the evaluation failed
	C []float64
}

// Best returns a copy of the best point so far, known points included, and whether any evaluation has succeeded.
func (g *Gate) Best() (Point, bool) {
	if g.tally.best.X == nil {
		return Point{}, false
	}
	return g.point(g.tally.best), true
}

func (g *Gate) point(record Record) Point {
	var r Request
	r.answer(record)
	y := make([]float64, g.Region.Dim)
	g.Region.Reduce(y, record.X)
	return Point{y, r.F, slices.Clone(r.C)}
}

// Start evaluates the first point, exactly as the region has it.
func (g *Gate) Start() Point {
	r := Request{Step: "start"}
	g.submit(&r, g.Region.Start, true)
	g.flush()
	g.checkBest()
	if g.config.MaxIter == 0 {
		panic(g.outOfIterations())
	}
	return g.point(Record{X: g.Region.Start, Fun: r.F, C: r.C})
}

// Known returns the evaluations made elsewhere that satisfy the equalities. They may be failed or infeasible.
func (g *Gate) Known() (points []Point) {
	for i := range g.known.size {
		record := g.known.at(i)
		if g.Region.Spans(record.X) {
			points = append(points, g.point(record))
		}
	}
	return points
}

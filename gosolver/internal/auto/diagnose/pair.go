package diagnose

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// pair is a line through a point, on which to take neighbours very close to it.
type pair struct {
	group        *sample.Group
	rand         *rand.Rand
	from         eval.Point
	direction, u []float64
	variation    float64
	least        float64 // the shortest length that x and f can resolve
}

// newPair starts a test, on a random feasible line through from.
func (l *Listener) newPair(from eval.Point, variation float64) pair {
	n := l.Frame.N
	l.testedSize, l.testedValue = max(variation, math.SmallestNonzeroFloat64), math.Abs(from.F)
	l.testedRadius = l.Frame.Size()
	l.tests++
	p := pair{group: l.Group, rand: l.Rand, from: from, variation: variation,
		direction: make([]float64, n), u: make([]float64, n)}
	l.Rows.RandomMove(p.direction, from.Y, l.Rand)
	l.Frame.Metric.Axes.MulTransVec(p.u, p.direction)
	for i, dy := range p.u {
		p.u[i] = dy / max(math.Abs(from.Y[i]), 1e-300)
	}
	p.least = max(1e-14*math.Abs(from.F)/variation, 1e-14/dense.MaxAbs(p.u))
	return p
}

// neighbour evaluates the point about length away.
func (p pair) neighbour(length float64) eval.Point {
	return p.group.Peek("noise", p.from.Y, floats.ScaleTo(p.u, length*(1+p.rand.Float64()), p.direction))
}

// stepped reports whether f is flat around another point too. An exact function with one flat piece is not.
func (p pair) stepped(other eval.Point) bool {
	p.from = other.Clone()
	return p.neighbour(max(pairStep*confirmStep, p.least)).F == p.from.F
}

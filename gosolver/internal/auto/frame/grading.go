package frame

import "math"

// mostFolds is the logarithm of the largest factor by which a graded scale widens or narrows, away from the centre.
// Beyond that it is even again, so that every value has a place on it.
const mostFolds = 3.0

// Grading gives each coordinate a scale that widens at its own rate r: a change d from the centre counts as
// log(1 + r d) / r. At the rate 1/x the coordinate is the logarithm of x, and at 0 it is x. A valley that is curved in x
// is often straight on such scales, while bounds stay bounds. An empty grading leaves all scales even.
type Grading []float64

// In returns what a change in coordinate i counts as.
func (g Grading) In(i int, change float64) float64 {
	if len(g) == 0 || g[i] == 0 {
		return change
	}
	rise := g[i] * change
	kept := limitRise(rise)
	return (math.Log1p(kept) + (rise-kept)/(1+kept)) / g[i]
}

// Out is the inverse of In.
func (g Grading) Out(i int, counted float64) float64 {
	if len(g) == 0 || g[i] == 0 {
		return counted
	}
	folds := g[i] * counted
	kept := min(max(folds, -mostFolds), mostFolds)
	rise := math.Expm1(kept)
	return (rise + (folds-kept)*(1+rise)) / g[i]
}

var leastRise, mostRise = math.Expm1(-mostFolds), math.Expm1(mostFolds)

func limitRise(rise float64) float64 { return min(max(rise, leastRise), mostRise) }

// follow keeps the scales in place when the centre moves between two points. The metric widens with them.
func (g Grading) follow(m *Metric, from, to []float64) {
	for i, rate := range g {
		widening := 1 + limitRise(rate*(to[i]-from[i]))
		g[i] /= widening
		m.scaleCoordinate(i, widening)
	}
}

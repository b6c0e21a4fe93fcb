package region

import "gonum.org/v1/gonum/floats"

// Set is a closed convex set of points x.
type Set interface {
	// Project sets dst to the point of the set nearest to x. The two must not overlap.
	Project(dst, x []float64)
	// Contains reports whether x is in the set, to the contract's tolerance.
	Contains(x []float64) bool
	// support is Region.Cut in x.
	support(normal, x []float64) (slack float64, ok bool)
}

func distance(set Set, x []float64) float64 {
	nearest := make([]float64, len(x))
	set.Project(nearest, x)
	return floats.Distance(nearest, x, 2)
}

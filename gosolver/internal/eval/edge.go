package eval

import (
	"math"
	"math/bits"
)

// edge finds out whether the function fails exactly on the boundary and has values just inside, as 0 log 0 does.
// From then on, every point on the boundary is evaluated just inside it, and methods see a closed set.
type edge struct {
	open   bool
	misses int // points that failed just inside too
}

// tryInside gives a second chance to the requests that failed on the boundary.
func (e *edge) tryInside(g *Gate, requests []Request) {
	if e.open { // they were evaluated inside already
		return
	}
	for i := range requests {
		r := &requests[i]
		// At a wall or among crashes the tries are wasted, so their number grows only slowly with the failures.
		if !math.IsInf(r.F, 1) || e.misses >= 2+bits.Len(uint(g.tally.nfail))/2 ||
			!g.Region.Expand(g.x, r.Y) || !g.Region.Inset(g.x) {
			continue
		}
		name := r.Step
		r.Step = "retry"
		g.submit(r, g.x, true)
		g.flush()
		if r.Step = name; math.IsInf(r.F, 1) {
			e.misses++
			continue
		}
		e.open = true
		for k := i + 1; k < len(requests); k++ {
			if math.IsInf(requests[k].F, 1) {
				g.request(&requests[k])
			}
		}
		g.flush()
		return
	}
}

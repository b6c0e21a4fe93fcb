package auto

import (
	"math"

	"gosolver/gosolver/internal/eval"
)

const (
	absurd   = 1e30 // a value this many times the start's stands for a failure at first sight
	standOut = 10.0 // a lower one must repeat, and lie this many times the spread of the others above them
)

// flag recognizes a large constant that the objective returns in place of a failure.
type flag struct {
	highest, runnerUp float64
	at                uint64 // the sum of the bits of the highest value's point
	known             bool   // highest is such a constant
}

// screen turns the answer into a failure if its value stands for one.
func (s *search) screen(r *eval.Request) {
	f, place := &s.flag, uint64(0)
	switch {
	case math.IsInf(r.F, 1):
		return
	case r.F > absurd*math.Abs(s.first) && (s.first != 0 || r.F > absurd):
	case r.F < f.highest:
		f.runnerUp = max(f.runnerUp, r.F)
		return
	case r.F > f.highest && f.known:
		return
	case !f.known:
		for i, y := range r.Y {
			place += math.Float64bits(y) * uint64(2*i+1)
		}
		if r.F > f.highest {
			f.highest, f.runnerUp, f.at = r.F, f.highest, place
			return
		}
		spread := max(f.runnerUp-s.at.F, math.Abs(s.at.F))
		if f.known = place != f.at && spread > 0 && s.at.F < r.F && r.F-f.runnerUp > standOut*spread; !f.known {
			return
		}
		s.purge(r.F)
	}
	r.F, r.C = math.Inf(1), nil
}

// purge moves the points of the pool that have the given value to the failures, and forgets what they taught.
func (s *search) purge(value float64) {
	var kept []int
	for i := range s.pool.y.Rows {
		if s.pool.values.Row(i)[0] != value {
			kept = append(kept, i)
		} else {
			s.wall.failures.add(eval.Point{Y: s.pool.y.Row(i)})
		}
	}
	s.pool.keep(kept)
	s.forgetModels()
}

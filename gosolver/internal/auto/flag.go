package auto

import (
	"math"

	"gosolver/gosolver/internal/eval"
)

const (
	absurd   = 1e30 // a value this many times all before it, and than this, stands for a failure at first sight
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
	f := &s.flag
	if math.IsInf(r.F, 1) {
		return
	}
	if r.F <= absurd*max(math.Abs(s.first), math.Abs(f.highest), absurd) {
		wasKnown := f.known
		if f.observe(r, s.at.F); !f.known || r.F != f.highest {
			return
		}
		if !wasKnown {
			s.purge(r.F)
		}
	}
	r.F, r.C = math.Inf(1), nil
}

// observe takes in a finite answer. Symmetry repeats a value too, but other values then come close to it or pass it.
func (f *flag) observe(r *eval.Request, best float64) {
	place := uint64(0)
	if r.F >= f.highest {
		for i, y := range r.Y {
			place += math.Float64bits(y) * uint64(2*i+1)
		}
	}
	switch {
	case r.F > f.highest:
		*f = flag{highest: r.F, runnerUp: f.highest, at: place}
	case r.F < f.highest:
		f.runnerUp = max(f.runnerUp, r.F)
		f.known = f.known && f.highest-r.F > (f.highest-best)/2
	case place != f.at && !f.known:
		spread := max(f.runnerUp-best, math.Abs(best))
		f.known = spread > 0 && best < r.F && r.F-f.runnerUp > standOut*spread
	}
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

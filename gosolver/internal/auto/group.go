package auto

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// retryShare is the share of its move at which a point that failed is tried again.
const retryShare = 0.999

// group is a set of points that are evaluated together, all reached from one point.
type group struct {
	requests []eval.Request
	points   dense.Matrix
	from     []float64
	reached  []float64 // for each point, the share of its move that was made
	spent    int       // requests in all groups so far

	failures         int
	mended, repeated int // retries that succeeded, and that failed again
	retries          []eval.Request
	places           []int
}

// begin starts a new group around the point from.
func (s *search) begin(from []float64) {
	g := &s.group
	g.requests, g.reached, g.from = g.requests[:0], g.reached[:0], append(g.from[:0], from...)
	g.points.Truncate(0)
}

// ask adds the move u to the group, brought into the feasible set if rounding or curvature has left it outside.
func (s *search) ask(name string, u []float64) {
	g := &s.group
	to := g.points.Append(nil)
	if s.metric.point(to, g.from, u); !s.Region.Free() && !s.Region.Inside(to) {
		s.Region.Restore(to)
	}
	g.requests, g.reached = append(g.requests, eval.Request{Step: name, Again: s.noise.found()}), append(g.reached, 1)
}

// asked returns the number of points in the group.
func (s *search) asked() int { return len(s.group.requests) }

// answer returns a view of point i of the group, valid until the next begins.
func (s *search) answer(i int) eval.Point {
	r := &s.group.requests[i]
	return eval.Point{Y: r.Y, F: r.F, C: r.C}
}

// evaluate answers the group, without letting its points enter the models.
func (s *search) evaluate() {
	g := &s.group
	for i := range g.requests {
		g.requests[i].Y = g.points.Row(i)
	}
	s.send(g.requests)
	for attempt := 0; attempt < min(2, 1+g.mended) && g.scattered(); attempt++ {
		s.retry()
	}
}

// scattered reports whether failures may be scattered crashes, and not a region where the function does not exist, by
// whether retries have paid. A few unlucky ones must not settle that for good, so the allowance grows slowly.
func (g *group) scattered() bool { return g.repeated < 2+2*g.mended+bits.Len(uint(g.failures))/3 }

// sample answers the group and remembers its points.
func (s *search) sample() {
	s.evaluate()
	for i := range s.asked() {
		s.remember(s.answer(i))
	}
}

// try samples the one point at u from the centre.
func (s *search) try(name string, u []float64) eval.Point {
	s.begin(s.at.Y)
	s.ask(name, u)
	s.sample()
	return s.answer(0)
}

// takeBest moves to the best point of the group, if that beats the centre, and returns its index or -1.
func (s *search) takeBest() int {
	best, most := -1, 0.0
	for i := range s.asked() {
		if gain := s.gain(s.answer(i)); gain > most {
			best, most = i, gain
		}
	}
	if best >= 0 {
		s.moveTo(s.answer(best))
	}
	return best
}

func (s *search) send(requests []eval.Request) {
	s.Evaluate(requests)
	s.group.spent += len(requests)
	for i := range requests {
		if s.screen(&requests[i]); math.IsInf(requests[i].F, 1) {
			s.group.failures++
		}
	}
}

func (s *search) retry() {
	g := &s.group
	g.retries, g.places = g.retries[:0], g.places[:0]
	for i, r := range g.requests {
		if math.IsInf(r.F, 1) && !floats.Equal(r.Y, g.from) {
			for k, from := range g.from {
				r.Y[k] = from + retryShare*(r.Y[k]-from)
			}
			r.Step = "retry"
			g.reached[i] *= retryShare
			g.retries, g.places = append(g.retries, r), append(g.places, i)
		}
	}
	s.send(g.retries)
	for k, i := range g.places {
		if g.requests[i] = g.retries[k]; math.IsInf(g.requests[i].F, 1) {
			g.repeated++
		} else {
			g.mended++
		}
	}
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

const (
	suspectFall    = 40.0 // a kink is suspected when the radius has fallen this many times over n, since a test costs few
	leastFall      = 4.0  // variables more in proportion, or this many times if that is more,
	suspectPower   = 0.5  // and the curvature has grown by that to this power: 0 on a smooth function, 1 at a kink,
	suspectMisses  = 0.7  // and this share of the steps meanwhile were not good
	falseAlarm     = 4.0  // the fall must be this many times larger after each kink that turned out smooth
	mostSuspicions = 3    // in a row, at convergence
	kinkLevels     = 2    // halvings over which the curvature must keep growing,
	kinkAlone      = 0.1  // and one second difference must then be below this share of the largest
	kinkGrowth     = 1.25 // by this factor each; it is 2 for a kink at a sample, and at least 4/3 for one between
)

// kinkWatch follows the curvature of the models as the radius shrinks.
type kinkWatch struct {
	radius               float64 // relative to that at the start of the smooth steps
	markRadius, markBend float64
	steps, misses        float64 // since the mark
	suspicions           int     // in a row
	falseAlarms          float64
}

func (s *smooth) suspectsKink(v verdict) bool {
	w := &s.watch
	if v.idle || s.noise.found() {
		return false
	}
	if w.steps++; !(v.ratio > goodRatio) {
		w.misses++
	}
	bend, fall := dense.Norm(s.sub.lagrangian.Hessian.Data)/w.radius/w.radius, w.markRadius/w.radius
	due := v.poor() && fall > max(suspectFall/float64(s.n), leastFall)*math.Pow(falseAlarm, w.falseAlarms)
	suspect := due && bend > w.markBend*math.Pow(fall, suspectPower) && w.misses > suspectMisses*w.steps
	if suspect {
		w.suspicions++
	} else if due || fall < 1/leastFall {
		w.suspicions = 0
	}
	if due || fall < 1 {
		w.markRadius, w.markBend, w.steps, w.misses = w.radius, bend, 0, 0
	}
	return suspect
}

// confirmsKink tests along the direction of the models' largest curvature.
func (s *smooth) confirmsKink() bool {
	s.eigen.Factor(s.curvature())
	return s.findKink(s.eigen.Vectors.Row(s.n - 1))
}

// findKink halves the spacing of second differences along a direction, closing in on the largest. Curvature settles
// where the function is smooth, and doubles with each halving at a kink.
func (s *search) findKink(direction []float64) bool {
	ahead, behind := floats.ScaleTo(make([]float64, s.n), 1, direction), floats.ScaleTo(make([]float64, s.n), -1, direction)
	s.gatherRows(s.at.Y, 1)
	s.addWall()
	s.confine(s.at.Y, ahead)
	s.confine(s.at.Y, behind)
	middle, half := make([]float64, s.n), make([]float64, s.n)
	for i := range middle {
		middle[i], half[i] = (ahead[i]+behind[i])/2, (ahead[i]-behind[i])/2
	}
	best := clonePoint(s.at)
	var v [5]float64 // the Lagrangian at middle + (k/2 - 1) half
	fill := func(places ...int) {
		s.begin(s.at.Y)
		for _, k := range places {
			s.ask("kink test", floats.AddScaledTo(ahead, middle, float64(k-2)/2, half))
		}
		s.evaluate()
		for i, k := range places {
			p := s.answer(i)
			if v[k] = s.lagrangianChange(p); s.merit.fall(best, p) > 0 {
				copyPoint(&best, p)
			}
			if len(places) == len(v) {
				s.remember(p)
			}
		}
	}
	fill(0, 1, 2, 3, 4)
	level := 0
	for ; level < kinkLevels; level++ {
		sharpest, fine, least := sharpestBend(v)
		coarse := math.Abs(v[0]-2*v[2]+v[4]) / 4
		if !dense.Finite(v[:]...) || fine < kinkGrowth*coarse || fine <= 100*s.rounding()+10*s.noise.at(s.at.F) {
			break
		}
		if level+1 == kinkLevels && least > kinkAlone*fine {
			break
		}
		if level+1 < kinkLevels {
			dense.AddScaled(middle, float64(sharpest-2)/2, half)
			floats.Scale(0.5, half)
			v[0], v[2], v[4] = v[sharpest-1], v[sharpest], v[sharpest+1]
			fill(1, 3)
		}
	}
	s.moveTo(best)
	return level == kinkLevels
}

// sharpestBend returns the place and size of the largest second difference, and the size of the least.
func sharpestBend(v [5]float64) (place int, most, least float64) {
	least = math.Inf(1)
	for k := 1; k <= 3; k++ {
		bend := math.Abs(v[k-1] - 2*v[k] + v[k+1])
		if least = min(least, bend); bend > most {
			place, most = k, bend
		}
	}
	return place, most, least
}

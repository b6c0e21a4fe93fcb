package subspace

import (
	"math"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/dense"
)

const (
	leastSpacing = 1e-6  // of a width, so that cancellation in f does not pass for curvature,
	leastOfValue = 1e-13 // and of the variable's value
	mostSpacing  = 0.01
	noisySpacing = 2.0
	checkedAxes  = 16    // take a second point in each sweep, to show whether the curvatures still hold
	mostDrift    = 0.5   // they don't if their logarithms have moved apart by this much
	mostSpread   = 1e-12 // the least stiffness, as a share of the largest
	repeats      = 8     // of the centre, under noise
)

// difference is a change in f over a length along an axis. A length of 0 stands for none.
type difference struct{ length, change float64 }

// sweep holds the slope and the curvature of f along each axis, in the metric.
type sweep struct {
	frame *frame.Frame
	group *sample.Group

	slope, bend []float64
	stiffness   []float64 // the bend, made positive: the diagonal scaling
	reach       float64   // a slope counts as the bend that would end it at this distance

	taken  [][2]difference
	listed []int
	turn   int // of the axes that are checked
	u      []float64
}

func newSweep(f *frame.Frame, group *sample.Group) sweep {
	n := f.N
	return sweep{frame: f, group: group, slope: make([]float64, n), bend: make([]float64, n),
		stiffness: make([]float64, n), taken: make([][2]difference, n), u: make([]float64, n)}
}

// adopt takes the first probes for a sweep.
func (s *sweep) adopt(p *Probes) {
	for i, pair := range p.axes {
		for k, d := range pair {
			s.taken[i][k] = difference{d.length / s.frame.Widths[i], d.change}
		}
	}
	s.conclude()
}

// measure takes a difference along each axis, over which the curvature raises f by about rise. It takes second ones,
// and so new curvatures, under noise, in doubt, or if a few of them show that the old ones no longer hold.
func (s *sweep) measure(rise float64, noisy, doubt bool) {
	if clear(s.taken); noisy {
		s.averageCentre()
	}
	every := max(1, s.frame.N/checkedAxes)
	s.turn = (s.turn + 1) % every
	checked := func(i int) bool { return noisy || doubt || i%every == s.turn }
	s.sample(rise, noisy, func(i, k int) bool { return k == 0 || checked(i) })
	drifted := s.drift() > mostDrift
	s.sample(rise, noisy, func(i, k int) bool { return k == 1 && !checked(i) && (drifted || s.taken[i][0].length == 0) })
	s.conclude()
}

// averageCentre replaces the value at the centre, which was chosen for being low, by the mean of new ones.
func (s *sweep) averageCentre() {
	s.group.Begin(s.frame.At.Y)
	for range repeats {
		s.group.Ask("centre", s.u)
	}
	s.group.Evaluate()
	for k, count := 0, 0.0; k < repeats; k++ {
		if p := s.group.Answer(k); !p.Failed() {
			count++
			s.frame.At.F += (p.F - s.frame.At.F) / count
		}
	}
}

// sample evaluates difference k of axis i wherever that is wanted.
func (s *sweep) sample(rise float64, noisy bool, wanted func(i, k int) bool) {
	at := s.frame.At
	s.group.Begin(at.Y)
	s.listed = s.listed[:0]
	for place := range 2 * s.frame.N {
		if i, k := place/2, place%2; wanted(i, k) {
			s.u[i] = s.lengths(i, rise, noisy)[k]
			s.group.Ask("gradient", s.u)
			s.u[i], s.listed = 0, append(s.listed, place)
		}
	}
	s.group.Evaluate()
	for j, place := range s.listed {
		if i, p := place/2, s.group.Answer(j); !p.Failed() {
			s.taken[i][place%2] = difference{(p.Y[i] - at.Y[i]) / s.frame.Widths[i], p.F - at.F}
		}
	}
}

// lengths returns the two moves along axis i: to both sides, or to one if a bound is in the way.
func (s *sweep) lengths(i int, rise float64, noisy bool) [2]float64 {
	most := mostSpacing
	if noisy {
		most = noisySpacing
	}
	least := max(leastSpacing, leastOfValue*math.Abs(s.frame.At.Y[i])/s.frame.Widths[i])
	h := max(min(math.Sqrt(2*rise/s.stiffness[i]), most), least)
	switch below, above := room(s.frame, i); {
	case min(below, above) >= h:
		return [2]float64{h, -h}
	case above >= below:
		return [2]float64{min(h, above/2), min(2*h, above)}
	default:
		return [2]float64{-min(h, below/2), -min(2*h, below)}
	}
}

// room returns how far the bounds of coordinate i are from the centre, in the metric.
func room(f *frame.Frame, i int) (below, above float64) {
	return (f.At.Y[i] - f.Region.YLower[i]) / f.Widths[i], (f.Region.YUpper[i] - f.At.Y[i]) / f.Widths[i]
}

// parabola returns the slope and the bend along axis i, and whether that is new.
func (s *sweep) parabola(i int) (slope, bend float64, fresh bool) {
	a, b := s.taken[i][0], s.taken[i][1]
	if a.length == 0 {
		a, b = b, a
	}
	if bend, fresh = s.bend[i], b.length != 0 && b.length != a.length; fresh {
		bend = 2 * (a.change/a.length - b.change/b.length) / (a.length - b.length)
	}
	if slope = a.change/a.length - bend*a.length/2; !dense.Finite(slope, bend) {
		return 0, s.bend[i], false
	}
	return slope, bend, fresh
}

func (s *sweep) stiffen(slope, bend float64) float64 {
	return max(math.Abs(bend), math.Abs(slope)/s.reach)
}

// drift returns the standard deviation of the logarithms of new stiffness over old.
func (s *sweep) drift() float64 {
	var count, sum, squares float64
	for i, old := range s.bend {
		if slope, bend, fresh := s.parabola(i); fresh {
			if change := math.Log(s.stiffen(slope, bend) / s.stiffen(slope, old)); dense.Finite(change) {
				count, sum, squares = count+1, sum+change, squares+change*change
			}
		}
	}
	return math.Sqrt(max(0, squares/count-sum*sum/count/count))
}

// conclude sets the slopes and the scaling from the differences. The curvatures change all together or not at all, since
// a scaling that is new in a few variables would only distort the old one.
func (s *sweep) conclude() {
	renewed := 0
	for i := range s.slope {
		if _, _, fresh := s.parabola(i); fresh {
			renewed++
		}
	}
	for i := range s.slope {
		slope, bend, _ := s.parabola(i)
		if s.slope[i] = slope; renewed > 2*checkedAxes || 2*renewed > len(s.slope) {
			s.bend[i] = bend
		}
		s.stiffness[i] = s.stiffen(slope, s.bend[i])
	}
	least := max(mostSpread*dense.MaxAbs(s.stiffness), 1e-300)
	for i, stiffness := range s.stiffness {
		s.stiffness[i] = max(stiffness, least)
	}
}

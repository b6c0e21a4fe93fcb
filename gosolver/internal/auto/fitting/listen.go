package fitting

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	pairStep   = 1e-7  // the distance of a close pair, in the metric
	suspicious = 30.0  // times what the slopes explain of a pair's difference
	closer     = 1e-3  // a second pair is this much closer: noise stays as large, while any slope falls with it
	keptShare  = 0.03  // noise keeps this share of the difference
	retestFall = 1e-3  // noise is looked for again when the residuals' change over the metric has fallen to this share
	rounding   = 1e-11 // noise below this share of the residuals, or of the terms that they are made of, is rounding
	enough     = 30    // residuals' worth of pairs for an estimate
	unheard    = 1e-3  // of the level: random noise does not leave a pair so close
	change     = 5.0   // times longer or shorter residuals may have other noise
)

// Listener finds and measures the noise in the residuals, from points so close that no slope parts them.
// One pair gives a sample for each residual.
type Listener struct {
	Parts
	rippled                  bool // the noise is smooth between close points, so they cannot measure it
	challenged               bool // it has been measured far from the centre
	tests                    int
	testedSize, testedLength float64 // the models' size and the residuals' length at the last test
	u                        []float64
}

// Listen looks for noise, or measures it again, if much has changed since the last time.
func (l *Listener) Listen(float64) {
	switch level := l.Models.Noise; {
	case level.Declared:
		l.tell(l.Frame.At)
	case level.Found():
		l.Remeasure(l.Frame.At, false)
	case l.tests == 0 || l.Models.Size() < retestFall*l.testedSize:
		l.detect()
	}
}

// Hears looks for noise at once, and reports whether there is any.
func (l *Listener) Hears(float64) bool {
	if level := l.Models.Noise; !level.Declared && !level.Found() {
		l.detect()
	}
	return l.Models.Noise.Found()
}

// Remeasure adds a sample of the noise beside an evaluated point, if there are few, the level is doubted, or the
// residuals have changed much.
func (l *Listener) Remeasure(from eval.Point, doubted bool) {
	const most = 12
	length, level := dense.Norm(from.R), l.Models.Noise
	few := l.tests*len(from.R) < enough && l.tests < 4 || doubted && l.tests < most
	moved := max(length/l.testedLength, l.testedLength/length) > change && l.tests < most
	switch {
	case level.Declared || l.rippled:
	case level.Rounded && moved:
		l.begin(from)
		if steps := l.measureSteps(from); steps > 0 {
			level.Set(steps)
		}
	case !level.Rounded && (few || moved):
		l.begin(from)
		if other, heard := l.pair(from); heard {
			l.Models.Remember(other)
		}
	}
	l.tell(from)
}

// pair evaluates a close neighbour of from, and reports whether their difference was a sample of the noise.
func (l *Listener) pair(from eval.Point) (other eval.Point, heard bool) {
	if other = l.neighbour(from, pairStep); other.Failed() {
		return other, false
	}
	gap := floats.Distance(other.R, from.R, 2)
	// A level that is known before the first pair was heard further apart. Far less between close points shows jumps.
	if l.tests == 1 && gap < unheard*l.Models.Noise.At(dense.Norm(from.R)) {
		l.rippled = true
		return other, false
	}
	if heard = gap > suspicious*pairStep*l.Models.Size(); heard {
		l.Models.Noise.Add(dense.Norm(from.R), gap/math.Sqrt2)
	}
	return other, heard
}

// challenge takes one sample where the residuals are far longer than at the centre, if the noise is thought to grow
// with them. Samples near one point cannot tell, and noise that grew would leave no difference clear.
func (l *Listener) challenge(far eval.Point) {
	level, near := l.Models.Noise, dense.Norm(l.Frame.At.R)
	if l.challenged || far.Failed() || !(level.At(dense.Norm(far.R)) > change*level.At(near)) {
		return
	}
	l.challenged = true
	l.Rows.RandomMove(l.u, far.Y, l.Rand)
	l.pair(far)
	l.tell(l.Frame.At)
}

// begin starts a test, on a random feasible line through from.
func (l *Listener) begin(from eval.Point) {
	l.tests++
	l.testedSize, l.testedLength = l.Models.Size(), dense.Norm(from.R)
	l.u = dense.Zeros(l.u, l.Frame.N)
	l.Rows.RandomMove(l.u, from.Y, l.Rand)
}

func (l *Listener) neighbour(from eval.Point, length float64) eval.Point {
	return l.Group.Peek("noise", from.Y, floats.ScaleTo(make([]float64, len(l.u)), length, l.u)).Clone()
}

// terms returns about the size of the numbers that the residuals are differences of: their slopes times x.
func (l *Listener) terms() (size float64) {
	f := l.Frame
	slopes := &l.Models.Centre().Slopes
	row, along := make([]float64, slopes.Cols), make([]float64, f.N)
	for i, y := range f.At.Y {
		for k := range along {
			along[k] = f.Metric.Inverse.Row(k)[i] * y
		}
		slopes.MulTransVec(row, along)
		size = max(size, dense.Norm(row))
	}
	return size + dense.Norm(f.At.R)
}

func (l *Listener) detect() {
	at := l.Frame.At
	terms := l.terms()
	l.begin(at)
	size := l.Models.Size()
	length := max(pairStep, 1e-14*terms/size/closer)
	if !(length < 1/suspicious/10) {
		// Far from 0, rounding leaves room for only the closer pair.
		if length *= closer; length < 1/suspicious/10 {
			other := l.neighbour(at, length)
			if !other.Failed() && floats.Distance(other.R, at.R, 2) > suspicious*length*size*math.Sqrt(float64(l.Frame.N)) {
				l.Take(floats.Distance(other.R, at.R, 2) / math.Sqrt2)
			}
		}
		return
	}
	first := l.neighbour(at, length)
	if first.Failed() {
		return
	}
	far := floats.Distance(first.R, at.R, 2)
	if same := countEqual(first.R, at.R); far == 0 || same > len(at.R)/2 && far > suspicious*length*size {
		if steps := l.measureSteps(at); steps > 0 {
			l.Models.Noise.Rounded = l.Take(steps)
		}
		if far == 0 || l.Models.Noise.Rounded {
			return
		}
	}
	if far <= suspicious*length*size*math.Sqrt(float64(l.Frame.N)) {
		return
	}
	second := l.neighbour(at, closer*length)
	if second.Failed() {
		return
	}
	// Neighbours that agree with each other and not with the centre show a jump, not noise.
	near, between := floats.Distance(second.R, at.R, 2), floats.Distance(second.R, first.R, 2)
	if min(near, between) > keptShare*far && l.Take(math.Sqrt((far*far+near*near+between*between)/6)) {
		l.Models.Noise.Add(dense.Norm(at.R), l.Models.Noise.At(0))
		l.tests++
		l.Models.Remember(first)
		l.Models.Remember(second)
		for j, c := range at.C {
			if gap := math.Abs(second.C[j] - c); gap > keptShare*math.Abs(first.C[j]-c) && gap > l.Merit.Tolerance/10 {
				l.Level.Constraints[j] = max(gap, math.Abs(first.C[j]-c)) / math.Sqrt2
			}
		}
	}
}

// Take records noise of the given length at the centre, and reports false if it is only that of floating point.
func (l *Listener) Take(length float64) bool {
	level := l.Models.Noise
	if length <= rounding*l.terms() {
		level.Floor = length
		return false
	}
	l.set(length)
	return true
}

func (l *Listener) set(length float64) {
	l.Models.Noise.Set(length)
	l.Models.Expire()
	l.tell(l.Frame.At)
}

// measureSteps goes further and further until most of the residuals change, and returns the length of their rounding,
// or 0 if they are not rounded. That shows in the least jump, and where their steps differ, in a second difference.
func (l *Listener) measureSteps(from eval.Point) float64 {
	const first, stride, straight = 1e-5, 10, 0.03
	least, m := math.Inf(1), float64(len(from.R))
	for length := first; length < 3; length *= stride {
		other, changed := l.neighbour(from, length), 0.0
		if other.Failed() {
			continue
		}
		for i, r := range other.R {
			if r != from.R[i] {
				least, changed = min(least, math.Abs(r-from.R[i])), changed+1
			}
		}
		if changed == 0 || changed < m/2 && length*stride < straight*l.Models.Length() && length*stride < 3 {
			continue
		}
		// An exact function with one flat piece is not flat around the other point too.
		if again := l.neighbour(other, pairStep); countEqual(again.R, other.R) <= len(from.R)-int(changed+1)/2 {
			return 0
		}
		even := least * math.Sqrt(m/12)
		if half := l.neighbour(from, length/2); !half.Failed() && length < straight*l.Models.Length() {
			bend := floats.AddScaledTo(make([]float64, len(from.R)), from.R, -2, half.R)
			floats.Add(bend, other.R)
			return max(even, dense.Norm(bend)/math.Sqrt(6))
		}
		return even
	}
	return 0
}

func countEqual(a, b []float64) (count int) {
	for i, v := range a {
		if v == b[i] {
			count++
		}
	}
	return count
}

// tell passes on to the judge what the noise in the residuals makes of the cost at p.
func (l *Listener) tell(p eval.Point) {
	if l.Models.Noise.Found() {
		each := l.Models.Noise.At(dense.Norm(p.R)) / math.Sqrt(float64(len(p.R)))
		l.Level.Set(max(l.Loss.Blur(each, p.R), math.SmallestNonzeroFloat64))
	}
}

package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// The prior variances of a Taylor series' terms at the length that Factor is given, where the linear term has 1.
const (
	second = 0.3
	single = 4.0 // times n, for the squares of single variables: most variables of real functions meet few others
	third  = 0.2
	fourth = 0.05
	rest   = 0.2 // all higher terms, as an error at each point
)

// SketchSize is the most functions that a Sketch has.
const SketchSize = 8

// Taylor is a regression on scattered points whose prior is a power series around the origin. Its fit is a weighted
// sum of the values at the points, so one factorization serves any number of functions. With n points the fit is
// all but linear, and further points add curvature and then higher terms. Slopes have a prior variance of 1.
type Taylor struct {
	Points    dense.Matrix
	Variables dense.Matrix // a unit row along the gradient of each of the user's variables
	Variances []float64    // of the noise at each point
	Origin    float64      // the variance of the value at the origin

	bend                float64      // one over the square of the length
	squares             dense.Matrix // of the variables, at each point
	inner, shared       dense.Matrix // the products of the points, and those of their squares
	factor              dense.Matrix
	spare               dense.Matrix // the factor before
	length, spareLength float64      // that those two are for, or 0
	at, weights         []float64    // the last question to Weights, and its answer
	solved, scaled      dense.Matrix
	t, z, sums          []float64
}

// Reserve makes room for count points in n variables, which saves growing there point by point.
func (k *Taylor) Reserve(count, n int) {
	for _, m := range [...]*dense.Matrix{&k.inner, &k.shared, &k.factor, &k.spare} {
		m.Resize(count, count)
	}
	k.squares.Resize(count, n)
	k.scaled.Resize(count, n)
	k.solved.Resize(SketchSize, count)
	for _, v := range [...]*[]float64{&k.Variances, &k.t, &k.weights} {
		*v = slices.Grow(*v, count)
	}
	k.Points.Resize(count, n).Truncate(0)
}

// Prepare must follow each change of the points or their variances.
func (k *Taylor) Prepare() {
	count := k.Points.Rows
	k.squares.MulTrans(&k.Points, &k.Variables)
	floats.Mul(k.squares.Data, k.squares.Data)
	k.length, k.spareLength = 0, 0
	k.inner.Resize(count, count)
	k.shared.Resize(count, count)
	for i := range count {
		k.Points.MulVec(k.inner.Row(i)[:i+1], k.Points.Row(i))
		k.squares.MulVec(k.shared.Row(i)[:i+1], k.squares.Row(i))
	}
	k.t = dense.Zeros(k.t, count)
	k.z, k.sums = dense.Zeros(k.z, k.Variables.Rows), dense.Zeros(k.sums, k.Variables.Rows)
}

func (k *Taylor) own() float64 { return single * k.bend * float64(k.Variables.Rows) }

func series(bend, t float64) float64 {
	s := bend * t
	return t * (1 + s*(second+s*(third+s*fourth)))
}

// Factor prepares for functions whose higher terms match their slope at the given length. Going back to the length
// before costs nothing.
func (k *Taylor) Factor(length float64) bool {
	count := k.Points.Rows
	k.bend, k.at = 1/(length*length), k.at[:0]
	k.factor, k.spare, k.length, k.spareLength = k.spare, k.factor, k.spareLength, k.length
	if k.length == length {
		return true
	}
	k.length = 0
	own, origin, bend := k.own(), k.Origin, k.bend
	for jitter := 1e-14; jitter < 1; jitter *= 1e3 {
		k.factor.Resize(count, count)
		for i := range count {
			row, shared := k.factor.Row(i)[:i+1], k.shared.Row(i)[:i+1]
			for j, t := range k.inner.Row(i)[:i+1] {
				row[j] = origin + series(bend, t) + own*shared[j]
			}
			t := k.inner.Row(i)[i]
			s := bend * t
			row[i] = row[i]*(1+jitter) + rest*t*s*s*s*s + k.Variances[i]
		}
		if k.factor.Cholesky() {
			k.length = length
			return true
		}
	}
	return false
}

// Surprise returns the negative log-likelihood of functions whose values at the points are the rows of values, each
// with the size that suits it best, and the root of the sum of the squares of those sizes.
func (k *Taylor) Surprise(values *dense.Matrix) (surprise, size float64) {
	const safe = 1e100 // a product within this factor of 1 has room for the root of any float
	count, volume, product := float64(k.Points.Rows), 0.0, 1.0
	for i := range k.Points.Rows {
		if product *= k.factor.Row(i)[i]; product > safe || product < 1/safe {
			volume, product = volume+math.Log(product), 1
		}
	}
	volume += math.Log(product)
	k.solved.Copy(values)
	k.factor.SolveLowerRows(&k.solved)
	size = dense.Norm(k.solved.Data)
	return count*math.Log(size) + volume, size / math.Sqrt(count)
}

// Sketch sums the first columns of values, whose rows are points, with scattered signs into a few functions that bend
// as they do. Those are the rows of dst, as Surprise takes them.
func Sketch(dst, values *dense.Matrix, columns int) {
	const size, mixer = SketchSize, 0x9e3779b97f4a7c15
	dst.Reset(min(size, columns), values.Rows)
	for k := range values.Rows {
		var sums [size]float64
		for i, value := range values.Row(k)[:columns] {
			block := uint64(i / size)
			sums[i%size] += math.Float64frombits(math.Float64bits(value) ^ (block*block*mixer)&(1<<63))
		}
		for j := range dst.Rows {
			dst.Row(j)[k] = sums[j]
		}
	}
}

// Solve turns the values of a function at the points into its coefficients.
func (k *Taylor) Solve(v []float64) {
	k.factor.SolveLower(v)
	k.factor.SolveLowerTrans(v)
}

func atOrigin(u []float64) bool {
	return !slices.ContainsFunc(u, func(x float64) bool { return x != 0 })
}

// Weights sets w to the weight of each point's value in the fit at u.
func (k *Taylor) Weights(w, u []float64) {
	if k.Origin == 0 && atOrigin(u) {
		clear(w)
		return
	}
	if slices.Equal(u, k.at) {
		copy(w, k.weights)
		return
	}
	k.Variables.MulVec(k.z, u)
	floats.Mul(k.z, k.z)
	k.squares.MulVec(w, k.z)
	k.Points.MulVec(k.t, u)
	own := k.own()
	for i, t := range k.t {
		w[i] = k.Origin + series(k.bend, t) + own*w[i]
	}
	k.Solve(w)
	k.at, k.weights = append(k.at[:0], u...), append(k.weights[:0], w...)
}

// Slopes sets row j of w to the weight of each point's value in the fit's derivative along coordinate j at u.
func (k *Taylor) Slopes(w *dense.Matrix, u []float64) {
	if atOrigin(u) { // only the linear term has a slope there
		w.Transpose(&k.Points)
	} else {
		k.derive(w, u)
	}
	k.factor.SolveLowerRows(w)
	k.factor.SolveLowerTransRows(w)
}

// derive sets row j of w to the derivative along coordinate j of the kernel between u and each point.
func (k *Taylor) derive(w *dense.Matrix, u []float64) {
	w.Resize(len(u), k.Points.Rows)
	k.Variables.MulVec(k.z, u)
	k.Points.MulVec(k.t, u)
	for i, t := range k.t {
		s := k.bend * t
		k.t[i] = 1 + s*(2*second+s*(3*third+s*4*fourth))
	}
	own := 2 * k.own()
	for j := range u {
		for v, z := range k.z {
			k.sums[v] = own * z * k.Variables.Row(v)[j]
		}
		row := w.Row(j)
		k.squares.MulVec(row, k.sums)
		for i, rate := range k.t {
			row[i] += rate * k.Points.Data[i*len(u)+j]
		}
	}
}

// AddCurvature adds the Hessian at u of the function with the given coefficients to the lower triangle of h.
func (k *Taylor) AddCurvature(h *dense.Matrix, coefficients, u []float64) {
	k.Points.MulVec(k.t, u)
	for i, t := range k.t {
		s := k.bend * t
		k.t[i] = coefficients[i] * k.bend * (2*second + s*(6*third+s*12*fourth))
	}
	k.scaled.ScaleRows(&k.Points, k.t)
	h.AddLowerProduct(&k.scaled, &k.Points)
	k.squares.MulTransVec(k.sums, coefficients)
	floats.Scale(2*k.own(), k.sums)
	k.scaled.ScaleRows(&k.Variables, k.sums)
	h.AddLowerProduct(&k.scaled, &k.Variables)
}

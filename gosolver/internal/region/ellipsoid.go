package region

import (
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Ellipsoid is the set (x - center)' M (x - center) <= 1. For a ball, M is a multiple of I and is not stored.
type Ellipsoid struct {
	center    []float64
	radius    float64       // of a ball
	matrix    *dense.Matrix // nil for a ball
	axes      dense.Eigen   // set by prepare
	offset, w []float64
}

// NewBall returns the ball of a positive radius around center.
func NewBall(center []float64, radius float64) *Ellipsoid {
	n := len(center)
	return &Ellipsoid{center: slices.Clone(center), radius: radius, offset: make([]float64, n), w: make([]float64, n)}
}

// NewEllipsoid returns the ellipsoid of a square, finite matrix, or says why that matrix gives none.
func NewEllipsoid(center []float64, matrix [][]float64) (*Ellipsoid, error) {
	const asymmetryTol = 1e-8 // as much as inverting an ill-conditioned covariance leaves
	e, n := NewBall(center, 1), len(center)
	e.matrix = new(dense.Matrix).Reset(n, n)
	for i := range n {
		for j := range n {
			size := math.Sqrt(math.Abs(matrix[i][i])) * math.Sqrt(math.Abs(matrix[j][j]))
			if math.Abs(matrix[i][j]-matrix[j][i]) > asymmetryTol*size {
				return nil, errors.New("must be symmetric")
			}
			e.matrix.Row(i)[j] = (matrix[i][j] + matrix[j][i]) / 2
		}
	}
	var factor dense.Matrix
	if factor.Copy(e.matrix); !factor.Cholesky() {
		return nil, errors.New("must be positive definite")
	}
	return e, nil
}

// prepare finds the axes, which Project needs. In a thousand dimensions that takes seconds and can't be cut short, so
// it runs aside, and is left to finish alone if tick ends the run.
func (e *Ellipsoid) prepare(tick func()) {
	const interval = 10 * time.Millisecond
	if e.matrix == nil || e.axes.Values != nil {
		return
	}
	var axes dense.Eigen
	done := make(chan bool, 1)
	go func() {
		found := false
		defer func() { done <- recover() == nil && found }()
		found = axes.Factor(e.matrix)
	}()
	for {
		select {
		case found := <-done:
			if !found {
				panic(Fault{errors.New("the axes of an ellipsoid cannot be computed from its matrix"), true})
			}
			e.axes = axes
			return
		case <-time.After(interval):
			tick()
		}
	}
}

// gauge returns the factor by which the set must grow about its centre to reach x. It also returns how far the set
// reaches toward x, and leaves that direction in offset and the outward normal there in w, both of unit length.
func (e *Ellipsoid) gauge(x []float64) (gauge, reach float64) {
	length := dense.Normalize(floats.SubTo(e.offset, x, e.center))
	if copy(e.w, e.offset); e.matrix == nil || length == 0 {
		return length / e.radius, e.radius
	}
	e.matrix.MulVec(e.w, e.offset)
	reach = 1 / math.Sqrt(max(0, dense.Dot(e.w, e.offset)))
	dense.Normalize(e.w)
	return length / reach, reach
}

// Contains implements Set. The margin is for the rounding of the gauge, which grows with the matrix's condition.
func (e *Ellipsoid) Contains(x []float64) bool {
	gauge, _ := e.gauge(x)
	return gauge <= 1+tolerance/20
}

// Project implements Set.
func (e *Ellipsoid) Project(dst, x []float64) {
	const horizon = 1e50 // from further away, the projection depends on the direction alone
	gauge, reach := e.gauge(x)
	if copy(dst, x); gauge <= 1 {
		return
	}
	if e.matrix != nil {
		floats.Scale(min(gauge, horizon)*reach, e.offset)
		e.solveSecular()
		floats.AddTo(dst, e.center, e.offset)
	}
	// Scaling toward the centre is the whole projection for a ball, and removes the rounding for an ellipsoid.
	for margin := 0.0; margin < 1; margin = max(4*margin, 1e-15) {
		if gauge, reach = e.gauge(dst); gauge <= 1+1e-14 {
			return
		}
		floats.AddScaledTo(dst, e.center, (1-margin)*reach, e.offset)
	}
}

// solveSecular replaces offset by (I + mu M)^-1 offset, with the mu that puts it on the surface. Newton's method on
// 1/sqrt(level) - 1, which is concave in mu, rises to the root from 0.
func (e *Ellipsoid) solveSecular() {
	e.axes.Vectors.MulVec(e.w, e.offset)
	mu := 0.0
	for range 100 {
		level, slope := 0.0, 0.0
		for i, value := range e.axes.Values {
			value = max(value, 0)
			z := e.w[i] / (1 + mu*value)
			level += value * z * z
			slope += value * value * z * z / (1 + mu*value)
		}
		step := (math.Sqrt(level) - 1) * level / slope
		if !(step > 1e-16*mu) {
			break
		}
		mu += step
	}
	for i, value := range e.axes.Values {
		e.w[i] /= 1 + mu*max(value, 0)
	}
	e.axes.Vectors.MulTransVec(e.offset, e.w)
}

// support gives the tangent plane where the ray from the centre through x leaves the set.
func (e *Ellipsoid) support(normal, x []float64) (float64, bool) {
	gauge, reach := e.gauge(x)
	copy(normal, e.w)
	slack := (1 - gauge) * reach * dense.Dot(e.w, e.offset)
	return slack, gauge > 0 && dense.Finite(slack)
}

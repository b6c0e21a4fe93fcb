package qp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// Trust solves trust-region problems with linear rows. The zero value is ready for use.
type Trust struct {
	Active      []int     // the rows that hold with equality at the last solution
	Multipliers []float64 // theirs

	g, gradient, trial, move, z, target []float64
	h, turned, basis, product, reduced  dense.Matrix
	whole, onFace                       ball
	scaled                              Polyhedron
	face                                factor
}

// Solve sets s to a minimizer of g's + s'Hs/2 over |s| <= radius and the rows, and reports false if it finds no point
// in both. H may be indefinite; the minimizer is then global unless a row is active.
func (t *Trust) Solve(s, g []float64, h *dense.Matrix, radius float64, rows *Polyhedron) bool {
	t.Active, t.Multipliers = t.Active[:0], t.Multipliers[:0]
	size := max(dense.MaxAbs(g), dense.MaxAbs(h.Data), 1e-300)
	t.g = floats.ScaleTo(dense.Zeros(t.g, len(g)), 1/size, g)
	t.h.Copy(h)
	floats.Scale(1/size, t.h.Data)
	if t.whole.solveQuickly(s, t.g, &t.h, radius) && rows.Holds(s) {
		return true
	}
	t.whole.eigen.Factor(&t.h)
	shift := t.whole.solve(s, t.g, radius)
	if rows.Holds(s) {
		return dense.Finite(s...)
	}
	if !t.convexify(s, shift, radius, rows) {
		return false
	}
	t.refine(s, radius, rows)
	floats.Scale(size, t.Multipliers)
	return dense.Finite(s...)
}

// convexify finds the active rows from convex problems in H + shift I, with a shift that keeps s in the ball.
func (t *Trust) convexify(s []float64, shift, radius float64, rows *Polyhedron) bool {
	const (
		longEnough  = 0.85 // refine does the rest
		stuck       = 1.01 // a step that has grown less than this is held by the rows, not by the shift
		slack       = 1e-9
		leastExcess = 1e-9
	)
	values := t.whole.eigen.Values
	t.turned.MulTrans(&rows.A, &t.whole.eigen.Vectors)
	t.trial = dense.Zeros(t.trial, len(s))
	floor := max(0, -1.001*values[0]) + leastExcess
	low, high := 0.0, math.Inf(1) // excesses over the floor that are too small, and large enough
	excess, previous := max(shift-floor, leastExcess), 0.0
	for range 30 {
		if !t.solveShifted(t.trial, floor+excess, rows) {
			break
		}
		length := dense.Norm(t.trial)
		// A small shift can be so ill-conditioned that the rows are missed, and is then as useless as a step too long.
		if length <= radius*(1+slack) && rows.holdsWithin(t.trial, slack*radius) {
			high = excess
			copy(s, t.trial)
			t.Active = append(t.Active[:0], t.scaled.Active...)
			if length >= longEnough*radius || excess <= leastExcess {
				break
			}
		} else {
			low = excess
		}
		switch {
		case math.IsInf(high, 1):
			excess = max(4*excess, excess*length/radius, 1e-6)
		case low == 0 && length < stuck*previous:
			excess = max(excess/100, leastExcess)
		case low == 0:
			excess = max(excess*min(0.3, length*length/radius/radius), leastExcess)
		default:
			excess = math.Sqrt(low * high)
		}
		if previous = length; high <= 1.05*low {
			break
		}
	}
	return !math.IsInf(high, 1)
}

// solveShifted minimizes over the rows alone, as the nearest point in the norm of H + shift I.
func (t *Trust) solveShifted(s []float64, shift float64, rows *Polyhedron) bool {
	n := len(s)
	t.z, t.target, t.move = dense.Zeros(t.z, n), dense.Zeros(t.target, n), dense.Zeros(t.move, n)
	scales := t.move
	for i, value := range t.whole.eigen.Values {
		scales[i] = 1 / math.Sqrt(value+shift)
		t.target[i] = -t.whole.slope[i] * scales[i]
	}
	t.scaled.Reset(n)
	t.scaled.Tick = rows.Tick
	for i, b := range rows.B {
		floats.Mul(t.scaled.Add(t.turned.Row(i), b), scales)
	}
	if t.scaled.Nearest(t.z, t.target) != Solved {
		return false
	}
	floats.Mul(t.z, scales)
	t.whole.eigen.Vectors.MulTransVec(s, t.z)
	return true
}

// refine solves the ball problem on the face of the active rows, taking in rows that block the way there.
func (t *Trust) refine(s []float64, radius float64, rows *Polyhedron) {
	const level = 1e-7
	t.face.reset(len(s))
	found := t.Active
	t.Active = t.Active[:0]
	for _, row := range found {
		t.join(row, rows)
	}
	shift := 0.0
	for range 4 {
		var ok bool
		if shift, ok = t.solveOnFace(t.trial, s, radius); !ok {
			break
		}
		floats.SubTo(t.move, t.trial, s)
		length, blocking := rows.ratioTest(s, t.move)
		// On a face that is level but for rounding, the step must not swing out to the ball for nothing.
		value, swing := t.value(s), length*dense.Norm(t.move)/radius
		if floats.AddScaledTo(t.trial, s, length, t.move); t.value(t.trial) > value-level*math.Abs(value)*swing*swing {
			break
		}
		if copy(s, t.trial); blocking < 0 || !t.join(blocking, rows) {
			break
		}
	}
	t.setGradient(s)
	dense.AddScaled(t.gradient, shift, s)
	t.Multipliers = dense.Zeros(t.Multipliers, len(t.Active))
	t.face.q.MulVec(t.Multipliers, t.gradient)
	t.face.solve(t.Multipliers)
	floats.Scale(-1, t.Multipliers)
}

func (t *Trust) join(row int, rows *Polyhedron) bool {
	if t.face.split(rows.A.Row(row)) <= dependenceTol*dense.Norm(rows.A.Row(row)) {
		return false
	}
	t.face.push()
	t.Active = append(t.Active, row)
	return true
}

// solveOnFace sets dst to the minimizer in the ball among the points that differ from s along the face only.
func (t *Trust) solveOnFace(dst, s []float64, radius float64) (shift float64, ok bool) {
	t.face.q.MulVec(t.z, s)
	t.face.q.MulTransVec(dst, t.z[:t.face.q.Rows])
	room, free := radius*radius-dense.Dot(dst, dst), len(s)-t.face.q.Rows
	if free == 0 || room <= 0 {
		return 0, false
	}
	t.basis.Complement(&t.face.q, nil)
	t.product.MulTrans(&t.basis, &t.h)
	t.reduced.MulTrans(&t.product, &t.basis)
	t.setGradient(dst)
	t.basis.MulVec(t.target, t.gradient)
	t.onFace.eigen.Factor(&t.reduced)
	shift = t.onFace.solve(t.z[:free], t.target[:free], math.Sqrt(room))
	t.basis.AddRows(dst, 1, t.z[:free])
	return shift, true
}

func (t *Trust) setGradient(s []float64) {
	t.gradient = dense.Zeros(t.gradient, len(s))
	t.h.MulVec(t.gradient, s)
	floats.Add(t.gradient, t.g)
}

func (t *Trust) value(s []float64) float64 { return dense.Dot(t.g, s) + t.h.Form(s)/2 }

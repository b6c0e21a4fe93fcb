// Package qp solves the dense subproblems of the methods: the nearest point of a polyhedron, to which every strictly
// convex quadratic program reduces by a change of variables, and trust-region problems.
package qp

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/dense"
)

// Status says how a solve ended.
type Status int

const (
	Solved  Status = iota
	Empty          // no point satisfies the rows
	Stalled        // the iteration limit was reached, or the data are not finite
)

const (
	dependenceTol = 1e-11 // a normal this close to the span of the active ones lies in it
	conflictTol   = 1e-12 // dependent rows that disagree by less than this share differ by rounding only
)

// Polyhedron is the set A x <= B. Its Nearest method is the dual active-set method of Goldfarb and Idnani (1983) with
// an identity Hessian. Each solve starts from the rows that were active in the one before.
type Polyhedron struct {
	A    dense.Matrix
	B    []float64
	Tick func() // if set, called at every iteration, so that a long solve can be interrupted

	Active      []int     // the rows that hold with equality at the last solution
	Multipliers []float64 // theirs: the solution is p - sum of Multipliers[k] A[Active[k]]
	Conflict    []int     // after Empty, rows that contradict each other

	factor  factor
	passed  []bool      // rows that are active, or violated by rounding only
	waiting []violation // rows found violated at the last scan, the worst last
	hint    []int
	scratch []float64
}

// Reset removes all rows and sets the dimension. The active set stays, as a guess for the rows to come.
func (p *Polyhedron) Reset(n int) {
	p.A.Reset(0, n)
	p.Truncate(0)
}

// Truncate keeps the first rows. Call it also after changing rows of A in place; B may change freely.
func (p *Polyhedron) Truncate(rows int) {
	p.A.Truncate(rows)
	p.B = p.B[:rows]
	p.factor.reset(p.A.Cols)
}

// Add appends the row a x <= b, with a padded by zeros, and returns a view of its coefficients.
func (p *Polyhedron) Add(a []float64, b float64) []float64 {
	p.B = append(p.B, b)
	return p.A.Append(a)
}

// Nearest sets x to the point of the polyhedron nearest to target. The two must not overlap.
func (p *Polyhedron) Nearest(x, target []float64) Status {
	p.warmStart(x, target)
	p.waiting = p.waiting[:0]
	for range 100 + 10*(p.A.Rows+p.A.Cols) {
		if p.Tick != nil {
			p.Tick()
		}
		row := p.nextViolated(x)
		if row < 0 {
			p.settle(x)
			if !dense.Finite(x...) {
				break
			}
			return Solved
		}
		if !p.activate(x, row, dense.MaxAbs(target)) {
			return Empty
		}
	}
	return Stalled
}

// warmStart sets x to the nearest point on the largest part of the old active set whose multipliers are not negative.
func (p *Polyhedron) warmStart(x, target []float64) {
	if p.factor.q.Rows != len(p.Active) || p.factor.q.Cols != p.A.Cols {
		p.refactor()
	}
	for {
		p.Multipliers = p.residuals(p.Multipliers, target)
		p.factor.solveTrans(p.Multipliers)
		copy(x, target)
		p.factor.q.AddRows(x, -1, p.Multipliers)
		p.factor.solve(p.Multipliers)
		dropped := false
		for k := len(p.Active) - 1; k >= 0; k-- {
			if !(p.Multipliers[k] >= 0) {
				p.drop(k)
				dropped = true
			}
		}
		if !dropped {
			break
		}
	}
	p.passed = slices.Grow(p.passed[:0], p.A.Rows)[:p.A.Rows]
	clear(p.passed)
	for _, row := range p.Active {
		p.passed[row] = true
	}
}

func (p *Polyhedron) refactor() {
	p.factor.reset(p.A.Cols)
	p.hint, p.Active = append(p.hint[:0], p.Active...), p.Active[:0]
	for _, row := range p.hint {
		// A guess need not be kept, so only well-conditioned rows are.
		if row < p.A.Rows && p.factor.split(p.A.Row(row)) > 1e-4*dense.Norm(p.A.Row(row)) {
			p.factor.push()
			p.Active = append(p.Active, row)
		}
	}
}

func (p *Polyhedron) residuals(dst, x []float64) []float64 {
	dst = dst[:0]
	for _, row := range p.Active {
		dst = append(dst, dense.Dot(p.A.Row(row), x)-p.B[row])
	}
	return dst
}

// settle removes the rounding that has built up in the active rows.
func (p *Polyhedron) settle(x []float64) {
	p.scratch = p.residuals(p.scratch, x)
	p.factor.solveTrans(p.scratch)
	p.factor.q.AddRows(x, -1, p.scratch)
}

// activate moves x onto a violated row, dropping active rows whose multipliers reach zero on the way.
// It returns false if the rows conflict.
func (p *Polyhedron) activate(x []float64, row int, targetSize float64) bool {
	a, multiplier := p.A.Row(row), 0.0
	length := dense.Norm(a)
	p.passed[row] = true
	for {
		rest := p.factor.split(a)
		p.scratch = append(p.scratch[:0], p.factor.parts...)
		p.factor.solve(p.scratch)
		shift := p.scratch // how fast each active multiplier falls
		excess := dense.Dot(a, x) - p.B[row]
		full := math.Inf(1)
		if rest > dependenceTol*length {
			full = max(excess, 0) / rest / rest
		} else if multiplier == 0 && excess <= p.doubt(row, shift, rest, max(targetSize, dense.MaxAbs(x))) {
			return true
		}
		t, blocking := full, -1
		p.Conflict = append(p.Conflict[:0], row)
		for k, s := range shift {
			switch share := s * p.factor.lengths[k] / length; {
			case share > dependenceTol && p.Multipliers[k] < t*s:
				t, blocking = p.Multipliers[k]/s, k
			case share < -1e3*dependenceTol:
				p.Conflict = append(p.Conflict, p.Active[k])
			}
		}
		if !dense.Finite(t) {
			return excess <= p.doubt(row, shift, rest, max(targetSize, dense.MaxAbs(x)))
		}
		if dense.Finite(full) {
			dense.AddScaled(x, -t, p.factor.rest)
		}
		for k, s := range shift {
			p.Multipliers[k] = max(0, p.Multipliers[k]-t*s)
		}
		multiplier += t
		if blocking < 0 {
			p.factor.push()
			p.Active, p.Multipliers = append(p.Active, row), append(p.Multipliers, multiplier)
			return true
		}
		p.passed[p.Active[blocking]] = false
		p.drop(blocking)
	}
}

// doubt returns the excess that rounding explains, at points of the given size, for a row that is the active ones
// weighted by shift, plus a rest of that length.
func (p *Polyhedron) doubt(row int, shift []float64, rest, size float64) float64 {
	terms := dense.Norm(p.A.Row(row)) + dense.AbsDot(shift, p.factor.lengths)/100
	return conflictTol*(terms*size+math.Abs(p.B[row])) + rest*size*math.Sqrt(float64(p.A.Cols))
}

func (p *Polyhedron) drop(k int) {
	p.factor.remove(k)
	p.Active, p.Multipliers = slices.Delete(p.Active, k, k+1), slices.Delete(p.Multipliers, k, k+1)
}

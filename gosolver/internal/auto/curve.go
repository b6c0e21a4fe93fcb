package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
	"gosolver/gosolver/internal/qp"
)

// curve is a constraint lower <= q(u) <= upper of the subproblem.
type curve struct {
	q                        *model.Quadratic
	lower, upper, multiplier float64
}

// side is a row that stands for one side of a curve: its normal is factor times the curve's gradient.
type side struct {
	curve  int
	factor float64
}

// gatherCurves lists the nonlinear constraints and then the balls and ellipsoids, with no multipliers yet.
func (s *search) gatherCurves() {
	p := &s.sub
	p.curves = p.curves[:0]
	for j, c := range s.at.C {
		s.models[1+j].Value = c
		p.curves = append(p.curves, curve{q: &s.models[1+j], lower: s.merit.Lower[j], upper: s.merit.Upper[j]})
	}
	s.gatherSets()
	for k := range p.sets {
		p.curves = append(p.curves, curve{q: &p.sets[k], lower: math.Inf(-1)})
	}
}

// gatherSets writes the balls and ellipsoids as quadratics around the centre.
func (s *search) gatherSets() {
	p := &s.sub
	p.sets = slices.Grow(p.sets[:0], len(s.Region.Sets))
	for k := range s.Region.Sets {
		q := &p.sets[:len(p.sets)+1][len(p.sets)]
		q.Reset(s.n)
		if value, ok := s.Region.Quadric(q.Slope, &q.Hessian, k, s.at.Y, &s.metric.axes); ok {
			q.Value, p.sets = min(value, 0), p.sets[:len(p.sets)+1]
		}
	}
}

// linearize replaces the rows of the curves by their tangents at u, for each side that is within radius.
func (s *search) linearize(curves []curve, u []float64, radius float64) {
	p := &s.sub
	s.rows.Truncate(p.firstSide)
	p.sides, p.gradient = p.sides[:0], dense.Zeros(p.gradient, s.n)
	for j, c := range curves {
		c.q.Gradient(p.gradient, u)
		value, length := c.q.Value-c.q.Hessian.Form(u)/2, dense.Norm(p.gradient)
		if s.rows.add(p.gradient, c.upper-value, radius) {
			p.sides = append(p.sides, side{j, 1 / length})
		}
		if floats.Scale(-1, p.gradient); s.rows.add(p.gradient, value-c.lower, radius) {
			p.sides = append(p.sides, side{j, -1 / length})
		}
	}
}

// correct sets u to the shortest step that meets the rows and the curves' tangents at the centre, if there is one.
func (s *search) correct(u []float64, radius float64) bool {
	p := &s.sub
	p.previous = dense.Zeros(p.previous, s.n)
	s.linearize(p.curves, p.previous, radius)
	return s.rows.Nearest(u, p.previous) == qp.Solved
}

// lessenViolation moves u toward the least infeasibility of the models within radius, by Newton steps on its square,
// and returns that. It leaves the models' values at u in the forecast.
func (s *search) lessenViolation(u []float64, radius float64) float64 {
	const rounds, halvings = 12, 8
	p, least := &s.sub, s.infeasibilityAt(u)
	for round := 0; round < rounds && least > 0; round++ {
		s.linearize(p.curves[len(s.at.C):], u, radius)
		s.expandViolation(&p.lagrangian, u, least)
		next := p.previous
		if !p.trust.Solve(next, p.lagrangian.Slope, &p.lagrangian.Hessian, radius, &s.rows.Polyhedron) {
			break
		}
		for k := 0; k < halvings && s.infeasibilityAt(next) >= least; k++ {
			floats.Add(next, u)
			floats.Scale(0.5, next)
		}
		reached := s.infeasibilityAt(next)
		if reached >= least*(1-1e-6) {
			break
		}
		copy(u, next)
		least = reached
	}
	return s.infeasibilityAt(u)
}

// expandViolation sets q to the Taylor expansion at u of half the squared infeasibility, which is size there, over its
// square. The forecast must be that of u.
func (s *search) expandViolation(q *model.Quadratic, u []float64, size float64) {
	const damping = 1e-10 // picks the shortest of equally good steps
	p, m := &s.sub, &s.merit
	q.Reset(s.n)
	for j, c := range p.forecast.C {
		excess := c - min(max(c, m.Lower[j]), m.Upper[j])
		if m.scales[j] == 0 || excess == 0 && m.Lower[j] != m.Upper[j] {
			continue
		}
		weight := 1 / (m.scales[j] * size)
		s.models[1+j].Gradient(p.gradient, u)
		floats.Scale(weight, p.gradient)
		dense.AddScaled(q.Slope, excess*weight, p.gradient)
		q.Hessian.AddOuter(1, p.gradient, p.gradient)
		dense.AddScaled(q.Hessian.Data, excess*weight*weight, s.models[1+j].Hessian.Data)
	}
	q.Hessian.AddDiagonal(damping * dense.MaxAbs(q.Hessian.Data))
	q.Hessian.AddRows(q.Slope, -1, u)
}

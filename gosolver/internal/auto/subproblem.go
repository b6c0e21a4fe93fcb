package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
	"gosolver/gosolver/internal/qp"
)

const (
	sqpRounds     = 5
	normalShare   = 0.8
	penaltyMargin = 2.0
	penaltyFall   = 0.5
	keepGain      = 0.3
)

// curve is a constraint lower <= q(u) <= upper of the subproblem.
type curve struct {
	q            *model.Quadratic
	lower, upper float64
	scale        float64 // 0 for a convex set, which may not be relaxed
	multiplier   float64
}

// side is a row that stands for one side of a curve: its normal is factor times the curve's gradient.
type side struct {
	curve  int
	factor float64
}

// subproblem minimizes the model of f over a ball, the rows, the convex sets and the models of the constraints.
type subproblem struct {
	trust      qp.Trust
	curves     []curve
	sets       []model.Quadratic
	sides      []side
	firstSide  int
	lagrangian model.Quadratic // the model of f, with the curvature of the active curves
	elastic    qp.Polyhedron
	forecast   eval.Point

	gradient, previous, w, origin []float64
}

// propose sets u to the best step within radius by the models, and returns the fall in merit that they predict.
func (s *search) propose(u []float64, radius float64) float64 {
	p := &s.sub
	s.gatherRows(s.at.Y, radius)
	s.addWall()
	s.gatherCurves()
	clear(u)
	s.solveCurved(u, radius)
	for range 10 + 2*s.n {
		if s.rows.Truncate(p.firstSide); len(p.sets) == len(s.Region.Sets) || !s.cutOff(s.at.Y, u) {
			break
		}
		s.solveCurved(u, radius)
	}
	s.adjustPenalty(u)
	return s.predict(u)
}

// predict returns the fall in merit that the models give for the step u.
func (s *search) predict(u []float64) float64 {
	forecast := &s.sub.forecast
	forecast.F, forecast.C = s.models[0].Change(u), forecast.C[:0]
	for j, c := range s.at.C {
		forecast.C = append(forecast.C, c+s.models[1+j].Change(u))
	}
	return s.merit.fall(eval.Point{C: s.at.C}, *forecast)
}

// gatherCurves lists the nonlinear constraints and the balls and ellipsoids, with no multipliers yet.
func (s *search) gatherCurves() {
	p, m := &s.sub, &s.merit
	p.curves = p.curves[:0]
	for j, c := range s.at.C {
		s.models[1+j].Value = c
		p.curves = append(p.curves, curve{q: &s.models[1+j], lower: m.Lower[j], upper: m.Upper[j], scale: m.scales[j]})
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

// lagrangianChange returns the change from the centre to p of f plus the constraints times their last multipliers.
// Unlike the merit, that has kinks only where f or a constraint has them.
func (s *search) lagrangianChange(p eval.Point) float64 {
	change := p.F - s.at.F
	for j := range min(len(p.C), len(s.sub.curves)) {
		change += s.sub.curves[j].multiplier * (p.C[j] - s.at.C[j])
	}
	return change
}

// solveCurved improves u by sequential quadratic programming on the models, which costs no evaluation.
func (s *search) solveCurved(u []float64, radius float64) {
	p := &s.sub
	p.firstSide = len(s.rows.B)
	for range sqpRounds {
		p.previous = append(p.previous[:0], u...)
		s.rows.Truncate(p.firstSide)
		s.linearize(u, radius)
		s.relax(radius)
		p.setLagrangian(&s.models[0], u)
		if !p.trust.Solve(u, p.lagrangian.Slope, &p.lagrangian.Hessian, radius, &s.rows.Polyhedron) {
			copy(u, p.previous)
			break
		}
		for j := range p.curves {
			p.curves[j].multiplier = 0
		}
		for k, row := range p.trust.Active {
			if row >= p.firstSide {
				side := p.sides[row-p.firstSide]
				p.curves[side.curve].multiplier += side.factor * p.trust.Multipliers[k]
			}
		}
		if len(p.curves) == 0 || floats.Distance(u, p.previous, 2) <= 1e-6*dense.Norm(u) {
			return
		}
	}
}

// setLagrangian sets up the quadratic program at u.
func (p *subproblem) setLagrangian(f *model.Quadratic, u []float64) {
	l := &p.lagrangian
	l.Slope = append(l.Slope[:0], f.Slope...)
	l.Hessian.Copy(&f.Hessian)
	for _, c := range p.curves {
		if c.multiplier != 0 {
			dense.AddScaled(l.Hessian.Data, c.multiplier, c.q.Hessian.Data)
			c.q.Hessian.AddRows(l.Slope, -c.multiplier, u)
		}
	}
}

// linearize adds a row for each side of a curve that is within reach, from its tangent at u.
func (s *search) linearize(u []float64, radius float64) {
	p := &s.sub
	p.sides, p.gradient = p.sides[:0], dense.Zeros(p.gradient, s.n)
	for j, c := range p.curves {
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

// relax widens the rows of the nonlinear constraints, if they cannot be met well inside the ball, to what a step of
// least violation reaches there (Byrd and Omojokun's composite step).
func (s *search) relax(radius float64) {
	p, r := &s.sub, &s.rows
	if len(s.at.C) == 0 {
		return
	}
	reach := normalShare * radius
	p.origin, p.w = dense.Zeros(p.origin, s.n), dense.Zeros(p.w, s.n)
	if r.Holds(p.origin) || r.Nearest(p.w, p.origin) == qp.Solved && dense.Norm(p.w) <= reach {
		return
	}
	// Each row gets a variable for its violation. The cheaper those are, the shorter the step.
	size, largest := s.n+len(p.sides), 0.0
	p.origin, p.w = dense.Zeros(p.origin, size), dense.Zeros(p.w, size)
	for _, side := range p.sides {
		largest = max(largest, p.curves[side.curve].scale*math.Abs(side.factor))
	}
	step := dense.Zeros(p.gradient, s.n)
	for low, high := 1e-7, 1e7; high > 1.1*low; {
		give := math.Sqrt(low * high)
		p.elastic.Reset(size)
		for i, b := range r.B {
			row := p.elastic.Add(r.A.Row(i), b)
			if k := i - p.firstSide; k >= 0 {
				row[s.n+k] = -give * p.curves[p.sides[k].curve].scale * math.Abs(p.sides[k].factor) / largest
			}
		}
		if p.elastic.Nearest(p.w, p.origin) == qp.Solved && dense.Norm(p.w[:s.n]) <= reach {
			high = give
			copy(step, p.w)
		} else {
			low = give
		}
	}
	for i := p.firstSide; i < len(r.B); i++ {
		r.B[i] = max(r.B[i], dense.Dot(r.A.Row(i), step)+1e-12*radius)
	}
}

// adjustPenalty keeps the penalty above the multipliers, and high enough that the step u is predicted to gain.
func (s *search) adjustPenalty(u []float64) {
	m, p := &s.merit, &s.sub
	if len(s.at.C) == 0 {
		return
	}
	for j := range m.scales {
		m.scratch[j] = p.curves[j].multiplier * m.scales[j]
	}
	needed := dense.Norm(m.scratch)
	s.predict(u)
	before := m.infeasibility(s.at.C)
	if mended := before - m.infeasibility(p.forecast.C); mended > 0 && before > 0 {
		needed = max(needed, p.forecast.F/mended/(1-keepGain))
	}
	switch {
	case !dense.Finite(needed):
	case m.penalty < needed*penaltyMargin*0.75:
		m.penalty = needed * penaltyMargin
	case m.penalty > needed*penaltyMargin*4 && needed > 0:
		m.penalty *= penaltyFall
	}
}

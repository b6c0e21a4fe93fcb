package auto

import (
	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/model"
	"gosolver/gosolver/internal/qp"
)

const (
	sqpRounds   = 6    // the models are quadratic, so a few rounds settle
	sqpTol      = 1e-6 // on the change of the step, relative to its length
	normalShare = 0.8  // of the radius, for reaching the constraints; the rest leaves room to lower f
	keepMended  = 0.9  // of the fall in violation that a step for feasibility alone would give
)

// subproblem minimizes the model of f over a ball, the rows, the convex sets and the models of the constraints.
type subproblem struct {
	trust      qp.Trust
	curves     []curve
	sets       []model.Quadratic
	sides      []side
	firstSide  int             // the rows from here on stand for curves
	lagrangian model.Quadratic // the model of f, with the curvature of the active curves
	slope      float64         // of f, along the face on which the last step ended
	forecast   eval.Point

	gradient, previous, first, normal []float64
}

// propose sets u to the best step within radius by the models, and returns the fall in merit that they predict.
func (s *search) propose(u []float64, radius float64) float64 {
	p := &s.sub
	s.gatherRowsAndWall(radius)
	// A set known only by its projection is approached from outside, one supporting half-space at a time.
	for range 10 + 2*s.n {
		s.gatherCurves()
		p.firstSide = len(s.rows.B)
		s.solveComposite(u, radius)
		if s.rows.Truncate(p.firstSide); len(p.sets) == len(s.Region.Sets) || !s.cutOff(s.at.Y, u) {
			break
		}
	}
	s.adjustPenalty(u)
	predicted := s.predict(u)
	// The rounds may not have settled. The first alone, on tangents, gains if it is short enough.
	for k := 0; k < 10 && len(s.at.C) > 0 && predicted < 0; k++ {
		copy(u, p.first)
		s.adjustPenalty(u)
		predicted = s.predict(u)
		floats.Scale(0.5, p.first)
	}
	return predicted
}

// predict returns the fall in merit that the models give for the step u, and leaves their values in forecast.
func (s *search) predict(u []float64) float64 {
	forecast := &s.sub.forecast
	forecast.F, forecast.C = s.models[0].Change(u), forecast.C[:0]
	for j, c := range s.at.C {
		forecast.C = append(forecast.C, c+s.models[1+j].Change(u))
	}
	return s.merit.fall(eval.Point{C: s.at.C}, *forecast)
}

// infeasibilityAt returns the infeasibility that the models give for the step u.
func (s *search) infeasibilityAt(u []float64) float64 {
	s.predict(u)
	return s.merit.infeasibility(s.sub.forecast.C)
}

// solveComposite solves the subproblem as it stands if its constraints can be met well inside the ball. Otherwise it
// first widens them to what a step of least violation reaches there (Byrd and Omojokun's composite step).
func (s *search) solveComposite(u []float64, radius float64) {
	p := &s.sub
	clear(u)
	before := s.merit.infeasibility(s.at.C)
	if before == 0 || s.correct(u, radius) && dense.Norm(u) <= normalShare*radius {
		clear(u)
		if s.solveCurved(u, radius); before == 0 || s.infeasibilityAt(u) < before/2 {
			return
		}
	}
	p.normal = dense.Zeros(p.normal, s.n)
	least := s.lessenViolation(p.normal, normalShare*radius)
	for j, c := range p.forecast.C {
		p.curves[j].lower, p.curves[j].upper = min(p.curves[j].lower, c), max(p.curves[j].upper, c)
	}
	copy(u, p.normal)
	if s.solveCurved(u, radius); before-s.infeasibilityAt(u) < keepMended*(before-least) {
		copy(u, p.normal)
	}
	p.first = append(p.first[:0], p.normal...)
}

// solveCurved improves u by sequential quadratic programming on the models, which costs no evaluation.
func (s *search) solveCurved(u []float64, radius float64) {
	p := &s.sub
	p.first = append(p.first[:0], u...)
	for round := range sqpRounds {
		p.previous = append(p.previous[:0], u...)
		s.linearize(p.curves, u, radius)
		p.setLagrangian(&s.models[0], u)
		if !p.trust.Solve(u, p.lagrangian.Slope, &p.lagrangian.Hessian, radius, &s.rows.Polyhedron) {
			copy(u, p.previous)
			return
		}
		if s.takeMultipliers(); round == 0 {
			copy(p.first, u)
		}
		if len(p.curves) == 0 || floats.Distance(u, p.previous, 2) <= sqpTol*dense.Norm(u) {
			return
		}
	}
}

// takeMultipliers passes the multipliers of the last solve on to the curves, and finds the slope that they leave.
func (s *search) takeMultipliers() {
	p := &s.sub
	for j := range p.curves {
		p.curves[j].multiplier = 0
	}
	p.gradient = append(p.gradient[:0], s.models[0].Slope...)
	for k, row := range p.trust.Active {
		dense.AddScaled(p.gradient, p.trust.Multipliers[k], s.rows.A.Row(row))
		if row >= p.firstSide {
			side := p.sides[row-p.firstSide]
			p.curves[side.curve].multiplier += side.factor * p.trust.Multipliers[k]
		}
	}
	p.slope = dense.Norm(p.gradient)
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

// lagrangianChange returns the change from the centre to p of f plus the constraints times their last multipliers.
// Unlike the merit, that has kinks only where f or a constraint has them.
func (s *search) lagrangianChange(p eval.Point) float64 {
	change := p.F - s.at.F
	for j := range min(len(p.C), len(s.sub.curves)) {
		change += s.sub.curves[j].multiplier * (p.C[j] - s.at.C[j])
	}
	return change
}

package residual

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/plan"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/qp"
)

const (
	mostRounds = 8
	settledTol = 0.1   // rounds end once one adds less than this share of the gain, or of the cost that is left,
	exactTol   = 1e-3  // or gains what it hoped for to within this share
	worthless  = 1e-11 // of the cost: such a gain moves no parameter by 1e-3 of its error, up to 100,000 residuals
)

// Planner minimizes the loss of the residuals' models. Each round expands that at the step so far, and leaves the ball,
// the rows and the constraints to a planner for quadratics.
type Planner struct {
	*plan.Planner
	models *Models

	there               Expansion
	kinks               qp.Kinked
	slope, bend         []float64 // of the loss, in each residual
	r, next, other, row []float64
	hessian             dense.Matrix
	bent                float64
}

// NewPlanner returns the planner for the models.
func NewPlanner(rows *frame.Rows, s *Models) *Planner {
	m, n := len(s.frame.At.R), s.frame.N
	p := &Planner{Planner: plan.New(s.frame, rows, s.merit, &s.Of), models: s, slope: make([]float64, m),
		bend: make([]float64, m), r: make([]float64, m), row: make([]float64, m), other: make([]float64, n),
		next: make([]float64, n)}
	if s.loss.Kinked() {
		p.kinks.Largest, p.Kinks = s.loss.Name == loss.Max, &p.kinks
	}
	return p
}

// Propose sets u to the best step within radius, and returns the fall in merit that the models predict.
// It is Levenberg and Marquardt's iteration on the models, with their curvature.
func (p *Planner) Propose(u []float64, radius float64) (predicted float64) {
	const mostFailures, stiffen = 12, 4.0
	s := p.models
	e := s.Centre()
	cost, damping := s.loss.Cost(e.R), 0.0
	clear(u)
	p.expand(e, u, 0)
	for round, failures := 0, 0; round < p.rounds() || predicted == 0 && failures < mostFailures; round++ {
		hoped := p.solve(p.next, e, e.R, u, damping, radius)
		if round == 0 {
			p.bent = p.Planner.Bend()
		}
		if len(s.frame.At.C) > 0 {
			predicted = p.fall(u, cost) // the penalty may have changed
		}
		length, gain := floats.Distance(p.next, u, 2), p.fall(p.next, cost)-predicted
		if !(hoped > worthless*cost/10) && !(gain > 0) {
			break
		}
		if gain < hoped/2 {
			gain = p.correct(e, u, damping, radius, cost, gain+predicted) - predicted
		}
		if !(gain > 0) {
			damping, failures = max(stiffen*damping, stiffen*hoped/length/length), failures+1
			continue
		}
		predicted += gain
		copy(u, p.next)
		// The next round would add about what this one missed by, or has just added.
		if left := min(predicted, max(cost-predicted, 0)); damping == 0 && math.Abs(hoped-gain) < exactTol*left &&
			p.plain() ||
			gain < settledTol*left && gain > hoped/4 || length < 1e-4*dense.Norm(u) || round+1 >= p.rounds() {
			break
		}
		if gain > hoped/2 {
			damping /= stiffen
		}
		e = &p.there
		s.Expand(e, u)
		p.expand(e, u, round+1-failures)
	}
	if predicted <= worthless*cost && s.merit.Violation(s.frame.At.C) <= s.merit.Tolerance/10 {
		return 0
	}
	return predicted
}

// plain reports whether an expansion has the loss as it is, and not a cautious stand-in.
func (p *Planner) plain() bool { return p.Kinks != nil || p.models.loss.Name == loss.Linear }

// rounds returns how many rounds a step is worth: fewer where each takes long.
func (p *Planner) rounds() int {
	const work = 2e8
	s := p.models
	return min(mostRounds, 2+int(work/float64(len(s.regression.changes.Data)*s.frame.N+1)))
}

// correct bends the next step back into the valley or onto the kink that it has left, by solving again for the residuals
// at its end. It keeps the better of the two steps, and returns its fall in merit.
func (p *Planner) correct(e *Expansion, at []float64, damping, radius, cost, fall float64) float64 {
	if !dense.Finite(fall) {
		return fall
	}
	e.Slopes.AddRows(p.r, -1, floats.SubTo(p.other, p.next, at))
	p.solve(p.other, e, p.r, at, damping, radius)
	if corrected := p.fall(p.other, cost); corrected > fall {
		copy(p.next, p.other)
		return corrected
	}
	return fall
}

// expand sets the Hessian of the cost at the move u, which is the given number of rounds from the centre.
func (p *Planner) expand(e *Expansion, u []float64, rounds int) {
	s := p.models
	h := p.hessian.Reset(len(u), len(u))
	if p.Kinks == nil {
		s.loss.Derive(p.slope, p.bend, e.R)
		// A robust loss starts from the parabolas that lie above it, which never overshoot, and turns to Newton's.
		if !p.plain() {
			caution := math.Pow(0.1, float64(rounds))
			for i, r := range e.R {
				if r != 0 {
					p.bend[i] += caution * max(0, p.slope[i]/r-p.bend[i])
				}
			}
		}
		p.addSquares(h, e, p.bend)
	}
	s.regression.addCurvature(h, p.slope, u)
	h.Mirror()
}

// solve sets u to the minimum of the expansion at the move at, where the residuals are taken to be r, and returns how
// much better than at the expansion has that.
func (p *Planner) solve(u []float64, e *Expansion, r, at []float64, damping, radius float64) (gain float64) {
	q := &p.models.Of[0]
	q.Hessian.Copy(&p.hessian)
	q.Hessian.AddDiagonal(damping)
	if clear(q.Slope); p.Kinks != nil {
		p.kinks.Slopes, p.kinks.R = &e.Slopes, append(p.kinks.R[:0], r...)
		e.Slopes.AddRows(p.kinks.R, -1, at)
	} else {
		for i, slope := range p.slope {
			p.row[i] = slope + p.bend[i]*(r[i]-e.R[i])
		}
		e.Slopes.MulVec(q.Slope, p.row)
	}
	q.Hessian.AddRows(q.Slope, -1, at)
	gain = p.Planner.Propose(u, radius) - p.Planner.Predict(at)
	if p.Kinks != nil {
		copy(p.slope, p.kinks.Signs)
	}
	q.Hessian.AddDiagonal(-damping)
	return gain
}

// addSquares adds the weighted products of the slopes to the lower triangle of h.
func (p *Planner) addSquares(h *dense.Matrix, e *Expansion, weights []float64) {
	for j := range h.Rows {
		floats.MulTo(p.row, e.Slopes.Row(j), weights)
		e.Slopes.MulVec(h.Row(j)[:j+1], p.row)
	}
}

// Predict returns the fall in merit that the models give for the step u.
func (p *Planner) Predict(u []float64) float64 {
	s := p.models
	if s.stale {
		s.Fit()
	}
	return p.fall(u, s.loss.Cost(s.centre.R))
}

func (p *Planner) fall(u []float64, cost float64) float64 {
	s := p.models
	if dense.MaxAbs(u) == 0 {
		return 0
	}
	s.Predict(p.r, u)
	to := eval.Point{F: s.loss.Cost(p.r)}
	for j, c := range s.frame.At.C {
		to.C = append(to.C, c+s.Of[1+j].Change(u))
	}
	if !dense.Finite(to.F) {
		return math.Inf(-1)
	}
	return s.merit.Fall(eval.Point{F: cost, C: s.frame.At.C}, to)
}

// Bend returns the size of the curvature that the last step was planned with.
func (p *Planner) Bend() float64 { return p.bent }

// LagrangianChange returns the change from the centre to q of the function that has kinks only where a residual or
// a constraint has them.
func (p *Planner) LagrangianChange(q eval.Point) float64 {
	if at := p.models.frame.At; p.Kinks != nil && !q.Failed() {
		q.F = at.F + dense.Dot(p.slope, floats.SubTo(p.r, q.R, at.R))
	}
	return p.Planner.LagrangianChange(q)
}

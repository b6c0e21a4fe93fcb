package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/model"
)

const (
	scaleRate     = 0.1    // the scales follow the gradients slowly, or the merit would change under the steps
	penaltyMargin = 1.5    // the penalty aims at this many times what it must exceed,
	penaltyFall   = 0.5    // and falls by this factor while it is far above that
	keepGain      = 0.3    // the share of a fall in the penalty term that f may not take back
	mostLowerings = 30     // by the gradient steps, so that their merit is fixed in the end
	leastPenalty  = 1e-100 // for a constant objective
)

// rescaleConstraints lets the scale of each constraint follow the length of its gradient, in the starting widths.
func (s *search) rescaleConstraints() {
	slope := func(q *model.Quadratic) float64 {
		s.metric.inverse.MulTransVec(s.y, q.Slope)
		floats.Mul(s.y, s.widths)
		return dense.Norm(s.y)
	}
	m := &s.merit
	for j, old := range m.scales {
		switch length := slope(&s.models[1+j]); {
		case !(length > 0 && dense.Finite(length)):
		case old == 0:
			m.scales[j] = length
		default:
			m.scales[j] = old * math.Pow(length/old, scaleRate)
		}
	}
	if m.penalty == 0 && len(m.scales) > 0 {
		m.penalty = max(slope(&s.models[0]), leastPenalty)
	}
}

// adjustPenalty keeps the penalty above the multipliers, and high enough that the step u is predicted to gain.
func (s *search) adjustPenalty(u []float64) {
	m, p := &s.merit, &s.sub
	if len(s.at.C) == 0 {
		return
	}
	for j := range m.scales {
		m.scratch[j] = p.curves[j].multiplier
	}
	needed := m.weigh(m.scratch)
	if mended := m.infeasibility(s.at.C) - s.infeasibilityAt(u); mended > 0 {
		needed = max(needed, p.forecast.F/mended/(1-keepGain))
	}
	switch aim := penaltyMargin * needed; {
	case !dense.Finite(aim):
	case m.penalty < 0.75*aim:
		m.penalty = aim
	case m.penalty > 4*aim && aim > 0:
		m.penalty *= penaltyFall
	}
}

// startPenalty sets the scales and the penalty that no model has set, from the slopes of f and the constraints in the
// metric. It returns about the slope of the merit.
func (s *search) startPenalty(slopes *dense.Matrix) float64 {
	m, steepest := &s.merit, dense.Norm(slopes.Row(0))
	if m.penalty == 0 {
		m.penalty = max(steepest, leastPenalty)
	}
	for j := range m.scales {
		slope := dense.Norm(slopes.Row(1 + j))
		if m.scales[j] == 0 {
			m.scales[j] = slope
		}
		if m.excess(j, s.at.C[j]) > 0 && m.scales[j] > 0 {
			steepest = max(steepest, m.penalty*slope/m.scales[j])
		}
	}
	return steepest
}

// retunePenalty is adjustPenalty for the gradient steps, and reports whether it changed the penalty. Their multipliers
// cannot exceed it, so when they come close it may be too low to hold the constraints.
func (s *search) retunePenalty(multipliers []float64, variation float64) bool {
	const near, far, hopeless = 0.9, 0.2, 1e6
	m := &s.merit
	switch needed := m.weigh(multipliers); {
	case needed > near*m.penalty && m.penalty < hopeless*variation/s.size():
		m.penalty /= penaltyFall
	case needed < far*m.penalty && needed > 0 && m.lowerings < mostLowerings:
		m.penalty *= penaltyFall
		m.lowerings++
	default:
		return false
	}
	return true
}

package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// merit ranks points by f + penalty |violations / scales|, an exact penalty function. Without nonlinear constraints
// it is f.
type merit struct {
	eval.Limits
	penalty   float64
	scales    []float64 // of each constraint, so that its units do not matter
	lowerings int       // of the penalty, by the gradient steps
	scratch   []float64
}

func (m *merit) init(limits eval.Limits) {
	m.Limits = limits
	m.scales, m.scratch = make([]float64, len(limits.Lower)), make([]float64, len(limits.Lower))
}

func (m *merit) excess(j int, c float64) float64 { return max(0, m.Lower[j]-c, c-m.Upper[j]) }

// infeasibility returns the length of the scaled violations.
func (m *merit) infeasibility(c []float64) float64 {
	for j, cj := range c {
		m.scratch[j] = 0
		if m.scales[j] > 0 {
			m.scratch[j] = m.excess(j, cj) / m.scales[j]
		}
	}
	return dense.Norm(m.scratch)
}

// fall returns the merit of from less that of to, with no loss to rounding where f is large.
func (m *merit) fall(from, to eval.Point) float64 {
	switch {
	case failed(to):
		return math.Inf(-1)
	case len(to.C) == 0:
		return from.F - to.F
	}
	return from.F - to.F + m.penalty*(m.infeasibility(from.C)-m.infeasibility(to.C))
}

// weigh returns the least penalty that holds the constraints against the given multipliers.
func (m *merit) weigh(multipliers []float64) float64 {
	return dense.Norm(floats.MulTo(m.scratch, multipliers, m.scales))
}

// support sets dst to the gradient of the penalty term with respect to c.
func (m *merit) support(dst, c []float64) {
	size := m.infeasibility(c)
	for j, share := range m.scratch {
		if dst[j] = 0; share > 0 {
			dst[j] = math.Copysign(m.penalty*share/size/m.scales[j], c[j]-m.Lower[j])
		}
	}
}

// near reports whether constraint j, at the value c, is violated or within reach of a limit.
func (m *merit) near(j int, c, reach float64) bool {
	return c < m.Lower[j]+reach || c > m.Upper[j]-reach
}

package auto

import (
	"cmp"
	"slices"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

// pool holds the evaluations that may enter a model. It forgets the furthest, so that a step costs the same however
// long the run is.
type pool struct {
	y, values dense.Matrix // values holds f, then c
	u         dense.Matrix // the first entries as seen from the centre; look completes it
	distances []float64    // as of the last look
	order     []int        // nearest first, as of the last look
}

func (p *pool) reset(n, m int) {
	p.y.Reset(0, n)
	p.u.Reset(0, n)
	p.values.Reset(0, 1+m)
}

func (p *pool) add(e eval.Point) {
	p.y.Append(e.Y)
	row := p.values.Append(nil)
	row[0] = e.F
	copy(row[1:], e.C)
}

func (p *pool) holds(y []float64) bool {
	for i := range p.y.Rows {
		if slices.Equal(p.y.Row(i), y) {
			return true
		}
	}
	return false
}

// shift follows a move u of the centre.
func (p *pool) shift(u []float64) {
	for i := range p.u.Rows {
		dense.AddScaled(p.u.Row(i), -1, u)
	}
}

// measure brings the view from y and the distances up to date.
func (p *pool) measure(y []float64, m *metric) {
	for i := p.u.Rows; i < p.y.Rows; i++ {
		m.offset(p.u.Append(nil), y, p.y.Row(i))
	}
	p.distances = p.distances[:0]
	for i := range p.u.Rows {
		p.distances = append(p.distances, dense.Norm(p.u.Row(i)))
	}
}

// look views the pool afresh from y and sorts it. If it holds more than limit points, it first drops the furthest.
func (p *pool) look(y []float64, m *metric, limit int) {
	p.u.Truncate(0)
	p.measure(y, m)
	p.sort()
	if p.y.Rows <= limit {
		return
	}
	kept := p.order[:limit*3/4]
	slices.Sort(kept)
	p.keep(kept)
	p.measure(y, m)
	p.sort()
}

// keep drops all entries but the given ones, which are in ascending order.
func (p *pool) keep(kept []int) {
	for _, rows := range [...]*dense.Matrix{&p.y, &p.values} {
		for to, from := range kept {
			copy(rows.Row(to), rows.Row(from))
		}
		rows.Truncate(len(kept))
	}
	p.u.Truncate(0)
}

func (p *pool) sort() {
	p.order = p.order[:0]
	for i := range p.distances {
		p.order = append(p.order, i)
	}
	slices.SortFunc(p.order, func(i, j int) int {
		if order := cmp.Compare(p.distances[i], p.distances[j]); order != 0 {
			return order
		}
		return j - i
	})
}

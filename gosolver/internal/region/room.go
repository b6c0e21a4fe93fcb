package region

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/qp"
)

// farthestCenter is how many steps a centre may lie from its point. A narrow wedge needs many to make room for one.
const farthestCenter = 1e3

// Room finds space for small steps along the axes, as finite differences need. The zero value is ready for Survey.
type Room struct {
	region     *Region
	y, steps   []float64
	near       Faces
	inner      qp.Polyhedron // the centres that leave room, in units of the steps
	margins    []float64     // how far a whole step moves across each of its faces
	slacks     []float64
	probe, cut []float64
}

// Survey prepares for steps of the given lengths from the feasible point y. It keeps both slices.
func (m *Room) Survey(r *Region, y, steps []float64) {
	m.region, m.y, m.steps = r, y, steps
	m.probe, m.cut = append(m.probe[:0], y...), dense.Zeros(m.cut, len(y))
	if !r.Box() {
		r.Near(&m.near, y, (farthestCenter+1)*dense.Norm(steps))
	}
}

// Fits reports whether the point stays feasible when t is added to its coordinate i. It is stricter on rows than
// Inside, whose mending would spoil a difference.
func (m *Room) Fits(i int, t float64) bool {
	r := m.region
	if to := m.y[i] + t; to < r.YLower[i] || to > r.YUpper[i] {
		return false
	}
	for k, slack := range m.near.Slacks {
		if t*m.near.Normals.Row(k)[i] > slack+sameTol*math.Abs(t) {
			return false
		}
	}
	return len(r.Sets) == 0 || m.inside(m.y, i, t)
}

func (m *Room) inside(y []float64, i int, t float64) bool {
	copy(m.probe, y)
	m.probe[i] += t
	return m.region.Inside(m.probe)
}

// Center sets dst to a point close by from which a share of the step fits both ways along each of the given axes, and
// returns that share: 1 at a vertex or on a curved boundary, less in a strip thinner than a step, 0 if none is found.
func (m *Room) Center(dst []float64, axes []int) float64 {
	const rounds, leastShare = 40, 1e-7
	m.inner.Reset(len(dst))
	m.inner.Tick, m.margins, m.slacks = m.region.tick, m.margins[:0], m.slacks[:0]
	for k, slack := range m.near.Slacks {
		m.add(m.near.Normals.Row(k), slack, axes)
	}
	share := 1.0
	for round := 0; round < rounds && share >= leastShare; round++ {
		floats.AddScaledTo(m.inner.B, m.slacks, -share, m.margins)
		clear(m.cut)
		if m.inner.Nearest(dst, m.cut) != qp.Solved || dense.Norm(dst) > farthestCenter {
			share /= 8
			continue
		}
		floats.Mul(dst, m.steps)
		if floats.Add(dst, m.y); m.clearsSets(dst, axes, share) {
			return share
		}
	}
	return 0
}

func (m *Room) add(normal []float64, slack float64, axes []int) {
	const spare = 1.25 // so that a few cuts stand in for a curved boundary
	row := m.inner.Add(normal, 0)
	floats.Mul(row, m.steps)
	length, margin := dense.Normalize(row), 0.0
	for _, i := range axes {
		margin = max(margin, math.Abs(row[i]))
	}
	m.slacks, m.margins = append(m.slacks, slack/length), append(m.margins, spare*margin)
}

// clearsSets reports whether the steps from center stay in the convex sets, and adds a face for each that does not.
func (m *Room) clearsSets(center []float64, axes []int, share float64) bool {
	r, cleared := m.region, true
	for k := 0; k < 2*len(axes) && len(r.Sets) > 0; k++ {
		if i := axes[k/2]; m.inside(center, i, float64(1-k%2*2)*share*m.steps[i]) {
			continue
		}
		cleared = false
		for set := range r.Sets {
			if slack, ok := r.Cut(m.cut, set, m.probe); ok && slack < 0 {
				for i, normal := range m.cut {
					slack += normal * (m.probe[i] - m.y[i])
				}
				m.add(m.cut, slack, axes)
			}
		}
	}
	return cleared
}

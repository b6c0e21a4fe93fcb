// Package jacobian finds the derivatives of a fit's residuals: by differences that size themselves to the curvature and
// the noise, or from the points that a run has.
package jacobian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/region"
)

// Step names the evaluations of differences in the history.
const Step = "jacobian"

const (
	exactStep = 1e-5 // of a variable's size, for the first difference
	longest   = 0.3
	tries     = 10
	lost      = 1e-15 // of the residuals' length, to rounding
)

// Meter takes differences around one point.
type Meter struct {
	Evaluate func([]eval.Request)
	Region   *region.Region
	At       eval.Point
	Noise    func(length float64) float64 // the length of the noise in residuals of the given length; only for Wide

	spot, far []float64
}

// Line is what differences along one move found.
type Line struct {
	Move   []float64
	Change []float64 // of the residuals and the constraints over the move, by their derivatives; nil if none was found
	Bend   float64   // the length of the residuals' second difference, or of their rounding
	Slope  float64   // that of their change

	ends [2]float64 // the multiples of the move at which to evaluate
	side float64    // 1 or -1 if only that side has values
	blur float64    // the length of the noise at its points
}

// gain returns the noise in the change, for noise of length 1 at each point.
func (l *Line) gain() float64 {
	if l.ends[0] == -l.ends[1] {
		return math.Sqrt(0.5)
	}
	return math.Sqrt(6.5)
}

// Share returns how much the line bends for its slope: +Inf if it has none.
func (l *Line) Share() float64 {
	if l.Change == nil || l.Slope == 0 {
		return math.Inf(1)
	}
	return l.Bend / l.Slope
}

// Blocked reports whether evaluations failed on one side of the line, or on both.
func (l *Line) Blocked() bool { return l.side != 0 || l.Change == nil }

// Axes measures along a basis of feasible moves, which are the axes unless constraints are in the way. Coordinate i has
// about the size sizes[i].
func (m *Meter) Axes(sizes []float64) []Line {
	lines := make([]Line, len(sizes))
	for i, move := range m.basis(sizes, exactStep) {
		lines[i].Move = move
	}
	m.size(lines, longest/exactStep)
	return lines
}

// basis returns feasible moves of the given share of the sizes.
func (m *Meter) basis(sizes []float64, share float64) [][]float64 {
	n := len(sizes)
	var taken dense.Matrix // an orthonormal basis of the moves so far, in units of the sizes
	taken.Resize(n, n).Truncate(0)
	moves, unit := make([][]float64, n), make([]float64, n)
	for i := range moves {
		move := freshAxis(&taken)
		floats.Mul(move, sizes)
		floats.Scale(share, move)
		moves[i] = m.admit(move, sizes)
		floats.DivTo(unit, moves[i], sizes)
		taken.Orthogonalize(unit, nil)
		dense.Normalize(unit)
		taken.Append(unit)
	}
	return moves
}

// freshAxis returns the unit vector orthogonal to the rows that is closest to an axis.
func freshAxis(rows *dense.Matrix) []float64 {
	covered := make([]float64, rows.Cols)
	for k, v := range rows.Data {
		covered[k%rows.Cols] += v * v
	}
	axis := make([]float64, rows.Cols)
	axis[floats.MinIdx(covered)] = 1
	rows.Orthogonalize(axis, nil)
	dense.Normalize(axis)
	return axis
}

// admit returns the move if there is room for it on some side, else the feasible move that goes furthest along it.
func (m *Meter) admit(move, sizes []float64) []float64 {
	best, most := move, 0.0
	for _, sign := range [...]float64{2, -2} {
		to := m.along(move, sign)
		if m.Region.Inside(to) {
			return move
		}
		if !m.Region.Restore(to) {
			continue
		}
		floats.Sub(to, m.At.Y)
		floats.Scale(0.25, to)
		reach := 0.0
		for i, size := range sizes {
			reach += sign * to[i] / size * move[i] / size
		}
		if reach > most {
			best, most = to, reach
		}
	}
	return best
}

func (m *Meter) along(move []float64, multiple float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(move)), m.At.Y, multiple, move)
}

// glance is along for a point that is done with before the next glance.
func (m *Meter) glance(move []float64, multiple float64) []float64 {
	m.spot = dense.Zeros(m.spot, len(move))
	return floats.AddScaledTo(m.spot, m.At.Y, multiple, move)
}

// size measures each line at one size after another, for as long as its second difference falls in proportion.
// No move grows beyond most times its first size.
func (m *Meter) size(lines []Line, most float64) {
	searches, open := make([]search, len(lines)), make([]*Line, len(lines))
	for i := range lines {
		searches[i] = search{best: &lines[i], trial: lines[i], times: 1, most: most}
		open[i] = &searches[i].trial
	}
	for try := 0; try < tries && len(open) > 0; try++ {
		m.measure(open)
		open = open[:0]
		for i := range searches {
			if s := &searches[i]; !s.done {
				if s.done = !s.next(dense.Norm(m.At.R)); !s.done {
					open = append(open, &s.trial)
				}
			}
		}
	}
}

// Along returns the difference along one move, of just that size if there is room.
func (m *Meter) Along(move []float64, times float64) Line {
	l := Line{Move: floats.ScaleTo(make([]float64, len(move)), times, move)}
	m.measure([]*Line{&l})
	return l
}

// measure evaluates two points on each of the lines.
func (m *Meter) measure(lines []*Line) {
	if len(lines) == 0 {
		return
	}
	requests := make([]eval.Request, 0, 2*len(lines))
	for _, l := range lines {
		m.place(l)
		for _, end := range l.ends {
			requests = append(requests, eval.Request{Y: m.along(l.Move, end), Step: Step})
		}
	}
	m.Evaluate(requests)
	for k, l := range lines {
		m.derive(l, &requests[2*k], &requests[2*k+1])
	}
}

// place chooses a central difference if it can, else one to the side with more room, shortened to fit.
func (m *Meter) place(l *Line) {
	reach := func(sign float64) float64 {
		const least = 1e-6
		for times := 2.0; times > least && sign != -l.side; times /= 2 {
			if m.Region.Inside(m.glance(l.Move, sign*times)) {
				return times
			}
		}
		return 0
	}
	ahead, behind := reach(1), reach(-1)
	l.ends = [2]float64{1, -1}
	move := slices.Clone(l.Move)
	if min(ahead, behind) < 1 && max(ahead, behind) > 0 {
		sign := math.Copysign(1, ahead-behind)
		l.ends = [2]float64{sign, 2 * sign}
		floats.Scale(max(ahead, behind)/2, move)
	}
	// The move that rounding lets the point make, which matters for a variable far from zero.
	made := m.glance(move, 1)
	if floats.Sub(made, m.At.Y); dense.MaxAbs(made) > 0 {
		copy(move, made)
	}
	l.Move = move
}

// derive fits a parabola through the centre and the two answers.
func (m *Meter) derive(l *Line, a, b *eval.Request) {
	central := l.ends[0] == -l.ends[1]
	if l.Change, l.Slope = nil, 0; a.R == nil || b.R == nil {
		if l.side = 0; central && a.R != nil {
			l.side = 1
		} else if central && b.R != nil {
			l.side = -1
		}
		return
	}
	m.far = append(append(m.far[:0], b.R...), b.C...)
	near, far, count := slices.Concat(a.R, a.C), m.far, len(m.At.R)
	for _, end := range [...][]float64{near, far} {
		floats.Sub(end[:count], m.At.R)
		floats.Sub(end[count:], m.At.C)
	}
	for i, p := range near {
		if q := far[i]; central {
			near[i], far[i] = (p-q)/2, p+q
		} else {
			near[i], far[i] = (4*p-q)/2*l.ends[0], q-2*p
		}
	}
	l.Change, l.Slope, l.Bend = near, dense.Norm(near[:count]), dense.Norm(far[:count])+lost*dense.Norm(m.At.R)
	if m.Noise != nil {
		l.blur = m.Noise(max(dense.Norm(a.R), dense.Norm(b.R))) + lost*dense.Norm(m.At.R)
	}
}

// Gather returns the lines as a linearization, or nil if one has no values.
func (m *Meter) Gather(lines []Line) *eval.Linearization {
	l := &eval.Linearization{At: m.At.Clone()}
	l.Moves.Resize(len(lines), len(lines)).Truncate(0)
	l.Errors = make([]float64, 0, len(lines))
	l.Changes.Reset(0, len(m.At.R)+len(m.At.C))
	l.Changes.Data = slices.Grow(l.Changes.Data, len(lines)*l.Changes.Cols)
	for _, line := range lines {
		if line.Change == nil {
			return nil
		}
		l.Moves.Append(line.Move)
		l.Changes.Append(line.Change)
		l.Errors = append(l.Errors, line.Bend/2)
	}
	return l
}

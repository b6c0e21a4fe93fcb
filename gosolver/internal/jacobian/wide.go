package jacobian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
)

const (
	noisyStep = 0.03 // of a variable's size, for the first difference
	showing   = 2.0  // times its error: a smaller change may be none
	mostRungs = 14
	mostReach = 1e3 // times its own length, for which a difference is thought to hold

	// A move that shows nothing but noise grows up to this many times along an axis, which may be in any unit,
	// and in each pass along a combination of them.
	axisGrowth, mixedGrowth = 1e15, 1e3
	mostPasses              = 4
)

// Wide is a Jacobian under noise, from moves that are as long as the curvature allows, or as the noise demands.
type Wide struct {
	*eval.Linearization
	Reach []float64 // for each move, the multiple of it at which the residuals bend noticeably
	Idle  []bool    // for each of the first moves, which are the axes unless constraints are in the way: it showed nothing
}

// Wide measures along the axes, where coordinate i has about the size sizes[i], and then along the principal directions
// that those leave in doubt. It returns nil if some direction has no values.
func (m *Meter) Wide(sizes []float64) *Wide {
	var ladders []*ladder
	for _, move := range m.basis(sizes, noisyStep) {
		// A move beyond a variable's size goes away from 0, since many models do not exist for the other sign.
		if dense.Dot(move, m.At.Y) < 0 {
			floats.Scale(-1, move)
		}
		ladders = append(ladders, &ladder{move: move, most: axisGrowth, outward: 1 / noisyStep, axis: true})
	}
	w := &Wide{Linearization: &eval.Linearization{At: m.At.Clone()}}
	w.Moves.Reset(0, len(sizes))
	w.Changes.Reset(0, len(m.At.R)+len(m.At.C))
	cramped := false
	for _, r := range m.climb(ladders) {
		if r.Change == nil {
			return nil
		}
		cramped = cramped || r.side == 0 && r.ends[0] != -r.ends[1]
		w.Moves.Append(r.Move)
		w.Changes.Append(r.Change)
		w.Errors, w.Reach = append(w.Errors, r.bound()), append(w.Reach, r.reach())
		w.Idle = append(w.Idle, !w.Shows(len(w.Idle)))
	}
	for pass := 0; pass < mostPasses && m.widen(w); pass++ {
	}
	w.Wide, w.Cramped = true, cramped
	return w
}

// Shows reports whether move k changes the residuals by more than its error.
func (w *Wide) Shows(k int) bool {
	return dense.Norm(w.Changes.Row(k)[:len(w.At.R)]) > showing*w.Errors[k]
}

// Lacking reports whether constraints may have kept the differences from seeing some direction.
func (w *Wide) Lacking() bool { return w.Cramped && !w.Complete() }

// Complete reports whether all moves show.
func (w *Wide) Complete() bool {
	for k := range w.Reach {
		if !w.Shows(k) {
			return false
		}
	}
	return true
}

// reach returns the multiple of the move at which the line bends noticeably.
func (r *rung) reach() float64 {
	const noticeable = 0.3
	if r.share() > unseeing {
		return 1
	}
	return max(1, min(mostReach, noticeable*r.Slope/r.Bend))
}

// widen turns w to its principal directions, and measures those again that are in doubt. It reports whether another
// pass may gain more.
func (m *Meter) widen(w *Wide) (again bool) {
	const inDoubt, progress = 3 * sharpEnough, 2
	turned, lengths, mix := principal(w.Linearization)
	reaches := make([]float64, len(lengths))
	var ladders []*ladder
	var rows []int
	var stronger [][]float64
	for k, length := range lengths {
		parts := floats.DivTo(make([]float64, len(lengths)), mix.Row(k), w.Reach)
		reaches[k] = 1 / dense.Norm(parts)
		for j, share := range mix.Row(k) {
			parts[j] = share * dense.Norm(w.Changes.Row(j)[:len(m.At.R)])
		}
		// A direction along which the last moves do not cancel has had its chance.
		if length < 0.5*dense.Norm(parts) && turned.Errors[k] > inDoubt*length && k < len(m.At.R) {
			first := min(closest*closest, max(closest, reaches[k]))
			ladders, rows = append(ladders, &ladder{most: mixedGrowth, stronger: slices.Clip(stronger),
				move: floats.ScaleTo(make([]float64, len(lengths)), first, turned.Moves.Row(k))}), append(rows, k)
		} else if turned.Errors[k] <= inDoubt*length {
			stronger = append(stronger, turned.Changes.Row(k)[:len(m.At.R)])
		}
	}
	w.Linearization, w.Reach = turned, reaches
	for i, r := range m.climb(ladders) {
		k := rows[i]
		if r.Change == nil || lengths[k] > showing*w.Errors[k] && ladders[i].overshoots(&r, lengths[k], w.Errors[k]) {
			continue
		}
		if sharper := w.Errors[k] / dense.Norm(w.Moves.Row(k)) / (r.bound() / dense.Norm(r.Move)); sharper > 1 {
			copy(w.Moves.Row(k), r.Move)
			copy(w.Changes.Row(k), r.Change)
			w.Errors[k], w.Reach[k], again = r.bound(), r.reach(), again || sharper > progress && r.share() < unseeing
		}
	}
	return again
}

// climb sizes the ladders side by side, and returns the best rung of each.
func (m *Meter) climb(ladders []*ladder) (best []rung) {
	open, lines := slices.Clone(ladders), make([]*Line, 0, len(ladders))
	for _, l := range open {
		l.safe = l.most * min(m.Region.SignShare(m.At.Y, l.line(l.most).Move),
			m.Region.SignShare(m.At.Y, l.line(-l.most).Move))
		line := l.line(min(1, max(l.safe, 1/closest/closest)))
		lines = append(lines, &line)
	}
	for range mostRungs {
		m.measure(lines)
		// A failure on one side may be a scattered crash, or a wall.
		m.measure(slices.DeleteFunc(slices.Clone(lines), func(l *Line) bool { return l.Change != nil || l.side == 0 }))
		still := 0
		for k, l := range open {
			tried := len(l.rungs)
			l.add(*lines[k], len(m.At.R))
			// Constraints or rounding may have turned the size into one that was tried before.
			sizes := slices.CompactFunc(slices.Clone(l.rungs), func(a, b rung) bool { return a.times == b.times })
			if times := l.next(); times > 0 && len(sizes) > tried {
				*lines[still], open[still] = l.line(times), l
				still++
			}
		}
		open, lines = open[:still], lines[:still]
	}
	for _, l := range ladders {
		r := l.rungs[l.best()]
		if r.share() > 1/showing && !slices.ContainsFunc(l.rungs, func(r rung) bool { return r.tooLong() }) {
			r = l.rungs[0] // nothing shows at any size, and the longest would only lend its scale to others
		}
		best = append(best, r)
	}
	m.repeat(ladders, best)
	return best
}

// repeat averages more differences into the rungs that noise leaves faint, and that curvature keeps from growing.
func (m *Meter) repeat(ladders []*ladder, best []rung) {
	const faint, mostRepeats, apart = 0.1, 15, 0.013 // the sizes differ, for noise that is the same at the same point
	var lines []*Line
	var owners []int
	for k, r := range best {
		if l := ladders[k]; r.curve > 2*r.noise || r.Slope == 0 || r.share() > 1 && !l.rungs[len(l.rungs)-1].tooLong() {
			continue
		}
		for i := 1.0; i <= min(mostRepeats, math.Pow(r.share()/faint, 2)-1); i++ {
			move := floats.ScaleTo(make([]float64, len(r.Move)), 1-apart*i, r.Move)
			lines, owners = append(lines, &Line{Move: move, side: r.side}), append(owners, k)
		}
	}
	m.measure(lines)
	counts := make([]float64, len(best))
	for i, line := range lines {
		if r, count := &best[owners[i]], &counts[owners[i]]; line.Change != nil {
			*count++
			floats.Scale(*count/(*count+1), r.Change)
			dense.AddScaled(r.Change, dense.Dot(r.Move, r.Move)/dense.Dot(r.Move, line.Move)/(*count+1), line.Change)
			r.noise *= math.Sqrt(*count / (*count + 1))
		}
	}
}

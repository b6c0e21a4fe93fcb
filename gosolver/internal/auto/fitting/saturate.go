package fitting

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
)

// mayBePlace reports whether a start may be a place far from zero, such as a date or a wavelength, whose size says
// nothing of the scale on which it acts: it is large, or was typed with several digits.
func mayBePlace(y float64) bool {
	const large, few, computed = 100, 2, 12
	rounded := func(digits int) bool {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(y, 'e', digits-1, 64), 64)
		return adjacent(y, short)
	}
	return math.Abs(y) >= large || !rounded(few) && (math.Abs(y) >= 10 || rounded(computed))
}

// findSaturated cuts the axes along which a tenth of the probe changes the residuals by far more than a tenth as much.
// That costs evaluations, which only a variable that may be a place is worth.
func (p Parts) findSaturated(open []*axis, changes []float64) {
	const tenth, most, finest, beside = 0.1, 0.4, 1e-11, 1e-14
	f := p.Frame
	suspects := slices.DeleteFunc(slices.Clone(open), func(a *axis) bool {
		y, change := f.At.Y[a.i], changes[a.i]
		return !mayBePlace(y) || f.Widths[a.i] < finest*math.Abs(y) || change == 0 || change > explosion*dense.Norm(f.At.R)
	})
	if len(suspects) == 0 || len(suspects) > 1 && p.straightTogether(suspects, changes, tenth, most-tenth) {
		return
	}
	u, expected := make([]float64, f.N), make([]float64, len(f.At.R))
	p.Group.Begin(f.At.Y)
	for _, a := range suspects {
		p.Rows.AxisMove(u, a.i, tenth*a.length)
		p.Group.Ask("probe", u)
	}
	p.Group.Sample()
	for k, a := range suspects {
		near := p.Group.Answer(k)
		dense.AddScaled(floats.ScaleTo(expected, 1-tenth, f.At.R), tenth, a.r)
		switch change := p.change(near); {
		case math.IsInf(change, 1) || change < tenth*changes[a.i]:
		case change > most*changes[a.i]:
			a.cut = tenth * tenth
		case floats.Distance(near.R, expected, 2) > most*change:
			a.cut = tenth
		}
	}
	// Noise changes the residuals at any distance too. One step along all the axes shows it.
	if suspects = slices.DeleteFunc(suspects, func(a *axis) bool { return a.cut == 0 }); len(suspects) == 0 {
		return
	}
	clear(u)
	for _, a := range suspects {
		u[a.i] = math.Copysign(beside*f.At.Y[a.i]/f.Widths[a.i], a.length)
	}
	if noise := p.change(p.Group.Peek("probe", f.At.Y, u)); !math.IsInf(noise, 1) {
		for _, a := range suspects {
			if 3*noise > changes[a.i]*min(1, tenth*tenth/a.cut) {
				a.cut = 0
			}
		}
	}
}

// straightTogether takes a share of all the probes in one move, and reports whether the residuals there are those of a
// straight line, to within a share of the least change. So one evaluation clears most starts.
func (p Parts) straightTogether(axes []*axis, changes []float64, share, within float64) bool {
	f := p.Frame
	u, sum, expected, least := make([]float64, f.N), make([]float64, f.N), slices.Clone(f.At.R), math.Inf(1)
	for _, a := range axes {
		p.Rows.AxisMove(u, a.i, a.length)
		dense.AddScaled(sum, share, u)
		dense.AddScaled(expected, share, a.r)
		dense.AddScaled(expected, -share, f.At.R)
		least = min(least, changes[a.i])
	}
	end := p.Group.Try("probe", sum)
	return !end.Failed() && floats.Distance(end.R, expected, 2) < within*least
}

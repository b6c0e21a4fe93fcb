package survey

import (
	"cmp"
	"math"
	"slices"

	"gosolver/gosolver/internal/eval"
)

// Unmask deals with a start at which some variables hide others, as an amplitude of 0 hides the place and the width of
// its peak. The probes have then sized those by nothing. It puts together the probes that gained, and returns that
// point, and whether a hidden variable has an effect there, so that the run should start from it.
func (p *Prober) Unmask(probes []eval.Point) (lifted eval.Point, found bool) {
	f := p.Frame
	if len(p.unsized) == 0 || len(f.At.C) > 0 || !f.Region.Box() { // beside a row, an axis may merely have no room
		return lifted, false
	}
	y := gains(f.At, probes)
	if slices.Equal(y, f.Origin) {
		return lifted, false
	}
	u := make([]float64, f.N)
	if lifted = p.Group.Peek("probe", y, u).Clone(); lifted.Failed() {
		return lifted, false
	}
	for _, i := range p.unsized {
		u[i] = math.Copysign(1, f.Region.YUpper[i]-y[i]-f.Widths[i])
	}
	return lifted, p.Group.Peek("probe", y, u).F != lifted.F
}

// gains returns the lowest point, in which each coordinate that is 0 has its value at the lowest probe that gained by
// moving it.
func gains(centre eval.Point, probes []eval.Point) []float64 {
	better := slices.DeleteFunc(slices.Clone(probes), func(p eval.Point) bool { return !(p.F < centre.F) })
	slices.SortStableFunc(better, func(a, b eval.Point) int { return cmp.Compare(a.F, b.F) })
	y := slices.Clone(append(better, centre)[0].Y)
	for _, p := range better {
		for i := range y {
			y[i] = cmp.Or(y[i], p.Y[i])
		}
	}
	return y
}

package auto

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/skirt"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// maxSkirted is the most variables in which walls are learned one by one. An answer teaches only one bit of them.
const maxSkirted = 30

// skirtWalls lets the step for simulators go first, if the first points show one. It returns the search that goes on
// from there, in which a violated flag is a failure, and about how much f varies over its probes.
func (s *search) skirtWalls(run *step.Run, variation float64) (*search, float64) {
	if !suitsSkirting(run, s.frame) {
		return s, variation
	}
	known, flags := s.firstPoints(), skirt.NewFlags(run.Limits(), s.frame.N)
	for _, p := range known {
		flags.Observe(p.C)
	}
	if !flags.Evident() && s.models.Failures.Len() == 0 {
		return s, variation
	}
	widths, radius := s.rangeWidths()
	f := frame.New(run.Region, s.frame.At.Clone(), widths, run.Tick)
	skirting := skirt.New(run.Gate, f, run.Limits(), known, run.Rand, run.Iterate)
	widths = skirting.Run(radius)
	s = assemble(run, run.Gate, f.At, widths, run.Gate)
	skirting.Flags().Bar(s.group, f.At)
	s.prober.Given = true
	return s, s.begin(nil)
}

// suitsSkirting excludes equalities, which leave no room to keep clear of anything, and noise that is known.
func suitsSkirting(run *step.Run, f *frame.Frame) bool {
	limits := run.Limits()
	for j, lower := range limits.Lower {
		if limits.Upper[j]-lower <= limits.Tolerance {
			return false
		}
	}
	return len(f.At.C) > 0 && f.N <= maxSkirted && run.Heard == 0 && run.Options.FloatOr("noise", 0) <= 0
}

// firstPoints returns views of the points that the models hold.
func (s *search) firstPoints() (known []eval.Point) {
	good, failed := s.models.Points, s.models.Failures
	for i := range good.Len() {
		known = append(known, eval.Point{Y: good.Y.Row(i), F: good.F(i), C: good.Values.Row(i)[1:]})
	}
	for i := range failed.Len() {
		known = append(known, eval.Point{Y: failed.Y.Row(i), F: math.Inf(1)})
	}
	return known
}

// rangeWidths returns widths that follow the bounds, unless those are too far apart to mean anything, since walls
// cross the box whatever the size of the start. The radius keeps the volume of widths that were given.
func (s *search) rangeWidths() (widths []float64, radius float64) {
	const vast, ofRange = 1e4, 0.2
	f := s.frame
	widths, radius = slices.Clone(f.Widths), 1
	for i, width := range f.Widths {
		if room := f.Between(i); room < vast*width {
			widths[i] = ofRange * room
		}
		if s.prober.Given {
			radius *= math.Pow(width/widths[i], 1/float64(f.N))
		}
	}
	return widths, radius
}

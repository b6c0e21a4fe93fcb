package skirt

import (
	"math"

	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/eval"
)

// answers is what one constraint has said so far.
type answers struct {
	met, violated         int
	metAt, violatedAt     float64 // the first value of each kind
	metVary, violatedVary bool
}

// Flags finds the constraints that say whether they are met, but not by how much.
type Flags struct {
	limits eval.Limits
	least  int // equal answers that make a flag
	of     []answers
}

// NewFlags returns the flags of a problem in n variables, of which none is known yet.
func NewFlags(limits eval.Limits, n int) *Flags {
	return &Flags{limits: limits, least: n + 1, of: make([]answers, len(limits.Lower))}
}

func (f *Flags) excess(j int, c float64) float64 {
	return max(0, f.limits.Lower[j]-c-f.limits.Tolerance, c-f.limits.Upper[j]-f.limits.Tolerance)
}

// Observe takes in the constraints at a new point.
func (f *Flags) Observe(c []float64) {
	for j, value := range c {
		a := &f.of[j]
		count, first, vary := &a.met, &a.metAt, &a.metVary
		if f.excess(j, value) > 0 {
			count, first, vary = &a.violated, &a.violatedAt, &a.violatedVary
		}
		if *count++; *count == 1 {
			*first = value
		}
		*vary = *vary || value != *first
	}
}

// Is reports whether constraint j has only had two values, or only one wherever it was met.
func (f *Flags) Is(j int) bool {
	a := f.of[j]
	return !a.metVary && (a.met > f.least || !a.violatedVary && a.met+a.violated > f.least)
}

// Evident reports whether there is a flag that has had both its values, or only one that flags usually have. Another
// constant is more likely a constraint on variables that are held.
func (f *Flags) Evident() bool {
	usual := func(count int, value float64) bool { return count > 0 && (value == 0 || math.Abs(value) == 1) }
	for j, a := range f.of {
		if f.Is(j) && (a.met > 0 && a.violated > 0 || usual(a.met, a.metAt) || usual(a.violated, a.violatedAt)) {
			return true
		}
	}
	return false
}

// raised returns how many flags the constraints c violate.
func (f *Flags) raised(c []float64) (count int) {
	for j, value := range c {
		if f.Is(j) && f.excess(j, value) > 0 {
			count++
		}
	}
	return count
}

// Bar makes a point that violates a flag fail in the group, for steps that take all constraints for continuous. It does
// nothing if their start violates one.
func (f *Flags) Bar(group *sample.Group, start eval.Point) {
	if f.raised(start.C) > 0 {
		return
	}
	group.SetBar(func(c []float64) bool {
		f.Observe(c)
		return f.raised(c) > 0
	})
}

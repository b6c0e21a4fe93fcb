// Package noise estimates the level of noise from samples of it.
package noise

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

const memory = 30 // readings

// Level is the standard deviation of f, as a law of its value, and that of each constraint.
type Level struct {
	Declared    bool      // by the user, so it is not measured
	Rounded     bool      // the values come in steps
	Floor       float64   // noise so small that it is put down to rounding
	Constraints []float64 // the standard deviation of each

	law      law
	readings []reading
	absolute bool // a deviation has been as large as its value
	hushed   int  // the latest deviations that were far below the level
}

// New returns the level that the user has declared or, if that is negative, one that is 0 until samples are added.
func New(declared float64, constraints int) *Level {
	return &Level{Declared: declared >= 0, law: law{level: max(declared, 0)}, Constraints: make([]float64, constraints)}
}

// Found reports whether the objective or a constraint is noisy.
func (l *Level) Found() bool { return l.InObjective() || dense.MaxAbs(l.Constraints) > 0 }

// InObjective reports whether the objective is noisy.
func (l *Level) InObjective() bool { return l.law.level > 0 }

// Stepped reports whether values near f come in steps too coarse to be those of printed digits.
func (l *Level) Stepped(f float64) bool { return l.Rounded && l.At(f) > 1e-4*math.Abs(f) }

// At returns the standard deviation where the value is f.
func (l *Level) At(f float64) float64 { return l.law.at(f) }

// Add takes in a deviation seen at the value f, and chooses the likeliest law.
func (l *Level) Add(f, deviation float64) {
	const (
		whole = 0.9 // of its value: noise that large does not vanish with f
		hush  = 0.1 // of the level: after some deviations in a row below this, the earlier ones were of another place
		quiet = 4
	)
	l.absolute = l.absolute || !l.Rounded && deviation > whole*math.Abs(f)
	if l.hushed++; deviation >= hush*l.At(f) {
		l.hushed = 0
	}
	from := max(0, len(l.readings)-memory)
	if l.hushed == quiet {
		from, l.hushed = len(l.readings)+1-quiet, 0
	}
	l.readings = append(l.readings[from:], reading{max(math.Abs(f), deviation), deviation})
	l.law = likeliest(l.readings, !l.absolute)
}

// Set makes the level a constant that was found by other means.
func (l *Level) Set(deviation float64) { l.law = law{level: deviation} }

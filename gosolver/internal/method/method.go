// Package method holds the table of methods, and takes each from its start to a claim that survives the check.
package method

import (
	"math/rand/v2"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
	"gosolver/gosolver/internal/option"
	"gosolver/gosolver/internal/step"
)

// Method declares a method.
type Method struct {
	Name, Doc    string
	Takes        Constraints
	Asynchronous bool          // it takes that option
	Options      []option.Spec // its own, beside those that all methods share

	// solve goes on from a feasible point with a finite value, in at least one dimension. It returns on convergence,
	// with a sentence that gives the measured value and its threshold. The gate ends it in all other cases.
	solve func(run *step.Run, start eval.Point) string
	// adapts is set if solve sees kinks and noise by itself, and says in run.Slack how sure it is.
	adapts bool
	// search, if set, takes the place of solve for a method that makes whole runs of another.
	search func(run *step.Run) string
}

// Constraints says which kinds of constraint a method can keep.
type Constraints struct {
	Bounds, Linear, Convex, Nonlinear bool
	Discrete                          bool // whole, stepped and listed variables
}

// All lists the methods. The first is the default, and the C interface numbers them in this order.
var All = []Method{byDefault, fullLow, dspfd, nsqn, ddsSPG, globalSearch}

const onlyPoint = "The constraints leave 0 variables free, so there is only one point."

// Solve runs the method through the gate.
func (m Method) Solve(gate *eval.Gate, options option.Values) string {
	return m.solveAfter(nil, gate, options)
}

// solveAfter is Solve with a lesson from other runs, or nil. It counts only where all variables are plain.
func (m Method) solveAfter(lesson *step.Lesson, gate *eval.Gate, options option.Values) string {
	source := rand.NewPCG(uint64(options.Int("seed")), 0x676f736f6c766572)
	run := &step.Run{Gate: gate, Options: options, Rand: rand.New(source), Lesson: lesson}
	gate.Fitting().Audit()
	if m.Global() {
		return m.search(run)
	}
	if !gate.Variables().Plain() {
		return m.overKinds(run)
	}
	widths := run.Widths()
	message := m.fromStart(run)
	if _, found := gate.Best(); found && gate.Loss() != nil && gate.Region.Dim > 0 {
		gate.Fitting().Epilogue(func() { jacobian.Measure(gate, widths) })
	}
	return message
}

// fromStart runs the method on the gate's present region, in which all variables are plain.
func (m Method) fromStart(run *step.Run) string {
	start, found := begin(run)
	switch {
	case run.Region.Dim == 0:
		return onlyPoint
	case !found:
		return ""
	}
	return m.vouch(run, start)
}

// begin evaluates the start, and returns the point with a value from which to go on, if it finds one.
func begin(run *step.Run) (start eval.Point, found bool) {
	foreseeProbes(run)
	first := run.Start()
	start, found = run.Best()
	if run.Flight() != nil && !first.Failed() && len(run.Known()) == 0 {
		start = first
	}
	if run.Region.Dim > 0 && (!found || start.F >= penalty && onPlateau(run, start)) {
		return rescue(run, first)
	}
	return start, found
}

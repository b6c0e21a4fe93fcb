package gosolver

import (
	"math"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/loss"
)

// Point is a point that a session asks to have evaluated.
type Point struct {
	ID   int       // counts the run's points from 0, and is the same after a resume
	X    []float64 // the point, which is the caller's to keep
	Step string    // what asks for it
}

// Answer gives the values at a point that was asked for. X names that point, exactly; if X is nil, ID does.
type Answer struct {
	ID  int       // that of the Point
	X   []float64 // that of the Point, or nil
	Fun float64   // NaN or +Inf if the evaluation failed
	C   []float64 // the nonlinear constraints; may be nil if the evaluation failed
	R   []float64 // the residuals of a fit, in place of Fun; empty or not all finite if the evaluation failed
}

// match returns the point of the batch for each answer, and how many points would still wait.
func match(b *eval.Batch, answers []Answer) (indices []int, waiting int, err error) {
	length := 0
	var open []int
	for i := range b.Len() {
		if !b.Told(i) {
			open = append(open, i)
		}
	}
	for _, answer := range answers {
		k := slices.IndexFunc(open, func(i int) bool { return answer.names(b, i) })
		if k < 0 {
			return nil, 0, answer.unmatched(b)
		}
		if err := answer.check(b, length); err != nil {
			return nil, 0, err
		}
		length = max(length, len(answer.R))
		indices = append(indices, open[k])
		open = slices.Delete(open, k, k+1)
	}
	return indices, len(open), nil
}

// check refuses values that the batch would. Residuals must also have the given length, unless that is 0.
func (a Answer) check(b *eval.Batch, length int) error {
	if a.R == nil {
		return eval.CheckValues(b, a.Fun, a.C)
	}
	return eval.CheckResiduals(b, a.R, a.C, length)
}

// priced returns a copy of the answers to a fit in which Fun is the cost, and a failure has no residuals.
func priced(answers []Answer, of *loss.Loss) (_ []Answer, err error) {
	answers = slices.Clone(answers)
	for i := 0; of != nil && i < len(answers) && err == nil; i++ {
		if a := &answers[i]; a.R != nil {
			if a.Fun, err = of.Try(a.R); math.IsNaN(a.Fun) {
				a.R = nil
			}
		}
	}
	return answers, err
}

func (a Answer) names(b *eval.Batch, i int) bool {
	if a.X == nil {
		return a.ID == b.ID(i)
	}
	return slices.Equal(a.X, b.X(i))
}

// unmatched says why an answer fits no point that waits.
func (a Answer) unmatched(b *eval.Batch) error {
	const shown = 12 // coordinates in a message
	history := eval.Snapshot(b).History
	told := a.X == nil && a.ID >= 0 && a.ID < eval.Asked(b)
	for i := 0; !told && i < b.Len(); i++ {
		told = a.names(b, i)
	}
	for i := 0; !told && a.X != nil && i < history.Len(); i++ {
		told = slices.Equal(a.X, history.At(i).X)
	}
	switch x := a.X[:min(len(a.X), shown)]; {
	case a.X == nil && told:
		return invalid("the point with id %d was already told, and cannot be told twice", a.ID)
	case a.X == nil:
		return invalid("the id %d is unknown: no point with it was asked for", a.ID)
	case told:
		return invalid("the point %v was already told, and cannot be told twice", x)
	default:
		return invalid("the point %v is unknown: it was not asked for. Tell a point that was rounded by its id", x)
	}
}

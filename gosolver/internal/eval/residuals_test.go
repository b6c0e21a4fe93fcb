package eval

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"gosolver/gosolver/internal/loss"
	"gosolver/gosolver/internal/stop"
)

// fit returns a run whose m residuals are all x.
func fit(m func(x float64) int) Config {
	c := line()
	c.Loss = &loss.Loss{Name: loss.L1}
	c.Evaluate = func(b *Batch) (err error) {
		for i := 0; i < b.Len() && err == nil; i++ {
			x := b.X(i)[0]
			r := slices.Repeat([]float64{x}, m(x))
			if x > 50 {
				r = []float64{nan}
			}
			err = b.TellResiduals(i, r, nil)
		}
		return err
	}
	return c
}

func TestResidualsReachTheMethodTheHistoryAndTheResult(t *testing.T) {
	r, _ := script(fit(func(float64) int { return 2 }), func(g *Gate) {
		requests := []Request{{Y: []float64{60}}, {Y: []float64{-3}}, {Y: []float64{-3}}, {Y: []float64{4}}}
		for range 2 { // the second time from the history
			g.Evaluate(requests)
			if requests[0].R != nil || requests[2].F != 6 || !slices.Equal(requests[2].R, []float64{-3, -3}) {
				t.Error(requests)
			}
		}
	})
	if want(t, r, stop.Converged, 3, 6); !slices.Equal(r.Fit.R, []float64{-3, -3}) || r.History.At(2).R[1] != 4 ||
		r.NFail != 1 {
		t.Error(r)
	}
}

func TestAChangeOfLengthEndsTheRunAndKeepsTheBest(t *testing.T) {
	r, err := script(fit(func(x float64) int { return int(x) }), func(g *Gate) { ask(g, 2, 3) })
	if want(t, r, stop.Error, 1, 4); !errors.Is(err, stop.ErrInput) ||
		!strings.Contains(err.Error(), "3 residuals here, but there were 2") {
		t.Error(err)
	}
}

func TestAFitTakesNoValueAndNoOtherRunResiduals(t *testing.T) {
	values, residuals := line(), fit(func(float64) int { return 1 })
	values.Loss, residuals.Loss = residuals.Loss, nil
	for _, c := range []Config{values, residuals} {
		if r, err := script(c, func(g *Gate) { ask(g, 1) }); !errors.Is(err, stop.ErrInput) || r.NFev != 0 {
			t.Error(err)
		}
	}
	if CheckSize(MaxResiduals+1, 1) == nil || CheckSize(MaxResiduals, 11) == nil || CheckSize(200_000, 100) != nil {
		t.Error("the limits of size do not hold")
	}
}

func TestAnEpilogueMayRunOutOfBudget(t *testing.T) {
	c := line()
	c.MaxFev = 2
	r, _ := script(c, func(g *Gate) { g.Fitting().Epilogue(func() { ask(g, 3, 2, 1) }) })
	want(t, r, stop.Converged, 2, 2)
}

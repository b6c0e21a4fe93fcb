package journal

import (
	"errors"
	"slices"

	"gosolver/gosolver/internal/errorbar"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
)

// final lists the reasons that end a run for good. After any other, the same call with a higher limit may go on.
var final = []stop.Reason{stop.Converged, stop.Target, stop.Unbounded}

// End is what the result of a finished run says beyond its evaluations.
type End struct {
	Reason    string `json:"reason"`
	Message   string `json:"message"`
	NIt       int    `json:"nit"`
	Landscape string `json:"landscape,omitempty"`
	Noise     Number `json:"noise,omitempty"`
	Estimated bool   `json:"estimated,omitempty"`
	Projected bool   `json:"projected,omitempty"`
	Bars      *Bars  `json:"bars,omitempty"`

	Minima []minimum `json:"minima,omitempty"`
}

// Finish records the result of a run that has ended for good, if the file's last lines are that run's.
// bars is nil unless that is a fit.
func (j *Journal) Finish(setup *Setup, r eval.Result, bars func() errorbar.Bars) error {
	if !slices.Contains(final, r.Reason) || !j.begun && !j.continues(setup) {
		return nil
	}
	end := End{r.Reason.String(), r.Message, r.NIt, r.Landscape, Number(r.Noise), r.Estimated, r.Projected, nil,
		storeMinima(r.Minima)}
	best := eval.Record{X: r.X, Fun: r.Fun, C: r.C}
	if bars != nil {
		end.Bars, best.R = NewBars(bars()), r.Fit.R
	}
	return j.write(&line{End: &end, Best: encode(best)})
}

// Describe gives r the outcome.
func (e *End) Describe(r *eval.Result) {
	r.Reason, r.Message, r.NIt = e.reason(), e.Message, e.NIt
	r.Landscape, r.Noise, r.Estimated, r.Projected = e.Landscape, float64(e.Noise), e.Estimated, e.Projected
	r.Success, r.Minima = r.Reason.Status() == 0, storedMinima(e.Minima)
}

// reason returns Running for a name that is not final.
func (e *End) reason() stop.Reason {
	for _, reason := range final {
		if reason.String() == e.Reason {
			return reason
		}
	}
	return stop.Running
}

func (c *Contents) addEnd(l *line) error {
	if l.Best == nil || l.End.reason() == stop.Running {
		return errors.New("the end lacks best, or has a reason that is not final")
	}
	if l.End.Bars != nil && !l.End.Bars.fits(c.N) {
		return errors.New("the error bars are not n by n")
	}
	if err := c.checkMinima(l.End.Minima); err != nil {
		return err
	}
	c.End, c.answer = l.End, l.Best
	return c.check(*l.Best)
}

// Answer returns the point that the run reported if it has ended, and otherwise the best so far.
func (c *Contents) Answer() eval.Record {
	if c.End != nil {
		return c.answer.decode()
	}
	return c.Best
}

package gosolver

import (
	"fmt"
	"io"
	"time"
)

// display is the option disp: a progress callback that prints a line now and then, and a summary.
type display struct {
	out  io.Writer
	next func(Progress) error // the user's own callback, or nil

	shown   int // NFev at the last line
	shownAt time.Time
}

func (d *display) progress(p Progress) error {
	// A slow run gets a line for each iteration, and a fast one a few for each tenfold of evaluations.
	const growth, pause = 1.5, time.Second
	if float64(p.NFev) >= growth*float64(d.shown) || time.Since(d.shownAt) >= pause {
		d.shown, d.shownAt = p.NFev, time.Now()
		violation := ""
		if p.MaxCV > 0 {
			violation = fmt.Sprintf("  maxcv %.2g", p.MaxCV)
		}
		fmt.Fprintf(d.out, "nfev %6d  best %-14.8g  step %s%s\n", p.NFev, p.Fun, p.Step, violation)
	}
	if d.next == nil {
		return nil
	}
	return d.next(p)
}

func (d *display) summary(r Result) {
	fmt.Fprintf(d.out, "%s: %s\nbest %.8g after %d evaluations (%d failed) and %d iterations\n",
		r.Reason, r.Message, r.Fun, r.NFev, r.NFail, r.NIt)
	fmt.Fprintf(d.out, "time: %.3g s in the function, %.3g s in the solver\n",
		r.UserTime.Seconds(), r.SolverTime.Seconds())
	for _, warning := range r.Warnings {
		fmt.Fprintln(d.out, "warning:", warning)
	}
}

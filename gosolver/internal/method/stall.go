package method

import (
	"fmt"
	"math"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
	"gosolver/gosolver/internal/verify"
)

// stallInDoubt ends the run at a claim that the check has not refuted, but is in no position to bear out either.
// endedKinked says that the claim is that of the steps for kinks.
func stallInDoubt(run *step.Run, claim verify.Claim, found verify.Finding, endedKinked bool) {
	const runaway = 1e4
	if found.Wedged {
		run.Stall("f has kinks near x, and falls up to a wall of failures or a jump beside it. The steps cannot " +
			"follow both, so a lower point may lie along the wall. State the wall as a bound or a constraint.")
	}
	grown, vanished := 0, false
	for i, y := range claim.At.Y {
		switch start := math.Abs(claim.Start.Y[i]); {
		case start == 0: // which says nothing of its size
		case math.Abs(y) > runaway*max(start, claim.Widths[i]):
			grown++
		case math.Abs(y) < start/runaway:
			vanished = true
		}
	}
	// The large terms then cancel, so it was rounding that passed for a kink.
	if grown > 1 && vanished && endedKinked && !found.Kinked {
		run.Stall("%d variables have grown more than %.0f times, along a valley so narrow that rounding hides its "+
			"slope. The minimum may lie at infinity. Start elsewhere, as with other signs, or give bounds.", grown, runaway)
	}
}

// stallOnNoise ends the run if f is nothing but noise, or has noise that the method cannot or may not average.
func stallOnNoise(run *step.Run, claim verify.Claim, found verify.Finding, averages bool) {
	const shrunk = "The steps have shrunk because f is noisy, not because x is a minimum: f changes by %.3g " +
		"between points that differ only by rounding. "
	switch {
	case found.Noise > 0 && !averages:
		run.Stall(shrunk+"The method auto averages noise.", found.Noise)
	case found.Noise > 0 && (run.Heard > 0 || run.Options.FloatOr("noise", -1) >= 0):
		run.Stall(shrunk+"Give its standard deviation as the option noise.", found.Noise)
	case found.Blank && !run.Responds && claim.Noise > 0 && len(claim.At.C) == 0:
		run.Stall("f has changed by no more than its noise on any scale, so it seems to ignore its argument. " +
			"If it does not, start where it changes, or make it less noisy.")
	}
}

// remarkOnFlatness ends as stalled a run in which f never changed, unless it had a feasible point to find.
func remarkOnFlatness(run *step.Run, start eval.Point, flat int) string {
	const ignores = "f had the same value, %.6g, at every point, so it seems to ignore its argument."
	limits := run.Limits()
	switch {
	case run.Varied() && flat == 0:
		return ""
	case run.Varied():
		return fmt.Sprintf(" Near x, f is flat in %d of %d directions.", flat, len(start.Y))
	case !run.Region.Moved && limits.Violation(start.C) <= limits.Tolerance:
		run.Stall(ignores+" If it does not, start where it changes, or give initial_step.", start.F)
	}
	return " " + fmt.Sprintf(ignores, start.F)
}

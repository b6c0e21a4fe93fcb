package method

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/auto"
	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/jacobian"
	"gosolver/gosolver/internal/step"
	"gosolver/gosolver/internal/verify"
)

// mostRefutals is how often a paper's method may be proved wrong and go on. The default method learns from the check's
// scales, so it goes on for as long as it gains.
const mostRefutals = 3

// publishedXTol is the coarsest step at which one of the papers stops. A published method claims no more.
const publishedXTol = 1e-5

// vouch runs the method until a claim of its survives the check, and returns the claim's message. If the method can
// neither gain nor be believed, the run ends as stalled.
func (m Method) vouch(run *step.Run, start eval.Point) string {
	h := hearing{method: m, run: run, claim: verify.Claim{Start: start, Widths: run.Widths(),
		XTol: run.Options.FloatOr("xtol", 0)}}
	if run.Options.Bool("published") {
		h.claim.XTol = run.Options.FloatOr("xtol", publishedXTol)
	}
	for round, from := 0, start; ; round++ {
		run.Slack, run.Astray = math.Inf(1), 0
		message := m.solve(run, from)
		run.CheckBreakdown()
		h.claim.At, h.claim.Noise = run.Answer()
		at, limits := h.claim.At, run.Limits()
		if violation := limits.Violation(at.C); violation > limits.Tolerance {
			// Far from the constraints, the scales of the start say little. The gate will call the run infeasible.
			if !(violation < 0.9*limits.Violation(from.C)) {
				return message
			}
			from, run.Learned = at, h.widthsAt(at)
			continue
		}
		if run.Astray > 0 {
			h.comeBack()
			from = at
			continue
		}
		// The differences that end a fit are a check of this kind already.
		if l := run.Fitting().Linearization(); jacobian.Suits(l, at, h.claim.Noise) && l.Conclusive {
			return message
		}
		found := h.examine()
		run.Vouch(found.Tolerance)
		unconfirmed := h.unconfirmed(found, from, round)
		doubtful := m.adapts && (found.Noise > 0 || unconfirmed)
		switch {
		case !found.Refuted && !doubtful:
			stallInDoubt(run, h.claim, found, h.endedKinked)
			return message + remarkOnFlatness(run, start, found.Flat)
		case !m.adapts && (h.wearsOut(at.F-found.Best.F) || run.Options.Bool("published")):
			run.Stall("The steps of %s have shrunk, but a check then lowered f by %.3g, where %.3g matters. "+
				"A ridge, a narrow valley or units that differ widely do this. Go on from x with the method auto.",
				m.Name, at.F-found.Best.F, found.Tolerance)
		}
		if from = found.Best; found.Noise > 0 {
			run.Heard, run.Learned = found.Noise/2, h.claim.Widths
		}
	}
}

// hearing examines the claims of one run.
type hearing struct {
	method Method
	run    *step.Run
	claim  verify.Claim // the latest
	kinked bool         // the method has met a kink

	endedKinked bool // the latest claim is that of its steps for kinks

	refutals, strays int
	lastGain         float64 // of a refutal
}

// widthsAt returns the widths of a run that would start at p. But a variable that f has driven to 0 keeps its first,
// since it may still act on the constraints.
func (h *hearing) widthsAt(p eval.Point) []float64 {
	const vanished = 1e-8
	widths := h.run.WidthsAt(p.Y)
	for i, first := range h.claim.Widths {
		if widths[i] < vanished*first {
			widths[i] = max(widths[i], min(first, 1))
		}
	}
	return widths
}

// comeBack prepares a fresh start from the best feasible point, after steps that have converged outside the constraints
// and so say nothing of it. No penalty holds a constraint that levels off, so they may no longer go as far.
func (h *hearing) comeBack() {
	const mostStrays, shorter = 3, 0.5
	run := h.run
	if h.strays++; h.strays > mostStrays {
		run.Stall("The steps keep ending outside the constraints, so x is only the best feasible point that they met. " +
			"A constraint that levels off where it is violated does this. Give one that grows with the violation.")
	}
	run.Leash, run.Learned = shorter*run.Astray, slices.Clone(h.claim.Widths)
}

// wearsOut counts a refutal that gained so much, and reports whether it is one too many. One that gains far less than
// the last does not count, since the claims are then closing in.
func (h *hearing) wearsOut(gain float64) bool {
	const closingIn = 0.2
	if !(gain < closingIn*h.lastGain) {
		h.refutals++
	}
	h.lastGain = gain
	return h.refutals > mostRefutals
}

// examine checks the claim along the axes, and then on gradients where a ridge or a valley may hide a way down.
func (h *hearing) examine() verify.Finding {
	run, at, adapts := h.run, h.claim.At, h.method.adapts
	h.endedKinked = run.Landscape() == "kinked"
	found := verify.Examine(run, run.Region, h.claim)
	run.Learned = found.Widths
	h.nameLandscape(found)
	stallOnNoise(run, h.claim, found, adapts)
	exact := h.claim.Noise == 0 && found.Noise == 0
	ridge := found.Kinked && (h.kinked || !adapts || run.Region.Box()) && exact && len(at.C) == 0
	if valley := !adapts && !found.Level; found.Refuted || !ridge && !valley {
		return found
	}
	// Only the smooth step slides along a wall. Those on gradients shrink against it wherever they meet it.
	if found.Barred && !adapts || found.Walled && h.endedKinked {
		best, kinked := auto.Slide(run, found)
		found.Best, found.Wedged = best, found.Wedged || found.Walled && kinked
	} else {
		found.Best = auto.Challenge(run, found)
	}
	found.Refuted = at.F-found.Best.F > found.Tolerance
	return found
}

// unconfirmed reports whether the claim has more slack than the check allows, and no fresh start from the last claim has
// yet gained nothing.
func (h *hearing) unconfirmed(found verify.Finding, from eval.Point, round int) bool {
	const traded, offset = 1e-6, 1e3
	run, at, start, matters := h.run, h.claim.At, h.claim.Start, found.Tolerance
	if len(at.C) > 0 {
		// Each fresh start can trade a little of the constraints' tolerance for f.
		matters = max(matters, traded*math.Abs(start.F-at.F))
		// Only f's response sizes the widths. Far from 0 the constraints may act on a finer scale, as the way here shows.
		if way := floats.Distance(at.Y, start.Y, 2); way > 0 && offset*way < dense.MaxAbs(at.Y) {
			run.Slack = math.Inf(1)
			for i, width := range run.Learned {
				run.Learned[i] = min(width, way/4)
			}
		}
	}
	return run.Slack > found.Tolerance && (round == 0 || from.F-at.F > matters)
}

// nameLandscape corrects the method's verdict. A kink on the way is no kink at the result, nor does a fresh start at a
// kink always see it.
func (h *hearing) nameLandscape(found verify.Finding) {
	switch h.kinked = h.kinked || h.endedKinked; {
	case !h.kinked || h.claim.Noise > 0:
	case found.Kinked || len(h.claim.At.C) > 0:
		h.run.Found("kinked", 0)
	default:
		h.run.Found("smooth", 0)
	}
}

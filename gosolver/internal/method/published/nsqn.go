package published

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// NSQN is Algorithm 1 of Price (2017).
func NSQN(run *step.Run, start eval.Point) string {
	const firstSize, leastSize, shrink, grow, longRay = 1e-6, 1e-10, 0.8, 1.5, 100
	w, options := step.NewLiteralWalk(run, start), run.Options
	tolerance, accuracy, unit := w.Tolerance(leastSize), options.Float("gradient_tol"), dense.MaxAbs(w.Step)
	s := &frameSearch{Walk: w, h: 1, move: make([]float64, len(w.Y))}
	if !options.Has("initial_step") {
		s.h = max(firstSize, tolerance.Least())
	}
	floor := 0.0
	if options.Bool("stall_floor") {
		floor = options.Float("least_decrease")
	}
	for ; ; w.Next() {
		from, before, h, least := slices.Clone(w.Y), w.F, s.h, tolerance.Least()
		s.frame.Measure(w, h)          // Step 2
		s.hessian.learn(w.Y, &s.frame) // Step 3
		alpha, exhausted := s.descend(accuracy*h*unit, least)
		w.Accept() // Step 7
		length, stalled := w.Length(floats.SubTo(from, w.Y, from)), w.F >= before-max(floor, accuracy*h*unit)
		if options.Bool("frame_follows_newton") {
			length = s.newtonLength
		}
		if stalled || length < h/3 {
			s.h = max(least, shrink*h)
		} else if alpha > longRay && length > 2*h { // Step 8
			s.h = grow * h
		}
		// Step 9, with the conditions of section 2.1.1
		if slope := dense.Norm(s.frame.Gradient); slope <= accuracy && h*unit <= options.Float("frame_tol") {
			return fmt.Sprintf("The gradient's length fell to %.3g, at most %.3g (gradient_tol).", slope, accuracy)
		}
		// Sections 2.2 and 3 add that a failure of HARS on the least frame halts, whatever the other searches gained.
		if (stalled || exhausted) && h <= least {
			return tolerance.Met(h)
		}
	}
}

// frameSearch holds the searches of an iteration.
type frameSearch struct {
	*step.Walk
	h       float64 // the frame size, in units of Walk.Step
	frame   step.Frame
	hessian hessian
	move    []float64

	newtonLength float64 // of the last step that Step 4 found, in the same units
}

// descend is Steps 4 to 6. It returns the step of the last ray search, and whether HARS ran and missed the decrease.
func (s *frameSearch) descend(decrease, least float64) (alpha float64, exhausted bool) {
	enough := s.F - max(s.Options.Float("least_decrease"), decrease)
	alpha, f := s.quasiNewton()
	if s.newtonLength = alpha * s.Length(s.move); f < enough {
		return alpha, false
	}
	if alpha, f = s.forward(s.frame.Best, s.frame.BestF); f < enough || !s.Options.Bool("direction_search") {
		return alpha, false
	}
	most := step.SphereTrials(len(s.Y))
	if s.h <= least {
		most = 40 * len(s.Y)
	}
	move, f := hars(s.Walk, s.h, s.F-decrease, most)
	alpha, _ = s.forward(move, f)
	return alpha, !(f < s.F-decrease)
}

// quasiNewton is Step 4, and leaves its direction in move.
// The paper sets no end to backtracking, and its tables show none short of rounding.
func (s *frameSearch) quasiNewton() (alpha, f float64) {
	const rounding = 0x1p-53
	s.hessian.direction(s.move, s.frame.Gradient)
	if alpha, f = s.Extend("line-search", s.move, 1, s.Options.Float("ray_factor"), s.F); alpha > 0 {
		return alpha, f
	}
	eta := s.Options.Float("backtrack")
	floats.Scale(eta, s.move)
	shortest := rounding / s.Length(s.move)
	search := step.Backtrack{Armijo: s.Options.Float("armijo"), Least: eta, Most: eta}
	alpha, f = search.Search(s.Walk, "line-search", s.move, dense.Dot(s.frame.Gradient, s.move), s.F, shortest)
	floats.Scale(1/eta, s.move)
	return eta * alpha, f
}

// forward is the forward tracking ray search along a move whose value is f.
func (s *frameSearch) forward(move []float64, f float64) (alpha, lowest float64) {
	if !(f < s.F) {
		return 0, f
	}
	beta := s.Options.Float("ray_factor")
	alpha, lowest = s.Extend("ray-search", move, beta, beta, f)
	return max(1, alpha), lowest
}

package extended

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/step"
)

// NSQN is the loop of Price's quasi-Newton method.
func NSQN(run *step.Run, start eval.Point) (message string) {
	for w := step.NewWalk(run, start); message == ""; {
		message = newFrameSearch(w).solve()
	}
	return message
}

type frameSearch struct {
	*step.Walk
	h         float64 // the frame size, in units of Walk.Step
	unitF     float64 // the change of the value that stands for 1 in the paper's constants
	tolerance step.Tolerance
	search    step.Backtrack

	frame              step.Frame
	sphere             step.Sphere
	hessian, spare     step.BFGS
	lastY, lastG, move []float64
}

// newFrameSearch measures the first frame, and takes the Hessian's diagonal from it.
func newFrameSearch(w *step.Walk) *frameSearch {
	const firstSize, leastSize, leastCurvature, flatSlope, widen = 1e-6, 1e-10, 1e-4, 0.1, 32
	eta := w.Options.Float("backtrack")
	s := &frameSearch{Walk: w, h: 1, tolerance: w.Tolerance(leastSize), move: make([]float64, len(w.Y)),
		search: step.Backtrack{Armijo: w.Options.Float("armijo"), Least: eta, Most: eta}}
	if !w.Options.Has("initial_step") {
		s.h = max(firstSize, math.Cbrt(w.RelativeNoise()), min(1, s.tolerance.Least()))
	}
	s.frame.Measure(w, s.h)
	for h := s.h; s.frame.Flat && h < 1; {
		h *= widen
		if s.frame.Measure(w, h); !s.frame.Flat {
			s.h = h
		}
	}
	// The thresholds shrink for a function that starts out with hardly any slope, as one in small units does.
	if s.unitF = min(1, s.slope()/flatSlope); s.unitF == 0 {
		s.unitF = 1
	}
	s.hessian.Reset(len(w.Y), func(i int) float64 {
		return max(math.Sqrt(max(0, s.frame.Curvature[i])), math.Sqrt(leastCurvature*s.unitF)/w.Unit[i])
	})
	s.lastY, s.lastG = slices.Clone(w.Y), slices.Clone(s.frame.Gradient)
	return s
}

// size and slope return the frame size and the gradient's length in units of Walk.Unit, as the paper's tests need them.
func (s *frameSearch) size() float64 { return s.h * dense.MaxAbs(floats.DivTo(s.move, s.Step, s.Unit)) }

func (s *frameSearch) slope() float64 {
	return dense.Norm(floats.MulTo(s.move, s.frame.Gradient, s.Unit))
}

// solve returns on convergence, or with no message if the frame proves too small to see and the search must start over.
func (s *frameSearch) solve() string {
	const shrink, grow, longRay = 0.8, 1.5, 100
	accuracy, frameTol := s.Options.Float("gradient_tol")*s.unitF, s.Options.Float("frame_tol")
	for {
		before, least, decrease := s.F, s.tolerance.Least(), accuracy*s.size()
		slope := s.slope()
		alpha := s.descend(decrease, least)
		s.Accept()
		length, stalled := s.Length(floats.SubTo(s.move, s.Y, s.lastY)), s.F >= before-decrease
		if s.Options.Bool("stall_floor") && before-s.F <= s.Options.Float("least_decrease")*s.unitF {
			stalled = true
		}
		// The paper's first test ignores the step just taken, but one that gains shows that the gradient misled.
		stationary := stalled && slope <= accuracy && s.size() <= frameTol
		switch {
		case stationary && s.frame.Blind && new(step.Doubt).Refute(s.Walk, s.h) > 0:
			return ""
		case stationary:
			return fmt.Sprintf("The gradient's length fell to %.3g, at most %.3g (gradient_tol).", slope, accuracy)
		case stalled && s.h <= least:
			return s.tolerance.Met(s.h)
		// Step 7. We add the move that ends on the frame's sphere: the gradient gave no step, so a kink is inside.
		case stalled || length < s.h/3 || alpha == 0:
			s.h = max(least, shrink*s.h)
		case alpha > longRay && length > 2*s.h: // Step 8
			s.h *= grow
		}
		s.Next()
		s.frame.Measure(s.Walk, s.h)
		s.update()
	}
}

// descend is Steps 4 to 6. It returns the step of the last ray search, or 0 if that got no further than the frame.
func (s *frameSearch) descend(decrease, least float64) float64 {
	const shortest = 0.01 // share of the frame below which its gradient says nothing; the paper sets no limit
	beta, n := s.Options.Float("ray_factor"), len(s.Y)
	enough := s.F - max(s.Options.Float("least_decrease")*s.unitF, decrease)
	s.hessian.Direction(s.move, s.frame.Gradient)
	alpha, f := s.Extend("line-search", s.move, 1, beta, s.F)
	if alpha == 0 {
		floats.Scale(s.search.Most, s.move)
		slope := dense.Dot(s.frame.Gradient, s.move)
		alpha, f = s.search.Search(s.Walk, "line-search", s.move, slope, s.F, max(least, shortest*s.h)/s.Length(s.move))
	}
	if f < enough {
		return alpha
	}
	if alpha, f = s.follow(s.frame.Best, s.frame.BestF); f < enough || !s.Options.Bool("direction_search") {
		return alpha
	}
	count := step.SphereTrials(n)
	if s.h <= least {
		count = 40 * n // failure will end the run
	}
	alpha, _ = s.follow(s.sphere.Search(s.Walk, s.h, s.F-decrease, count))
	return alpha
}

// follow goes on along a move whose value is f, if that is a decrease.
func (s *frameSearch) follow(move []float64, f float64) (alpha, lowest float64) {
	if !(f < s.F) {
		return 0, f
	}
	beta := s.Options.Float("ray_factor")
	return s.Extend("ray-search", move, beta, beta, f)
}

// update applies BFGS, unless that leaves a pivot of the Cholesky factorization too close to zero.
func (s *frameSearch) update() {
	const leastRoot = 1e-6 // the paper's least pivot is its square
	move, change := floats.SubTo(s.lastY, s.Y, s.lastY), floats.SubTo(s.lastG, s.frame.Gradient, s.lastG)
	if dense.Dot(move, change) > 0 {
		s.spare.Copy(&s.hessian)
		s.hessian.Update(move, change)
		for i, unit := range s.Unit {
			if s.hessian.Root(i)*unit < leastRoot*math.Sqrt(s.unitF) {
				s.hessian, s.spare = s.spare, s.hessian
				break
			}
		}
	}
	copy(s.lastY, s.Y)
	copy(s.lastG, s.frame.Gradient)
}

package auto

import (
	"math"

	"gosolver/gosolver/internal/dense"
	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/option"
)

const noiseMemory = 30 // samples

// noise estimates the standard deviation of f from close pairs, as a constant or as a share of |f|.
type noise struct {
	declared bool // by the user, so it is not measured
	rounded  bool // the values come in steps
	relative bool
	level    float64
	floor    float64   // noise so small that it is put down to rounding
	others   []float64 // the standard deviation of each constraint

	doubts                  int // suspicious pairs that a closer one did not bear out
	tests                   int
	sizes, deviations       []float64 // |f| and the deviation, for each sample
	testedSize, testedValue float64   // the variation and |f| at the last test
}

func (n *noise) init(options option.Values, constraints int) {
	n.testedSize, n.others = math.Inf(1), make([]float64, constraints)
	if level := options.FloatOr("noise", -1); level >= 0 {
		n.declared, n.level = true, level
	}
}

func (n *noise) found() bool { return n.level > 0 || dense.MaxAbs(n.others) > 0 }

// at returns the standard deviation where the value is f.
func (n *noise) at(f float64) float64 {
	if n.relative {
		return n.level * math.Abs(f)
	}
	return n.level
}

// add takes in a sample, and chooses the likelier of the two laws.
func (n *noise) add(f, deviation float64) {
	const (
		lean      = 0.3 // toward relative noise in doubt, since too low a level is the cheaper mistake
		mostShare = 0.3 // larger noise is no share of the value
	)
	from := max(0, len(n.sizes)-noiseMemory)
	n.sizes, n.deviations = append(n.sizes[from:], max(math.Abs(f), deviation)), append(n.deviations[from:], deviation)
	count, shares, logSizes := float64(len(n.sizes)), 0.0, 0.0
	for i, size := range n.sizes {
		shares, logSizes = math.Hypot(shares, n.deviations[i]/size), logSizes+math.Log(size)
	}
	constant, share := dense.Norm(n.deviations)/math.Sqrt(count), shares/math.Sqrt(count)
	n.relative = count*math.Log(share/constant)+logSizes < lean && share < mostShare
	if n.level = constant; n.relative {
		n.level = share
	}
}

// blur returns the standard deviation of the merit at the centre.
func (s *search) blur() float64 {
	blur := s.noise.at(s.at.F)
	for j, deviation := range s.noise.others {
		if scale := s.merit.scales[j]; scale > 0 && s.merit.near(j, s.at.C[j], 10*deviation) {
			blur = math.Hypot(blur, s.merit.penalty*deviation/scale/penaltyMargin)
		}
	}
	return blur
}

// report ends an iteration, with what is known of the function and, under noise, the point believed best.
func (s *search) report(landscape string) {
	if s.noise.found() {
		s.Found("noisy", max(s.blur(), math.SmallestNonzeroFloat64))
		s.Believe(s.belief())
	} else {
		s.Found(landscape, 0)
	}
	s.Iterate()
}

// belief returns the centre. But a rounded value is never lucky, so the centre then only breaks a tie with the best
// sample, and keeps its own.
func (s *search) belief() eval.Point {
	if !s.noise.rounded {
		return s.at
	}
	best, _ := s.Best()
	if s.sampled.F == best.F && s.sampled.Y != nil && s.merit.Violation(s.sampled.C) <= s.merit.Tolerance {
		return s.sampled
	}
	return best
}

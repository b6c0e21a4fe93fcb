package auto

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

// The rules for the radius, by the ratio of the gain to the predicted gain and the length of the step.
const (
	goodRatio  = 0.7
	poorRatio  = 0.1
	exactRatio = 0.01 // within this of 1, the model is as good as exact
	grow       = 2.0  // after a good step, times its length
	growExact  = 3.0  // after an exact one
	keepLeast  = 0.5  // after any step that gained
	poorLeast  = 0.3  // after a poor step, twice its length but no less than this
	shrink     = 0.5  // and then this too, if the points were not to blame
	closeIn    = 0.05 // where the model promises nothing
	failShrink = 0.7  // after a failure
	wallShrink = 0.65 // over n + 1 failures that only move a known wall
)

// smooth is the trust-region step on quadratic models.
type smooth struct {
	*search
	step     []float64
	steps    int // since the metric was last reshaped
	plans    []plan
	eigen    dense.Eigen
	geometry geometry
	watch    kinkWatch
}

// verdict is how a step did.
type verdict struct {
	predicted, ratio, length float64
	idle                     bool // the models promised nothing, so nothing was evaluated
	blocked                  bool // the evaluation failed
}

func (v verdict) poor() bool { return !(v.ratio > poorRatio) && !v.blocked }

// run takes steps until they converge, or meet a kink or noise.
func (s *smooth) run() outcome {
	s.start()
	for {
		if s.fitter.due() {
			s.reshape()
			s.fit()
		}
		s.locateWall()
		variation := s.variation()
		v := s.attempt()
		if v.poor() {
			if s.listen(variation); s.drowns(variation) {
				return drowned
			}
		}
		mended := s.resize(v)
		s.report("smooth")
		settled := s.settled(v, mended, variation)
		suspect := settled && s.collapsed() || !settled && s.suspectsKink(v)
		if suspect && s.confirmsKink() && !s.hearsNoise() {
			return kinkFound
		}
		if settled {
			return converged
		}
	}
}

// start fits the first models. They know the curvature along the axes well, so they count as several steps' worth for
// the shape of the metric.
func (s *smooth) start() {
	s.step, s.watch = dense.Zeros(s.step, s.n), kinkWatch{radius: 1}
	s.fit()
	s.propose(s.step, 1)
	s.steps, s.fitter.live, s.watch.firstBend = firstSteps, false, s.bend()
}

// attempt evaluates the step that the models propose, with others beside it in a batch, and moves to the best.
func (s *smooth) attempt() verdict {
	predicted := s.propose(s.step, 1)
	v := verdict{predicted: predicted, length: dense.Norm(s.step)}
	if v.idle = s.negligible(predicted, s.step); v.idle {
		return v
	}
	s.steps += min(s.BatchSize(), 2)
	s.begin(s.at.Y)
	s.ask("model", s.step)
	plans := s.fillBatch(plan{predicted, v.length})
	s.sample()
	chosen, most := 0, math.Inf(-1)
	for i := range plans {
		if gain := s.gain(s.answer(i)); gain > max(most, 0) || i == 0 {
			chosen, most = i, gain
		}
	}
	v.length, v.blocked = plans[chosen].length, failed(s.answer(chosen))
	if v.ratio = -s.fitter.warp.Apply(-most) / plans[chosen].predicted; math.IsNaN(v.ratio) && most > 0 {
		v.ratio = 2 // better than the warp thought possible
	}
	s.takeBest()
	return v
}

// resize applies the rules for the radius, and reports whether it had to mend the geometry of the points.
func (s *smooth) resize(v verdict) (mended bool) {
	by := func(factor float64) {
		s.scale(factor)
		s.watch.radius *= factor
	}
	switch {
	case v.blocked && s.wall.known:
		by(max(shrink, math.Pow(wallShrink, float64(s.asked())/float64(s.n+1))))
	case v.blocked:
		by(failShrink)
	case v.idle:
		if mended = s.mendGeometry(); !mended {
			by(closeIn)
		}
	case math.Abs(v.ratio-1) < exactRatio && v.length > 0.9:
		by(growExact * v.length)
	case v.ratio > goodRatio:
		by(max(keepLeast, grow*v.length))
	case v.ratio > poorRatio:
		by(max(keepLeast, v.length))
	default:
		by(min(max(2*v.length, poorLeast), 1))
		if mended = s.mendGeometry(); !mended {
			by(shrink)
		}
	}
	return mended
}

// variation returns about how much the merit varies over the metric, by the models.
func (s *search) variation() float64 {
	size := s.models[0].Size()
	for j, scale := range s.merit.scales {
		if q := &s.models[1+j]; scale > 0 && s.merit.near(j, s.at.C[j], q.Size()) {
			size += s.merit.penalty * q.Size() / scale
		}
	}
	return size
}

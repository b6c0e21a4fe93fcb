package trust

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

// proposal is a step in a batch.
type proposal struct{ predicted, length float64 }

const (
	batchSteps  = 0.4  // the share of a batch that goes to steps at other radii
	batchFactor = 2.5  // between one radius and the next
	batchRadius = 0.25 // the rest surround the main step's end, at this share of its length
	batchLeast  = 0.1  // but of no less than this
)

// fillBatch adds steps at other radii to the main one, and then points that will make the next model better.
// It returns the proposals of all steps.
func (s *Step) fillBatch(main proposal) []proposal {
	p := &s.parts
	s.plans = append(s.plans[:0], main)
	size := p.Group.BatchSize()
	if size == 1 {
		return s.plans
	}
	other := make([]float64, p.Frame.N)
	wanted := func() bool { return p.Group.Len() < int(math.Ceil(batchSteps*float64(size))) }
	otherSteps(p.Planner, main, other, wanted, func(plan proposal) {
		p.Group.Ask("model", other)
		s.plans = append(s.plans, plan)
	})
	radius := batchRadius * max(main.length, batchLeast)
	p.Rows.GatherFenced(1 + radius)
	s.geometry.survey(s.step, radius)
	s.geometry.fill(p.Group, min(size, 8+4*p.Frame.N), s.step, radius)
	return s.plans
}

// otherSteps sets u to steps that are by turns longer and shorter than the main one, and passes each on, for as long as
// more are wanted.
func otherSteps(planner Planner, main proposal, u []float64, wanted func() bool, take func(proposal)) {
	const most = 8
	longest := main.length
	for k := 0; k < most && wanted(); k++ {
		radius := main.length * math.Pow(batchFactor, -float64(k/2+1))
		if k%2 == 0 {
			if radius = math.Pow(batchFactor, float64(k/2+1)); longest < 0.9*radius/batchFactor {
				continue
			}
		}
		if predicted := planner.Propose(u, radius); predicted > 0 {
			longest = max(longest, dense.Norm(u))
			take(proposal{predicted, dense.Norm(u)})
		}
	}
}

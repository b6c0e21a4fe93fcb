package auto

import (
	"math"

	"gosolver/gosolver/internal/dense"
)

// plan is a step in a batch.
type plan struct{ predicted, length float64 }

const (
	batchSteps  = 0.4  // the share of a batch that goes to steps at other radii
	batchFactor = 2.5  // between one radius and the next
	batchRadius = 0.25 // the rest surround the main step's end, at this share of its length
	batchLeast  = 0.1  // but of no less than this
)

// fillBatch adds steps at other radii to the main one, and then points that will make the next model better.
// It returns the plans of all steps.
func (s *smooth) fillBatch(main plan) []plan {
	s.plans = append(s.plans[:0], main)
	size := s.BatchSize()
	if size == 1 {
		return s.plans
	}
	other := make([]float64, s.n)
	longest := main.length
	for k := 0; s.asked() < int(math.Ceil(batchSteps*float64(size))) && k < 8; k++ {
		radius := main.length * math.Pow(batchFactor, -float64(k/2+1))
		if k%2 == 0 {
			if radius = math.Pow(batchFactor, float64(k/2+1)); longest < 0.9*radius/batchFactor {
				continue
			}
		}
		if predicted := s.propose(other, radius); predicted > 0 {
			longest = max(longest, dense.Norm(other))
			s.ask("model", other)
			s.plans = append(s.plans, plan{predicted, dense.Norm(other)})
		}
	}
	radius := batchRadius * max(main.length, batchLeast)
	s.gatherRowsAndWall(1 + radius)
	s.survey(s.step, radius)
	for s.asked() < min(size, 8+4*s.n) && s.askWeakest(s.step, radius) {
	}
	return s.plans
}

package eval

import "slices"

// replay hands out the evaluations of a checkpoint as the method asks for their points again. They are found by
// point, since a batch is stored in the order of finishing and may have gaps.
type replay struct {
	waiting map[uint64][]Record // a point that was sampled several times has its samples in order
	left    int
}

func newReplay(records []Record) replay {
	r := replay{map[uint64][]Record{}, len(records)}
	for _, record := range records {
		hash := hashPoint(record.X)
		r.waiting[hash] = append(r.waiting[hash], record)
	}
	return r
}

// fill answers what it can of a batch. Only the last stored batch can have gaps, so a gap with records still waiting
// means that this run is not the stored one.
func (r *replay) fill(b *Batch) {
	if r.left == 0 {
		return
	}
	gaps := false
	for k := range b.slots {
		s := &b.slots[k]
		if queue := r.waiting[s.hash]; len(queue) > 0 && slices.Equal(queue[0].X, b.x(k)) {
			b.set(k, queue[0].Fun, queue[0].C)
			s.replayed, r.waiting[s.hash] = true, queue[1:]
			r.left--
		} else {
			gaps = true
		}
	}
	if gaps && r.left > 0 {
		panic(stopFor(ErrDiverged))
	}
}

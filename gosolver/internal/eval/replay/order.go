package replay

import (
	"maps"
	"slices"
)

// Order is what the points of an asynchronous run depend on besides the values. The run goes in turns, counted from 1,
// each of which ends when user code has answered some points or changed the batch size.
type Order struct {
	Turns map[int]int // by id, that in which the point was answered
	Sizes map[int]int // by turn, the batch size from its end on; under 0 is the first
}

// Moment places an answer in the order. It is zero unless the run is asynchronous.
type Moment struct {
	Turn    int
	Resized [][2]int // the turn and the size of each change since the last answer
}

// Add notes when a point was answered.
func (o Order) Add(id int, when Moment) {
	for _, change := range when.Resized {
		o.Sizes[change[0]] = change[1]
	}
	if when.Turn > 0 {
		o.Turns[id] = when.Turn
	}
}

// Size returns the latest batch size, or 0 if there is none.
func (o Order) Size() int {
	if len(o.Sizes) == 0 {
		return 0
	}
	return o.Sizes[slices.Max(slices.Collect(maps.Keys(o.Sizes)))]
}

package subspace

import (
	"gosolver/gosolver/internal/auto/frame"
	"gosolver/gosolver/internal/auto/sample"
	"gosolver/gosolver/internal/eval"
)

// Probes is a memory that also keeps the last two points on each axis through the centre. The first sweep is then free.
type Probes struct {
	sample.Memory
	frame *frame.Frame
	axes  [][2]difference // in the user's units, since the widths may still change
}

// NewProbes returns a memory that passes all points on to another.
func NewProbes(f *frame.Frame, next sample.Memory) *Probes {
	return &Probes{Memory: next, frame: f, axes: make([][2]difference, f.N)}
}

// Remember implements sample.Memory.
func (p *Probes) Remember(e eval.Point) {
	p.Memory.Remember(e)
	at, axis := p.frame.At, -1
	for i, y := range e.Y {
		if y != at.Y[i] {
			if axis >= 0 {
				return
			}
			axis = i
		}
	}
	if axis >= 0 && !e.Failed() {
		p.axes[axis] = [2]difference{{e.Y[axis] - at.Y[axis], e.F - at.F}, p.axes[axis][0]}
	}
}

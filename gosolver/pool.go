package gosolver

import (
	"context"
	"sync"
	"sync/atomic"

	"gosolver/gosolver/internal/eval"
)

// pool evaluates whole batches point by point, on up to workers goroutines.
type pool struct {
	ctx      context.Context
	function function
	workers  int
	buffers  [][]float64 // x and c, for each worker
	next     atomic.Int64
}

func (p *pool) evaluate(b *eval.Batch) error {
	workers := min(p.workers, b.Len())
	for len(p.buffers) < workers {
		p.buffers = append(p.buffers, make([]float64, len(b.X(0))+p.function.m))
	}
	p.next.Store(0)
	if workers == 1 {
		p.work(b, p.buffers[0])
		return nil
	}
	var group sync.WaitGroup
	for _, buffer := range p.buffers[:workers] {
		group.Go(func() { p.work(b, buffer) })
	}
	group.Wait()
	return nil
}

func (p *pool) work(b *eval.Batch, buffer []float64) {
	for {
		i := int(p.next.Add(1)) - 1
		if i >= b.Len() || i > 0 && b.Stopping() {
			return
		}
		copy(buffer, b.X(i))
		p.function.tell(b, i, p.function.at(p.ctx, buffer))
	}
}

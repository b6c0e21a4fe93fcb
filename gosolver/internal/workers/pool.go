package workers

import (
	"context"
	"sync"
	"sync/atomic"

	"gosolver/gosolver/internal/eval"
)

// Pool evaluates whole batches point by point, on up to workers goroutines.
type Pool struct {
	ctx      context.Context
	function Function
	workers  int
	buffers  [][]float64 // x and c, for each worker
	next     atomic.Int64
}

// NewPool returns a pool that passes ctx to each call.
func NewPool(ctx context.Context, f Function, workers int) *Pool {
	return &Pool{ctx: ctx, function: f, workers: workers}
}

// Evaluate tells all points of the batch, unless the run is ending.
func (p *Pool) Evaluate(b *eval.Batch) error {
	workers := min(p.workers, b.Len())
	for len(p.buffers) < workers {
		p.buffers = append(p.buffers, make([]float64, len(b.X(0))+p.function.M))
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

func (p *Pool) work(b *eval.Batch, buffer []float64) {
	for {
		i := int(p.next.Add(1)) - 1
		if i >= b.Len() || i > 0 && b.Stopping() {
			return
		}
		copy(buffer, b.X(i))
		p.function.tell(b, i, p.function.at(p.ctx, buffer))
	}
}

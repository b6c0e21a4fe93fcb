package gosolver

import (
	"context"
	"slices"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/stop"
)

// relay joins a session to the goroutine on which its method runs. They take turns: the method sends an event and
// waits for the reply. The goroutine holds neither the session nor a callback of the user's, which may well refer to
// the session, so a dropped session can be collected.
type relay struct {
	events  chan event
	replies chan error
	dropped chan struct{}
}

// event is one of: a callback to run, a batch to evaluate, or the end of the run.
type event struct {
	call   func(callbacks *Problem) error
	batch  *eval.Batch
	result Result
	err    error
}

func newRelay() relay { return relay{make(chan event), make(chan error), make(chan struct{})} }

// redirect returns the problem with callbacks that ask the session to run the user's.
func (r relay) redirect(p Problem) Problem {
	if p.Progress != nil {
		p.Progress = func(state Progress) error {
			return r.exchange(event{call: func(own *Problem) error { return own.Progress(state) }})
		}
	}
	if p.Loss.Rho != nil {
		p.Loss.Rho = func(z, rho []float64) error {
			return r.exchange(event{call: func(own *Problem) error { return own.Loss.Rho(z, rho) }})
		}
	}
	p.Sets = slices.Clone(p.Sets)
	for i, set := range p.Sets {
		if convex, ok := valueOf(set).(ConvexSet); ok && convex.Project != nil {
			p.Sets[i] = ConvexSet{func(dst, x []float64) error {
				project := func(own *Problem) error { return own.Sets[i].(ConvexSet).Project(dst, x) }
				return r.exchange(event{call: project})
			}}
		}
	}
	return p
}

// serve is the method's goroutine.
func (r relay) serve(ctx context.Context, p *plan) {
	var end event
	p.config.Evaluate = func(b *eval.Batch) error { return r.exchange(event{batch: b}) }
	if err := stop.Protect(func() error {
		end.result, end.err = p.run(ctx)
		return nil
	}); err != nil {
		end.result, end.err = publish(refusal(p.config.X0, err)), err
	}
	select {
	case r.events <- end:
	case <-r.dropped:
	}
}

func (r relay) exchange(e event) error {
	select {
	case r.events <- e:
	case <-r.dropped:
		return context.Canceled
	}
	select {
	case err := <-r.replies:
		return err
	case <-r.dropped:
		return context.Canceled
	}
}

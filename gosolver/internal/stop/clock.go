package stop

import (
	"context"
	"time"
)

// Clock knows when a run began, and whether it is cancelled or out of time.
type Clock struct {
	ctx               context.Context
	started, deadline time.Time
}

// NewClock starts a clock. A zero deadline is none.
func NewClock(ctx context.Context, deadline time.Time) Clock { return Clock{ctx, time.Now(), deadline} }

// Context returns the context that cancels the run.
func (c *Clock) Context() context.Context { return c.ctx }

// Elapsed returns the time since the run began.
func (c *Clock) Elapsed() time.Duration { return time.Since(c.started) }

// Due returns the cause to stop now, if there is one.
func (c *Clock) Due() *Cause {
	if err := c.ctx.Err(); err != nil {
		return &Cause{Interrupted, "The run was interrupted.", err}
	}
	if !c.deadline.IsZero() && time.Now().After(c.deadline) {
		return New(MaxTime, "The time limit (maxtime) passed after %.3g s.", c.Elapsed().Seconds())
	}
	return nil
}

package gosolver

import "gosolver/gosolver/internal/stop"

// Reason says why a run ended: [Converged], [Target], [MaxFev], [MaxIter], [Failed], [Infeasible], [Unbounded],
// [MaxTime], [Interrupted], [Error], [Running], [Callback] or [Stalled]. The documentation of any of them explains
// them all. The numbers are the same in C, and never change.
type Reason int

// The reasons for which a run ends. The first two mean success.
const (
	Converged   Reason = 0  // a convergence test was met at a feasible point
	Target      Reason = 1  // a feasible point reached f_target
	MaxFev      Reason = 2  // the budget of evaluations is spent
	MaxIter     Reason = 3  // the budget of iterations is spent
	Failed      Reason = 4  // no evaluation gave a finite value, or the objective stopped giving any
	Infeasible  Reason = 5  // the feasible set is empty, or no point met the nonlinear constraints
	Unbounded   Reason = 6  // the objective returned -Inf or fell without limit
	MaxTime     Reason = 7  // the time limit has passed
	Interrupted Reason = 8  // the run was cancelled, interrupted or closed
	Error       Reason = 9  // user code or the checkpoint failed
	Running     Reason = 10 // the run has not ended
	Callback    Reason = 11 // a callback asked to stop
	Stalled     Reason = 12 // the method can gain no more, and cannot vouch for its point
)

// String returns the reason's name as C and Python report it, such as "maxfev".
func (r Reason) String() string { return stop.Reason(r).String() }

// Status returns the number that Python reports as status: 0 for success.
func (r Reason) Status() int { return stop.Reason(r).Status() }

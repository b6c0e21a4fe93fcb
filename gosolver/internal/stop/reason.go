package stop

import "fmt"

// Reason says why a run ended. The numbers are part of every interface and never change.
type Reason int

const (
	Converged   Reason = 0
	Target      Reason = 1
	MaxFev      Reason = 2
	MaxIter     Reason = 3
	Failed      Reason = 4
	Infeasible  Reason = 5
	Unbounded   Reason = 6
	MaxTime     Reason = 7
	Interrupted Reason = 8
	Error       Reason = 9
	Running     Reason = 10
	Callback    Reason = 11
	Stalled     Reason = 12
)

// Reasons describes each Reason, by its number.
var Reasons = [...]struct {
	Name   string
	Status int
	Doc    string
}{
	Converged:   {"converged", 0, "A convergence test was met at a feasible point."},
	Target:      {"target", 0, "A feasible point reached f_target."},
	MaxFev:      {"maxfev", 1, "The budget of evaluations is spent."},
	MaxIter:     {"maxiter", 2, "The budget of iterations is spent."},
	Failed:      {"failed", 3, "No evaluation gave a finite value, or the objective stopped giving any."},
	Infeasible:  {"infeasible", 4, "The feasible set is empty, or no point met the nonlinear constraints."},
	Unbounded:   {"unbounded", 5, "The objective returned -inf or fell without limit."},
	MaxTime:     {"maxtime", 6, "The time limit has passed."},
	Interrupted: {"interrupted", 7, "The run was cancelled, interrupted or closed."},
	Error:       {"error", 8, "User code or the checkpoint failed."},
	Running:     {"running", 9, "The run has not ended."},
	Callback:    {"callback", 99, "A callback asked to stop."},
	Stalled:     {"stalled", 10, "The method can gain no more, and cannot vouch for its point."},
}

// String returns the reason's name, such as "maxfev".
func (r Reason) String() string {
	if r < 0 || int(r) >= len(Reasons) {
		return fmt.Sprintf("Reason(%d)", int(r))
	}
	return Reasons[r].Name
}

// Status returns the reason's SciPy-style status: 0 for success.
func (r Reason) Status() int {
	if r < 0 || int(r) >= len(Reasons) {
		r = Error
	}
	return Reasons[r].Status
}

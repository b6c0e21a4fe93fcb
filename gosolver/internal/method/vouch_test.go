package method_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gosolver/gosolver"
)

func TestClaimsThatCloseInAreNotWornOut(t *testing.T) {
	walled := func(x vec) float64 { return bowl(-1, -1, -1)(x) + 0*math.Sqrt(floats.Min(x)) }
	for k := range 6 {
		p := problem{X0: vec{0.1 + 0.01*float64(k), 0.2, 0.3}, Func: walled}
		if r := solve(t, "dds-spg", p, options{"maxfev": 20000}); r.Reason != gosolver.Converged {
			t.Errorf("from %v got %g. %s", p.X0, r.Fun, r.Message)
		}
	}
}

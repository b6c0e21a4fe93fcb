package subspace

import (
	"math"
	"testing"

	"gosolver/gosolver/internal/auto/rig"
)

func TestASweepRenewsTheCurvaturesOnlyOnceTheyHaveDrifted(t *testing.T) {
	const n = 160
	power := 0.0
	bend := func(i int) float64 { return math.Pow(float64(1+i), power) }
	r := rig.New(rig.Setup{At: rig.All(n, 1), Lower: rig.All(n, 0), Upper: rig.All(n, 1), F: func(y vec) (f float64) {
		for i, v := range y {
			f += bend(i) * v * v / 2
		}
		return f
	}})
	s := newSweep(r.Frame, r.Group)
	s.reach = 1e3
	for _, c := range []struct {
		power float64
		calls int
	}{{0, 2 * n}, {0, n + checkedAxes}, {1, 2 * n}} {
		power, r.Calls = c.power, 0
		r.Frame.At = r.Point(r.Frame.At.Y...)
		if s.measure(1e-5, false, s.bend[0] == 0); r.Calls != c.calls {
			t.Errorf("%d evaluations, want %d", r.Calls, c.calls)
		}
		for i := range n {
			if math.Abs(s.slope[i]/bend(i)-1) > 1e-6 || math.Abs(s.bend[i]/bend(i)-1) > 1e-4 {
				t.Fatalf("axis %d has the slope %g and the bend %g, want %g", i, s.slope[i], s.bend[i], bend(i))
			}
		}
	}
}

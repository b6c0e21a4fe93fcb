package regress_test

import (
	"math"
	"testing"

	"gosolver/gosolver/internal/auto/idle"
	"gosolver/gosolver/internal/auto/judge"
	"gosolver/gosolver/internal/auto/plan"
	"gosolver/gosolver/internal/auto/regress"
	"gosolver/gosolver/internal/auto/rig"
)

type vec = []float64

func run(s rig.Setup) (*rig.Rig, judge.Outcome) {
	if s.F == nil {
		s.F = rig.Bowl
	}
	s.F = rig.Noisy(s.F, s.Noise)
	r := rig.New(s)
	r.Scatter(2 * len(s.At))
	r.Models.Fit()
	ended, _ := regress.New(regress.Parts{Frame: r.Frame, Rows: r.Rows, Group: r.Group, Judge: r.Judge, Merit: r.Merit,
		Level: r.Level, Models: r.Models, Planner: plan.New(r.Frame, r.Rows, r.Merit, &r.Models.Of),
		Listener: rig.Deaf{}, LocateWall: func() {}, Look: func() bool { return false }, Report: func() {},
		Idle: idle.New(r.Frame, &r.Models.Of, func(int) bool { return false }), Rand: r.Rand}).Run()
	return r, ended
}

func TestAMinimumIsFoundFarBelowTheNoise(t *testing.T) {
	r, ended := run(rig.Setup{At: vec{0.5, 1.5, 0.7}, Noise: 0.1})
	if at := r.Frame.At; ended != judge.Converged || rig.Bowl(at.Y) > 2e-3 || math.Abs(at.F) > 0.05 {
		t.Errorf("outcome %d at %v after %d calls", ended, at, r.Calls)
	}
}

func TestAClearGainHandsBack(t *testing.T) {
	if r, ended := run(rig.Setup{At: vec{9, 9}, Noise: 0.1}); ended != judge.Resumed || r.Calls > 30 {
		t.Errorf("outcome %d after %d calls", ended, r.Calls)
	}
}

func TestALopsidedBowlDoesNotDrawTheCentreAside(t *testing.T) {
	lopsided := func(y vec) (f float64) {
		for _, v := range y {
			f += math.Exp(v) - v - 1
		}
		return f
	}
	const noise = 0.01
	r, _ := run(rig.Setup{F: lopsided, At: rig.All(8, 0.1), Noise: noise})
	if left := lopsided(r.Frame.At.Y); left > 0.03*noise {
		t.Errorf("%g is left after %d calls", left, r.Calls)
	}
}

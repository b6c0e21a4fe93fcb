package trust

import (
	"testing"

	"gosolver/gosolver/internal/auto/rig"
)

// climb returns a detour that has begun, from a height of 1 on a slope to one of 1.1.
func climb(t *testing.T) (*rig.Rig, *detour) {
	r := rig.New(rig.Setup{F: func(y []float64) float64 { return y[0] }, At: []float64{1}})
	d := &detour{frame: r.Frame, judge: r.Judge}
	if d.note(1); d.begin(r.Point(1.1), 1) {
		t.Error("it climbed at the start of a run")
	}
	for range 2 * firstDetour {
		d.note(0)
	}
	if d.begin(r.Point(1.1), 1) {
		t.Error("it climbed though it had long gained nothing")
	}
	if d.note(1); d.begin(r.Point(1.5), 1) || d.begin(r.Point(1.1), 1e-3) {
		t.Error("it climbed out of proportion to its gains or its promise")
	}
	if !d.begin(r.Point(1.1), 1) || !d.away() || r.Frame.At.F != 1.1 {
		t.Fatalf("it stayed at %v", r.Frame.At)
	}
	return r, d
}

func TestADetourEndsOnceItHasPaid(t *testing.T) {
	r, d := climb(t)
	if r.Frame.MoveTo(r.Point(0.9)); !d.follow(true) || d.away() || r.Frame.At.F != 0.9 {
		t.Errorf("away is %v at %v", d.away(), r.Frame.At)
	}
}

func TestADetourThatDoesNotPayLeadsHomeAndMakesTheNextHarder(t *testing.T) {
	r, d := climb(t)
	if r.Frame.MoveTo(r.Point(1.05)); !d.follow(true) || !d.away() {
		t.Error("it gave up while it was descending")
	}
	if r.Frame.MoveTo(r.Point(1.02)); d.follow(true) || d.away() || r.Frame.At.F != 1 {
		t.Errorf("away is %v at %v", d.away(), r.Frame.At)
	}
	if d.begin(r.Point(1.1), 1) {
		t.Error("it climbed as far again")
	}
}

package published_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestNSQNFirstIterations(t *testing.T) {
	p := problem{X0: vec{1, 1}, Func: func(x vec) float64 { return x[0]*x[0] + x[0]*x[1] + x[1]*x[1] }}
	beginsWith(t, listing(t, "nsqn", p, options{"initial_step": 0.5}), 1e-14,
		vec{1, 1},
		vec{1.5, 1}, vec{0.5, 1}, vec{1, 1.5}, vec{1, 0.5}, // g = (3, 3) and B = 2 I
		vec{-0.5, -0.5}, vec{-5, -5}, // the full step gains, and four times it does not
		vec{0, -0.5}, vec{-1, -0.5}, vec{-0.5, 0}, vec{-0.5, -1}, // y = 3 s, so B is now 3 along (1, 1)
		vec{0, 0}, vec{1.5, 1.5})
	beginsWith(t, listing(t, "nsqn", p, nil), 1e-15, vec{1, 1}, vec{1 + 1e-6, 1}, vec{1 - 1e-6, 1})
}

// The frame sees no curvature, so B = 1e-4 and the step is -1e4. Its thirteenth halving is the first to gain.
func TestNSQNBacktracks(t *testing.T) {
	want := []vec{{1}, {1.5}, {0.5}}
	for j := range 14 {
		want = append(want, vec{1 - math.Ldexp(1e4, -j)})
	}
	reached := want[len(want)-1][0]
	want = append(want, vec{reached + 0.5}, vec{reached - 0.5})
	beginsWith(t, listing(t, "nsqn", problem{X0: vec{1}, Func: oneNorm}, options{"initial_step": 0.5}), 1e-9, want...)
}

// The differences see a slope at this minimum, so no halving gains.
func TestNSQNBacktracksDownToRounding(t *testing.T) {
	p := problem{X0: vec{0}, Func: func(x vec) float64 { return math.Abs(x[0]) + x[0]/2 }}
	_, rest := stretch(listing(t, "nsqn", p, nil)[1:], "frame")
	search, _ := stretch(rest, "line-search")
	if last := -search[len(search)-1].X[0]; last < 0x1p-53 || last >= 0x1p-52 {
		t.Errorf("the last step is %g, want about 2^-53", last)
	}
}

// At the minimum every search fails, which shows all of Algorithm 2, and then the frame of Step 7.
func TestNSQNSearchesTheSphereAndShrinks(t *testing.T) {
	const h, most = 0.5, 4*3 + 20
	_, rest := stretch(listing(t, "nsqn", problem{X0: vec{0, 0, 0}, Func: oneNorm}, options{"initial_step": h})[1:],
		"frame")
	sphere, rest := stretch(rest, "direction-search")
	control, sigma := sphere[0], 1.0
	for k := 1; k < len(sphere); k++ {
		trial := sphere[k]
		if angle := math.Acos(min(1, floats.Dot(trial.X, control.X)/h/h)); angle > sigma*math.Pi+1e-7 ||
			math.Abs(floats.Norm(trial.X, 2)-h) > 1e-12 {
			t.Fatalf("trial %d is %v, at the angle %g for sigma = %g", k, trial.X, angle, sigma)
		}
		if sigma /= math.Sqrt2; trial.Fun < control.Fun {
			k++
			beginsWith(t, sphere[k:], 0, floats.ScaleTo(make(vec, 3), -1, trial.X))
			control, sigma = trial, 1
		}
	}
	if len(sphere) != most && len(sphere) != most+1 || control.Fun == sphere[0].Fun {
		t.Errorf("%d evaluations reached %g, want %d or a last opposite point, and a gain", len(sphere), control.Fun, most)
	}
	beginsWith(t, rest, 1e-15, vec{0.4, 0, 0}, vec{-0.4, 0, 0})
}

// The quasi-Newton step is h / 16, but a point of the frame is lower, so the move has the length h.
func TestNSQNFrameFollowsNewton(t *testing.T) {
	const h = 0.5
	p := problem{X0: vec{0, 0}, Func: func(x vec) float64 { return 4*x[0]*x[0] + x[0]/4 - min(x[1]*x[1], h*h) }}
	for follows, want := range map[bool]float64{false: h, true: 0.8 * h} {
		_, rest := stretch(listing(t, "nsqn", p, options{"initial_step": h, "frame_follows_newton": follows})[1:], "frame")
		_, rest = stretch(rest, "line-search")
		beginsWith(t, rest, 1e-15, vec{want, h})
	}
}

// On the least frame the quasi-Newton step gains more than Step 7 asks for, but HARS finds nothing on its sphere.
func TestNSQNHaltsWhenHARSFailsOnTheLeastFrame(t *testing.T) {
	p := problem{X0: vec{0.1, 0.1}, Func: ellipse}
	records := listing(t, "nsqn", p, options{"initial_step": 1, "xtol": 1, "least_decrease": 1})
	_, rest := stretch(records[1:], "frame")
	search, rest := stretch(rest, "line-search")
	if sphere, rest := stretch(rest, "direction-search"); search[0].Fun > 1e-30 || len(sphere) < 80 || len(rest) > 0 {
		t.Errorf("the step reached %g, and %d evaluations follow %d on the sphere", search[0].Fun, len(rest), len(sphere))
	}
}

// 1 + h is rounded, and the listing's differences do not correct for it.
func TestNSQNDividesByTheNominalStep(t *testing.T) {
	h, x := 1e-6, 1.0
	f := func(x float64) float64 { return x * x }
	slope, curvature := (f(x+h)-f(x-h))/(2*h), (f(x+h)+f(x-h)-2*f(x))/(h*h)
	records := listing(t, "nsqn", problem{X0: vec{x}, Func: func(x vec) float64 { return f(x[0]) }}, nil)
	beginsWith(t, records[3:], 1e-12, vec{x - slope/curvature})
}

// On the least frame, the first iteration gains more than Step 7 asks for, but less than least_decrease.
func TestNSQNStallFloor(t *testing.T) {
	p := problem{X0: vec{1, 2, 3}, Func: func(x vec) float64 { return floats.Norm(x, math.Inf(1)) }}
	for _, published := range []bool{true, false} {
		o := options{"initial_step": 1e-3, "xtol": 1e-3, "least_decrease": 10, "published": published, "maxfev": 5000}
		listed := listing(t, "nsqn", p, o)
		o["stall_floor"] = true
		if floored := listing(t, "nsqn", p, o); len(floored) >= len(listed) {
			t.Errorf("published %t: %d evaluations with the floor, %d without", published, len(floored), len(listed))
		}
	}
}

package gosolver_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gosolver/gosolver"
)

// mix is one crossing of the independent inputs, on a bowl in four variables.
type mix struct {
	fit                      bool
	kind, constraint, method string
}

var lowest = []float64{2, 0.5, 0.25, -1}

func mixes() (all []mix) {
	for _, fit := range []bool{false, true} {
		for _, kind := range []string{"real", "log", "whole", "listed"} {
			for _, constraint := range []string{"bounds", "linear", "convex", "nonlinear"} {
				for _, method := range []string{"auto", "global"} {
					all = append(all, mix{fit, kind, constraint, method})
				}
			}
		}
	}
	return all
}

// problem has a constraint that holds the second variable below its best value, so that the least cost is 0.005.
func (m mix) problem() gosolver.Problem {
	p := gosolver.Problem{X0: []float64{1, 0, 0, 0}, Lower: []float64{0.01, -2, -2, -2}, Upper: []float64{4, 2, 2, 2},
		Variables: make([]gosolver.Variable, 4)}
	switch v := &p.Variables[0]; m.kind {
	case "log":
		v.Log = true
	case "whole":
		v.Integer = true
	case "listed":
		v.Choices, p.Lower[0], p.Upper[0] = []gosolver.Choice{{Label: "a"}, {Label: "b"}, {Label: "c"}}, 0, 2
	}
	switch m.constraint {
	case "bounds":
		p.Upper[1] = 0.4
	case "linear":
		p.Linear = []gosolver.Row{{A: []float64{0, 1, 0, 0}, Lower: -1, Upper: 0.4}, {A: []float64{0, 1, 1, 1}, Lower: -3, Upper: 1}}
	case "convex":
		p.Sets = []gosolver.Set{gosolver.ConvexSet{Project: func(dst, x []float64) error {
			copy(dst, x)
			dst[1] = min(x[1], 0.4)
			return nil
		}}}
	case "nonlinear":
		p.Nonlinear = []gosolver.Range{{Lower: math.Inf(-1), Upper: math.Exp(0.4)}}
	}
	if m.fit {
		p.Loss.Name = "linear"
	}
	return p
}

func (m mix) answer(point gosolver.Point) gosolver.Answer {
	a := gosolver.Answer{ID: point.ID}
	for i, x := range point.X {
		a.Fun += (x - lowest[i]) * (x - lowest[i]) / 2
		if m.fit {
			a.R = append(a.R, x-lowest[i])
		}
	}
	if m.constraint == "nonlinear" {
		a.C = []float64{math.Exp(point.X[1])}
	}
	return a
}

// allows reports whether the objective may be given x.
func (m mix) allows(x []float64) bool {
	p := m.problem()
	for i := range x {
		if x[i] < p.Lower[i] || x[i] > p.Upper[i] {
			return false
		}
	}
	whole := m.kind != "whole" && m.kind != "listed" || x[0] == math.Round(x[0])
	return whole && (m.constraint == "nonlinear" || x[1] <= 0.4+1e-9)
}

// ordeal drives a session as an unreliable cluster would, and checks the contract at each step.
type ordeal struct {
	*testing.T
	mix
	random  *rand.Rand
	options gosolver.Options
	session *gosolver.Session
	size    int
	told    map[int]gosolver.Answer
	seen    map[string]int // the id of each point
	hung    int            // an id that is never told, or -1
}

func (o *ordeal) open() {
	var err error
	if o.session, err = gosolver.NewSession(o.Context(), o.problem(), o.options); err != nil {
		o.Fatal(err)
	}
}

// step answers some of the waiting points, and reports whether there were any.
func (o *ordeal) step(failures float64) bool {
	waiting := o.session.Ask()
	for _, point := range waiting {
		if id, found := o.seen[fmt.Sprint(point.X)]; found && id != point.ID || !o.allows(point.X) {
			o.Fatalf("point %d, %v, is a repeat or infeasible", point.ID, point.X)
		}
		o.seen[fmt.Sprint(point.X)] = point.ID
	}
	waiting = slices.DeleteFunc(waiting, func(p gosolver.Point) bool { return p.ID == o.hung })
	o.random.Shuffle(len(waiting), reflect.Swapper(waiting))
	var answers []gosolver.Answer
	for _, point := range waiting[:min(len(waiting), 1+o.random.IntN(5)/3)] {
		answer := o.answer(point)
		if o.random.Float64() < failures {
			answer = gosolver.Answer{ID: point.ID, Fun: math.NaN()}
		}
		answers, o.told[point.ID] = append(answers, answer), answer
	}
	if err := o.session.Tell(answers...); err != nil {
		o.Fatal(err)
	}
	return len(answers) > 0
}

// kill goes on from a copy of the checkpoint as it stands, with the start of a further line.
func (o *ordeal) kill() {
	waiting, before := o.session.Ask(), o.session.Result()
	text, err := os.ReadFile(o.options["checkpoint"].(string))
	o.options = maps.Clone(o.options)
	o.options["checkpoint"] = quickPath(o.T)
	if o.options["batch_size"] = o.size; err != nil ||
		os.WriteFile(o.options["checkpoint"].(string), append(text, `{"id":`...), 0o600) != nil {
		o.Fatal("the checkpoint cannot be copied")
	}
	o.session.Close()
	o.open()
	after := o.session.Result()
	if after.NReplayed != len(o.told) || len(after.Warnings) > 0 || !slices.Equal(after.X, before.X) {
		o.Fatalf("%d of %d evaluations were replayed, with the warnings %q", after.NReplayed, len(o.told), after.Warnings)
	}
	if again := o.session.Ask(); !reflect.DeepEqual(again, waiting) {
		o.Fatalf("the resumed run asks for %v, and not %v", again, waiting)
	}
}

func (o *ordeal) judge(mustSolve bool) {
	r, least := o.session.Result(), math.Inf(1)
	for _, answer := range o.told {
		if answer.Fun < least && (answer.C == nil || answer.C[0] <= math.Exp(0.4)+1e-8) {
			least = answer.Fun
		}
	}
	if r.NFev != len(o.told) || r.NFev > o.options["maxfev"].(int) || math.Abs(r.Fun-least) > 1e-15 {
		o.Errorf("%d values were told, the least %g, but the result has %d and %g", len(o.told), least, r.NFev, r.Fun)
	}
	solved := math.Abs(r.Fun-0.005) < 1e-6
	if (r.Success || mustSolve) && !solved || r.Reason == gosolver.Error || r.Reason == gosolver.Stalled {
		o.Errorf("the run ends at %g after %d evaluations: %s", r.Fun, r.NFev, r.Message)
	}
	if !o.session.Done() && o.hung < 0 {
		o.Error("the session asks for nothing, and is not done")
	}
}

func TestEveryMixKeepsTheContractInAnyOrderOfAnswers(t *testing.T) {
	for seed, m := range mixes() {
		for _, mode := range []string{"serial", "batch", "asynchronous"} {
			if m.kind == "listed" && m.constraint == "convex" || testing.Short() && seed%16 != 0 {
				continue // a set cannot leave a listed variable out, so it is refused
			}
			t.Run(fmt.Sprintf("%v %s", m, mode), func(t *testing.T) {
				t.Parallel()
				endure(t, m, mode, rand.New(rand.NewPCG(uint64(seed), 0)))
			})
		}
	}
}

func endure(t *testing.T, m mix, mode string, random *rand.Rand) {
	o := &ordeal{T: t, mix: m, random: random, size: 1, told: map[int]gosolver.Answer{}, seen: map[string]int{}, hung: -1}
	budget, failures := 150, []float64{0, 0, 0.05}[random.IntN(3)]
	if mode != "serial" {
		o.size, budget = 3+random.IntN(6), 400
	}
	if mode == "asynchronous" && random.IntN(2) == 0 {
		o.hung = random.IntN(60)
	}
	o.options = gosolver.Options{"method": m.method, "batch_size": o.size, "asynchronous": mode == "asynchronous",
		"maxfev": budget, "noise": 0, "checkpoint": quickPath(t)}
	o.open()
	defer func() { o.session.Close() }()
	for o.step(failures) && !o.session.Done() {
		switch chance := random.IntN(100); {
		case chance == 0 || len(o.session.Ask()) < o.size && mode == "asynchronous" && chance < 30: // as it ends
			o.kill()
		case chance == 1 && mode == "asynchronous":
			o.size = 3 + random.IntN(6)
			if err := o.session.Resize(o.size); err != nil {
				t.Fatal(err)
			}
		}
	}
	o.judge(m.method == "auto" && failures == 0)
}

// quickPath is newPath in memory where the system has such a folder, since each evaluation waits for the disk.
func quickPath(t *testing.T) string {
	folder, err := os.MkdirTemp("/dev/shm", "gosolver")
	if err != nil {
		return newPath(t)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return filepath.Join(folder, "run.jsonl")
}

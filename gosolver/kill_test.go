package gosolver_test

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"gosolver/gosolver"
)

const victimBudget = 150

// TestMain lets the test binary play a run that gets killed. It prints the id of each evaluation that has finished.
func TestMain(m *testing.M) {
	path := os.Getenv("GOSOLVER_TEST_VICTIM")
	if path == "" {
		m.Run()
		return
	}
	size, _ := strconv.Atoi(os.Args[1])
	p := problem{X0: valley().X0, Batch: func(b *gosolver.Batch) error {
		for _, i := range rand.Perm(b.Len()) {
			time.Sleep(200 * time.Microsecond)
			if b.Tell(i, rosenbrock(b.X(i)), nil) == nil {
				fmt.Println(b.ID(i))
			}
		}
		return nil
	}}
	o := options{"checkpoint": path, "batch_size": size, "maxfev": victimBudget}
	if _, err := gosolver.Minimize(context.Background(), p, o); err != nil {
		fmt.Println(err)
	}
}

// killAfter runs a victim until it has finished some evaluations and a moment more, and returns all that it printed.
func killAfter(t *testing.T, path string, size, evaluations int, moment time.Duration) (ids []string) {
	victim := exec.Command(os.Args[0], strconv.Itoa(size))
	victim.Env = append(os.Environ(), "GOSOLVER_TEST_VICTIM="+path)
	out, _ := victim.StdoutPipe()
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if ids = append(ids, lines.Text()); len(ids) == evaluations {
			time.Sleep(moment)
			_ = victim.Process.Kill()
		}
	}
	_ = victim.Wait()
	return ids
}

func TestKilledRunLosesNoFinishedEvaluation(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{1, 8} {
		path, finished := newPath(t), map[string]bool{}
		for range 8 {
			for _, id := range killAfter(t, path, size, 1+rng.IntN(10), time.Duration(rng.IntN(1e6))) {
				if _, err := strconv.Atoi(id); err != nil || finished[id] {
					t.Fatalf("batches of %d: a repeat or an error: %s", size, id)
				}
				finished[id] = true
			}
		}
		resumed, _ := solve(t, valley(), options{"checkpoint": path, "maxfev": victimBudget})
		_, whole := solve(t, valley(), options{"batch_size": size, "maxfev": victimBudget})
		if wantPoints(t, points(resumed.History), whole); resumed.NReplayed < max(8, len(finished)) {
			t.Errorf("batches of %d: replayed %d of %d", size, resumed.NReplayed, len(finished))
		}
	}
}

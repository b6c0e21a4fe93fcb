package journal

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/eval/replay"
)

var someRecord = eval.Record{X: []float64{7, 7}, Fun: 98, C: []float64{0}}

// begin opens a checkpoint as the fixture's last run would.
func begin(t *testing.T, path string) *Journal {
	t.Helper()
	j, err := Open(path, fixtureIdentity)
	if err == nil {
		err = j.Begin(read(t, filepath.Join("testdata", "version1.jsonl")).Setup, eval.Record{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func appendOne(t *testing.T, path string, id int) {
	t.Helper()
	j := begin(t, path)
	defer j.Close()
	if err := j.Append(id, someRecord, true, replay.Moment{}); err != nil {
		t.Fatal(err)
	}
}

func TestFloatsRoundTripInValidJSON(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	given := Vector{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 5e-324, math.MaxFloat64}
	for range 10_000 {
		given = append(given, math.Float64frombits(rng.Uint64()))
	}
	var got Vector
	data, err := json.Marshal(given)
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) || a != a && b != b }
	if err != nil || json.Unmarshal(data, &got) != nil || !slices.EqualFunc(got, given, same) {
		t.Errorf("got %v and %v", got[:6], err)
	}
}

func TestFileCutAtAnyByteKeepsItsWholeLines(t *testing.T) {
	whole := fixture(t)
	for cut := range len(whole) {
		var r reader
		err := r.read("file", strings.NewReader(whole[:cut]))
		kept := whole[:strings.LastIndex(whole[:cut+1], "\n")+1]
		if err != nil || len(r.All()) != strings.Count(kept, `{"id"`) {
			t.Fatalf("cut at %d: %d records and %v", cut, len(r.All()), err)
		}
	}
}

func TestEmptyFileOrTornHeaderStartsAfresh(t *testing.T) {
	for _, content := range []string{"", "\r\n", fixture(t)[:5], fixture(t)[:100]} {
		path := write(t, content)
		if _, err := Read(path); !errors.Is(err, ErrCheckpoint) {
			t.Errorf("%q: got %v", content, err)
		}
		if appendOne(t, path, 0); len(read(t, path).All()) != 1 {
			t.Errorf("%q became %q", content, text(t, path))
		}
	}
}

func TestSecondWriterIsRefusedUntilTheFirstCloses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.jsonl")
	first := begin(t, path)
	for range 2 {
		read(t, path)
		if _, err := Open(path, fixtureIdentity); !errors.Is(err, ErrLocked) {
			t.Errorf("got %v", err)
		}
	}
	first.Close()
	appendOne(t, path, 0)
}

func TestFileEditedDuringTheRunIsNotOverwritten(t *testing.T) {
	path := write(t, fixture(t))
	j, edited := begin(t, path), "\n"+fixture(t)
	defer j.Close()
	if os.WriteFile(path, []byte(edited), 0o600) != nil {
		t.Skip("this system keeps other writers out")
	}
	var failure *fs.PathError
	if err := j.Append(2, someRecord, true, replay.Moment{}); !errors.As(err, &failure) || text(t, path) != edited {
		t.Errorf("got %v", err)
	}
}

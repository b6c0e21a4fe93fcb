package workspace

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyTheFirstFailuresStay(t *testing.T) {
	for failures, want := range map[int]int{0: 0, 2: 2, MaxKept + 3: MaxKept} {
		parent := t.TempDir()
		space, err := New(parent)
		if err != nil {
			t.Fatal(err)
		}
		for i := range 10 {
			trial := space.Begin()
			if _, err := trial.Folder(); err != nil {
				t.Fatal(err)
			} else if i < failures {
				trial.Keep(errors.New("it broke"))
			} else {
				trial.Discard()
			}
		}
		space.Close()
		kept, _ := filepath.Glob(filepath.Join(parent, "*", "*"))
		if left, _ := os.ReadDir(parent); len(kept) != want || len(left) != min(want, 1) {
			t.Errorf("%d failures leave %v", failures, kept)
		}
	}
}

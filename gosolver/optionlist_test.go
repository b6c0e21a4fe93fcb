package gosolver_test

import (
	"errors"
	"testing"

	"gosolver/gosolver"
)

func TestEveryListedOptionIsTakenWithItsDefault(t *testing.T) {
	for _, info := range gosolver.AllOptions() {
		given := gosolver.Options{info.Name: info.Default}
		if info.Method != "" {
			given["method"] = info.Method
		}
		if err := given.Check(); err != nil {
			t.Error(err)
		}
	}
	if err := (gosolver.Options{"maxfev": 0}).Check(); !errors.Is(err, gosolver.ErrInput) {
		t.Error(err)
	}
}

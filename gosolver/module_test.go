package gosolver_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The program in the manual is built as a user would build it: in a module of its own.
func TestManualsProgramRunsInAnotherModule(t *testing.T) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	page := readFile(t, filepath.Join(root, "docs", "go.md"))
	blocks := regexp.MustCompile("(?s)```go\n(package main\n.*?)```\\s*```text\n(.*?)```").FindStringSubmatch(page)
	if blocks == nil {
		t.Fatal("docs/go.md has no program with its output")
	}
	folder := t.TempDir()
	for name, text := range map[string]string{
		"main.go": blocks[1],
		"go.mod":  fmt.Sprintf("module example\nrequire gosolver v0.0.0\nreplace gosolver => %q\n", root),
		"go.sum":  readFile(t, filepath.Join(root, "go.sum")),
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var errors strings.Builder
	run := exec.Command("go", "run", "-mod=mod", ".")
	run.Dir, run.Stderr = folder, &errors
	if out, err := run.Output(); err != nil || string(out) != blocks[2] {
		t.Errorf("got %q and %v\n%s", out, err, &errors)
	}
}

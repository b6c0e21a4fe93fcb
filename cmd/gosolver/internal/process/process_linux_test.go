package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func ignore(io.Reader) {}

func awaitEnd(t *testing.T, pid int) {
	t.Helper()
	for range 1000 {
		if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err != nil || strings.Contains(string(stat), ") Z") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("process %d lives on", pid)
}

func TestCancellingEndsAllThatTheProgramStarted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var child, escaped int
	script := `trap "" TERM; sleep 60 & echo $!; setsid sh -c 'echo $$; exec sleep 60' & wait`
	err := Run(ctx, []string{"sh", "-c", script}, "", func(r io.Reader) {
		fmt.Fscan(r, &child, &escaped)
		cancel()
	}, ignore)
	if !errors.Is(err, context.Canceled) || escaped == 0 {
		t.Fatal(err, escaped)
	}
	awaitEnd(t, child)
	awaitEnd(t, escaped)
}

func TestAChildThatHoldsTheOutputOpenIsEnded(t *testing.T) {
	var child int
	read := func(r io.Reader) { fmt.Fscan(r, &child) }
	if err := Run(t.Context(), []string{"sh", "-c", "sleep 600 & echo $!"}, "", read, ignore); err != nil || child == 0 {
		t.Fatal(err, child)
	}
	awaitEnd(t, child)
}

func TestScripts(t *testing.T) {
	for content, want := range map[string]string{"exit 3": "exit status 3", "#!/bin/sh\r\n": "CRLF"} {
		path := filepath.Join(t.TempDir(), "model")
		if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := Run(t.Context(), []string{path}, "", ignore, ignore); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v", content, err)
		}
		if _, err := Find("modle", filepath.Dir(path)); !strings.Contains(fmt.Sprint(err), `did you mean "model"`) {
			t.Error(err)
		}
	}
}

// Package process runs a program without a shell, and can end it with all the processes that it started.
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"gosolver/cmd/gosolver/internal/text"
)

// grace is how long a program has to end when asked, and how long what it leaves behind may keep its output open.
const grace = time.Second

// Find returns the path of a program: in folder, which is absolute, or else for a bare name on the PATH.
func Find(name, folder string) (string, error) {
	beside := name
	if !filepath.IsAbs(name) {
		beside = filepath.Join(folder, name)
	}
	if path, err := exec.LookPath(beside); err == nil {
		return path, nil
	}
	bare := filepath.Base(name) == name
	if path, err := exec.LookPath(name); bare && err == nil {
		return path, nil
	}
	switch info, err := os.Stat(beside); {
	case err == nil && !info.IsDir():
		return "", fmt.Errorf("the program %s is not executable: use chmod +x, or put its interpreter in front", beside)
	case err == nil:
		return "", fmt.Errorf("the program %s is a folder", beside)
	case bare:
		return "", fmt.Errorf("the program %q is not on the PATH, and %w", name, text.Missing(beside))
	}
	return "", fmt.Errorf("the program %w", text.Missing(beside))
}

// Run runs words in folder until they end or ctx does. Each of the two functions reads one of the program's outputs,
// on a goroutine of its own. What it leaves unread is dropped.
func Run(ctx context.Context, words []string, folder string, stdout, stderr func(io.Reader)) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	var readers sync.WaitGroup
	var ours, theirs []*os.File
	defer func() {
		closeAll(theirs)
		closeAll(ours)
		readers.Wait()
	}()
	for _, read := range []func(io.Reader){stdout, stderr} {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		ours, theirs = append(ours, r), append(theirs, w)
		readers.Go(func() {
			read(r)
			_, _ = io.Copy(io.Discard, r)
		})
	}
	command, err := start(words, folder, theirs[0], theirs[1])
	if err != nil {
		return err
	}
	closeAll(theirs)
	exited, drained := after(func() { err = command.Wait() }), after(readers.Wait)
	select {
	case <-exited:
	case <-ctx.Done():
		end(command.Process, exited)
		<-exited
		within(grace, drained)
		return context.Cause(ctx)
	}
	if !within(grace, drained) {
		end(command.Process, drained)
		within(5*grace, drained)
	}
	if err != nil {
		return fmt.Errorf("%s ended with %w", filepath.Base(words[0]), err)
	}
	return nil
}

func start(words []string, folder string, stdout, stderr *os.File) (*exec.Cmd, error) {
	for tries := 0; ; tries++ {
		command := exec.Command(words[0], words[1:]...)
		command.Dir, command.Stdout, command.Stderr, command.SysProcAttr = folder, stdout, stderr, ownGroup()
		switch err := command.Start(); {
		case errors.Is(err, syscall.ETXTBSY) && tries < 100: // another worker forked while this script was written
			time.Sleep(time.Millisecond)
		case errors.Is(err, syscall.ENOEXEC) && tries == 0 && isText(words[0]): // a script without #!, as execvp runs it
			words = append([]string{"/bin/sh"}, words...)
		case errors.Is(err, fs.ErrNotExist) && isText(words[0]):
			return nil, fmt.Errorf("%s cannot start: its #! line names a missing interpreter, or ends in CRLF", words[0])
		default:
			return command, err
		}
	}
}

func isText(path string) bool {
	_, err := text.ReadBytes(path)
	return err == nil
}

func closeAll(files []*os.File) {
	for _, file := range files {
		file.Close()
	}
}

// after returns a channel that is closed once wait has returned.
func after(wait func()) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		wait()
		close(done)
	}()
	return done
}

func within(limit time.Duration, done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}

//go:build unix

package process

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
)

// ownGroup starts a session, whose process group can be ended as one and which a terminal neither signals nor stops.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// end asks a program and all that it started to end, and kills them once done is closed or the grace is over.
func end(program *os.Process, done <-chan struct{}) {
	targets := append(family(program.Pid), -program.Pid)
	signal := func(s syscall.Signal) {
		for _, pid := range targets {
			_ = syscall.Kill(pid, s) // it may have ended already
		}
	}
	signal(syscall.SIGTERM)
	within(grace, done)
	targets = append(targets, family(program.Pid)...)
	signal(syscall.SIGKILL)
}

// family returns the processes of a session and their descendants, some of which, as under mpirun, have left its
// group. It finds none on a system without Linux's /proc.
func family(leader int) (members []int) {
	children := map[int][]int{}
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		stat, _ := os.ReadFile(path)
		var state string
		var parent, group, session int
		afterName := string(stat[bytes.LastIndexByte(stat, ')')+1:])
		if _, err := fmt.Sscan(afterName, &state, &parent, &group, &session); err != nil {
			continue
		}
		if pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path))); session == leader {
			members = append(members, pid)
		} else {
			children[parent] = append(children[parent], pid)
		}
	}
	for i := 0; i < len(members); i++ {
		members = append(members, children[members[i]]...)
	}
	return members
}

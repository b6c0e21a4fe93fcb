package process

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// ownGroup keeps the console's Ctrl-C from the program, where it would pass for a failed evaluation.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// end kills a program and its descendants.
func end(program *os.Process, _ <-chan struct{}) {
	// Once the program has been waited for, its number may be another's.
	if program.Signal(syscall.Signal(0)) == syscall.EWINDOWS {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(program.Pid)).Run()
		_ = program.Kill()
	}
}

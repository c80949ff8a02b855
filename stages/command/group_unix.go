//go:build unix

package command

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runWithChildren runs a program in a process group, which its children inherit.
// It ends them all when the program ends or is cancelled.
func runWithChildren(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	killGroup := func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.Cancel = func() error {
		_ = cmd.Process.Kill() // it may have left its group
		return killGroup()
	}
	runtime.LockOSThread() // Linux ties a child's death signal to the thread that started it
	defer runtime.UnlockOSThread()
	err := cmd.Run()
	if cmd.Process != nil {
		_ = killGroup()
	}
	return err
}

//go:build unix

package command

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the program a process group, which its children inherit.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

// killWithChildren kills the program's whole process group.
func killWithChildren(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }

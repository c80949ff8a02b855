package command

import (
	"os"
	"os/exec"
	"strconv"
)

// isolate has nothing to do: Windows knows each process's children.
func isolate(*exec.Cmd) {}

// killWithChildren kills the program and every process that descends from it.
func killWithChildren(p *os.Process) error {
	return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run()
}

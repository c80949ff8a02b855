package command

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// execute runs the program or the probe to its end, and then ends whatever it started.
func (f folder) execute(ctx context.Context, a *Args, name, path string) error {
	log, err := os.Create(f.log)
	if err != nil {
		return folderError(err)
	}
	defer func() { _ = log.Close() }()
	limited, cancel := context.WithTimeout(ctx, time.Duration(a.Timeout*float64(time.Second)))
	defer cancel()

	cmd := exec.CommandContext(limited, path, a.Args...)
	cmd.Dir = f.dir
	cmd.Env = f.environment(a)
	cmd.Stdout = log
	cmd.Stderr = log
	cmd.Cancel = func() error { return killWithChildren(cmd.Process) }
	isolate(cmd)
	runtime.LockOSThread() // Linux ties a child's death signal to the thread that started it
	defer runtime.UnlockOSThread()
	err = cmd.Run()
	// On Windows, another process may already have the ID of the one that has ended.
	if cmd.Process != nil && runtime.GOOS != "windows" {
		_ = killWithChildren(cmd.Process)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && errors.Is(limited.Err(), context.DeadlineExceeded):
		return timedOut.Failf("%s was ended after its timeout of %g s.\nRaise timeout if it needs more time.", name, a.Timeout)
	case err != nil:
		return failed.Failf("%s: %v.", name, err)
	}
	return nil
}

// variables are all the environment variables that the program gets, by name.
func (f folder) variables(a *Args) map[string]string {
	dirs := []string{filepath.Dir(a.Program.Path), "/usr/local/bin", "/usr/bin", "/bin"}
	env := map[string]string{"HOME": f.tmp, "TMPDIR": f.tmp, "TZ": "UTC", "LC_ALL": "C.UTF-8"}
	if runtime.GOOS == "windows" {
		root := os.Getenv("SystemRoot")
		dirs = []string{dirs[0], filepath.Join(root, "System32"), root}
		env = map[string]string{"SystemRoot": root, "USERPROFILE": f.tmp, "TEMP": f.tmp, "TMP": f.tmp, "TZ": "UTC"}
	}
	env["PATH"] = strings.Join(dirs, string(os.PathListSeparator))
	maps.Copy(env, a.Env)
	return env
}

// environment lists the variables as NAME=VALUE, in order.
func (f folder) environment(a *Args) (list []string) {
	env := f.variables(a)
	for _, name := range slices.Sorted(maps.Keys(env)) {
		list = append(list, name+"="+env[name])
	}
	return list
}

// maxLog is how many bytes are kept from the end of a log.
const maxLog = 16 << 20

// readLog is the end of the log, or nothing if the program never started.
func (f folder) readLog() string {
	log, err := os.Open(f.log)
	if err != nil {
		return ""
	}
	defer func() { _ = log.Close() }()
	_, _ = log.Seek(-maxLog, io.SeekEnd) // fails, and stays at the start, if the log is shorter
	data, _ := io.ReadAll(io.LimitReader(log, maxLog))
	return strings.ToValidUTF8(string(data), "\uFFFD")
}

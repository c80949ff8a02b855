package command

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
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
	err = runWithChildren(cmd)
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

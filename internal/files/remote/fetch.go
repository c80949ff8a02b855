package remote

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/files"
)

// Client downloads files. It takes its proxy from HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
type Client struct {
	Timeout  time.Duration // how long to wait for the next byte
	Retries  int
	Pause    time.Duration // before the first retry; it doubles
	MaxBytes int64
	// Progress, if set, is told a file's bytes so far and its size, which is -1 if unknown.
	Progress func(done, size int64)
	// Retrying, if set, is told why an attempt failed, and how long the wait for the next one is.
	Retrying func(err error, wait time.Duration)
}

const (
	longestPause = time.Minute     // of Pecten's own pauses between attempts
	longestWait  = 5 * time.Minute // of those that a server asks for
)

// failure is an error that says how to go on. Any other error is final, and concerns only its own file.
type failure struct {
	error
	retry       bool          // another attempt may succeed
	after       time.Duration // the wait that the server asks for
	unreachable bool          // the next file would fail in the same way
}

// temporary marks a fault of the network or the server that may not recur.
func temporary(err error) failure {
	return failure{error: err, retry: true, unreachable: true}
}

// Unreachable reports whether a fetch failed because of the network or the server, and not because of that one file.
func Unreachable(err error) bool {
	failed, _ := errors.AsType[failure](err)
	return failed.unreachable
}

// Fetch puts a file into a folder, unless it is there. No name or link leads out of the folder.
func (c *Client) Fetch(ctx context.Context, into string, f File) (downloaded bool, err error) {
	if err := disk.MkdirAll(into); err != nil {
		return false, err
	}
	root, err := os.OpenRoot(into)
	if err != nil {
		return false, err
	}
	defer func() { _ = root.Close() }()
	if err := verify(root, f); !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	pause := c.Pause
	for attempt := 0; ; attempt++ {
		err := c.download(ctx, root, f)
		failed, _ := errors.AsType[failure](err)
		if !failed.retry || attempt >= c.Retries || ctx.Err() != nil {
			return err == nil, err
		}
		wait := max(pause, failed.after)
		if c.Retrying != nil {
			c.Retrying(err, wait)
		}
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-time.After(wait):
		}
		pause = min(2*pause, longestPause)
	}
}

// verify checks a file that is there. One that differs may contain someone's work, and is never replaced.
func verify(root *os.Root, f File) error {
	info, err := root.Stat(f.Name)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return errors.New("something that is not a file has its name; move that away")
	}
	file, err := root.Open(f.Name)
	if err != nil {
		return err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	if got := hex.EncodeToString(sum.Sum(nil)); got != f.SHA256 {
		data, _ := root.ReadFile(f.Name)
		if advice := files.LineEndAdvice(data, f.SHA256); advice != "" {
			return errors.New("it is there already, with another hash. " + strings.TrimSuffix(advice, "."))
		}
		return fmt.Errorf("it is there already, but its SHA-256 is %s, not %s; move it away to fetch it again", got, f.SHA256)
	}
	return nil
}

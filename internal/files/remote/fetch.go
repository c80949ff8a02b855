package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"strconv"
	"strings"
	"time"
)

// Client downloads files. It takes its proxy from HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
type Client struct {
	Timeout  time.Duration // how long to wait for the next byte
	Retries  int
	Pause    time.Duration // before the first retry; it doubles
	MaxBytes int64
	// Progress, if set, is told a file's bytes so far and its size, which is -1 if unknown.
	Progress func(done, size int64)
	// Retrying, if set, is told why an attempt failed.
	Retrying func(err error)
}

// longestPause also limits what a server may ask for.
const longestPause = time.Minute

// temporaryError is a failure that may not recur in another attempt.
type temporaryError struct {
	error
	after time.Duration // the pause that the server asks for
}

// Fetch puts a file into a folder, unless it is there. No name or link leads out of the folder.
func (c *Client) Fetch(ctx context.Context, into string, f File) (downloaded bool, err error) {
	if err := os.MkdirAll(into, 0o777); err != nil {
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
		failure, again := errors.AsType[temporaryError](err)
		if !again || attempt >= c.Retries || ctx.Err() != nil {
			return err == nil, err
		}
		if c.Retrying != nil {
			c.Retrying(err)
		}
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-time.After(min(max(pause, failure.after), longestPause)):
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
		return fmt.Errorf("it is there already, but its SHA-256 is %s, not %s; move it away to fetch it again", got, f.SHA256)
	}
	return nil
}

// download makes one attempt, into a hidden file that takes its name only once it is whole and right.
func (c *Client) download(ctx context.Context, root *os.Root, f File) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(c.Timeout, func() { cancel(fmt.Errorf("the server sent nothing for %v; --timeout sets that limit", c.Timeout)) })
	defer silence.Stop()
	response, err := c.get(ctx, f.URL)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()

	part := ".fetch-" + rand.Text()
	file, err := root.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = root.Remove(part) }()
	onRead := func(done int64) {
		silence.Reset(c.Timeout)
		if c.Progress != nil {
			c.Progress(done, response.ContentLength)
		}
	}
	body := &countingReader{Reader: io.LimitReader(response.Body, c.MaxBytes+1), onRead: onRead}
	sum := sha256.New()
	_, err = io.Copy(io.MultiWriter(file, sum), body)
	err = errors.Join(err, file.Sync(), file.Close())
	switch got := hex.EncodeToString(sum.Sum(nil)); {
	case body.err != nil:
		return temporaryError{error: fmt.Errorf("the download broke off after %d bytes: %w", body.done, cmp.Or(context.Cause(ctx), body.err))}
	case err != nil:
		return err
	case body.done > c.MaxBytes:
		return c.tooLarge()
	case got != f.SHA256 && strings.HasPrefix(response.Header.Get("Content-Type"), "text/html"):
		return fmt.Errorf("the server sent a web page, whose SHA-256 is %s, not %s; the url must lead to the raw files, with no login", got, f.SHA256)
	case got != f.SHA256:
		return fmt.Errorf("its SHA-256 is %s, not %s as listed; check the url, and update the checksums only if the change is meant", got, f.SHA256)
	}
	if err := root.MkdirAll(path.Dir(f.Name), 0o777); err != nil {
		return err
	}
	return root.Rename(part, f.Name)
}

func (c *Client) tooLarge() error {
	return fmt.Errorf("it has more than %d bytes; --max-bytes sets that limit", c.MaxBytes)
}

// get sends the request. It returns the response only if its status and length are acceptable.
func (c *Client) get(ctx context.Context, url string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", "pecten")
	request.Header.Set("Accept-Encoding", "identity") // or Go would unpack a .gz file that is served as encoded
	response, err := http.DefaultClient.Do(request)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return nil, err
	}
	if err != nil {
		return nil, temporaryError{error: cmp.Or(context.Cause(ctx), err)}
	}
	switch code := response.StatusCode; {
	case code >= 500, code == http.StatusRequestTimeout, code == http.StatusTooManyRequests:
		seconds, _ := strconv.Atoi(response.Header.Get("Retry-After"))
		err = temporaryError{
			error: fmt.Errorf("the server answered %d %s; try again later", code, http.StatusText(code)),
			after: time.Duration(min(seconds, 3600)) * time.Second,
		}
	case code != http.StatusOK:
		err = fmt.Errorf("the server answered %d %s; check the url and the name", code, http.StatusText(code))
	case response.ContentLength > c.MaxBytes:
		err = c.tooLarge()
	default:
		return response, nil
	}
	_ = response.Body.Close()
	return nil, err
}

// countingReader counts the bytes that are read, and keeps an error of reading apart from one of writing.
type countingReader struct {
	io.Reader
	onRead func(done int64)
	done   int64
	err    error
}

func (w *countingReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	w.done += int64(n)
	if n > 0 {
		w.onRead(w.done)
	}
	if !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// Unreachable reports whether a fetch failed because of the network or the server, and not because of that one file.
func Unreachable(err error) bool {
	_, ok := errors.AsType[temporaryError](err)
	return ok
}

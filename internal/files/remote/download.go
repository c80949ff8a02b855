package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/disk"
)

// part is a hidden file, which takes the listed name only once it is whole and right.
type part struct {
	name   string
	size   int64
	sha256 string
}

// download makes one attempt.
func (c *Client) download(ctx context.Context, root *os.Root, f File) error {
	response, sent, err := c.receive(ctx, root, f.URL)
	if err != nil {
		return err
	}
	defer remove(root, sent.name)

	// The hash decides whether to undo a coding, since servers also declare one for a .gz file that they send as it is.
	got := sent
	for _, coding := range slices.Backward(codings(response.Header)) {
		if got.sha256 == f.SHA256 {
			break
		}
		decoded, err := c.decode(root, got, coding)
		if err != nil {
			return err
		}
		defer remove(root, decoded.name)
		got = decoded
	}
	if got.size > c.MaxBytes {
		return c.tooLarge()
	}
	if got.sha256 != f.SHA256 {
		return mismatch(response, sent, got, f)
	}
	if err := makeFolders(root, path.Dir(f.Name)); err != nil {
		return err
	}
	disk.Share(filepath.Join(root.Name(), got.name))
	return root.Rename(got.name, f.Name)
}

// makeFolders creates a folder below the root, and those above it. It fails if a link leads out of the root.
func makeFolders(root *os.Root, dir string) error {
	if _, err := root.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := makeFolders(root, path.Dir(dir)); err != nil {
		return err
	}
	if err := root.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	disk.Share(filepath.Join(root.Name(), dir))
	return nil
}

// receive saves the body as it is sent. The response that it returns is closed.
func (c *Client) receive(ctx context.Context, root *os.Root, address string) (*http.Response, part, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(c.Timeout, func() { cancel(fmt.Errorf("the server sent nothing for %v; --timeout sets that limit", c.Timeout)) })
	defer silence.Stop()
	alive := func() { silence.Reset(c.Timeout) }
	response, err := get(ctx, address, alive)
	if err != nil {
		return nil, part{}, err
	}
	defer func() { _ = response.Body.Close() }()

	limit := c.MaxBytes
	if codings(response.Header) != nil {
		limit += limit/100 + 1024 // a coding makes some files a little larger
	}
	if response.ContentLength > limit {
		return nil, part{}, c.tooLarge()
	}
	onRead := func(done int64) {
		alive()
		if c.Progress != nil {
			c.Progress(done, response.ContentLength)
		}
	}
	body := &countingReader{Reader: response.Body, onRead: onRead}
	sent, err := c.save(root, body, limit)
	if err != nil && body.err != nil {
		err = temporary(fmt.Errorf("the download broke off after %d bytes: %w", body.done, cmp.Or(context.Cause(ctx), body.err)))
	}
	return response, sent, err
}

// save writes at most limit bytes to a new part. If it fails, it leaves no file.
func (c *Client) save(root *os.Root, content io.Reader, limit int64) (part, error) {
	name := ".fetch-" + rand.Text()
	file, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return part{}, err
	}
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(file, sum), io.LimitReader(content, limit+1))
	err = errors.Join(err, file.Sync(), file.Close())
	if size > limit {
		err = c.tooLarge()
	}
	if err != nil {
		remove(root, name)
		return part{}, err
	}
	return part{name, size, hex.EncodeToString(sum.Sum(nil))}, nil
}

// remove removes a part. It does not use root.Remove, whose calls wine and some network drives do not have.
func remove(root *os.Root, name string) { _ = os.Remove(filepath.Join(root.Name(), name)) }

func (c *Client) tooLarge() error {
	return fmt.Errorf("it has more than %d bytes; --max-bytes sets that limit", c.MaxBytes)
}

// mismatch explains a wrong hash. It speaks of new checksums only if the server has sent a whole file as its own.
func mismatch(response *http.Response, sent, got part, f File) error {
	hashes := fmt.Sprintf("SHA-256 is %s, not %s as listed", got.sha256, f.SHA256)
	if got != sent {
		hashes += fmt.Sprintf(" (it is %s before the Content-Encoding is undone)", sent.sha256)
	}
	// Such a body ends when the connection does, so a part of it looks like the whole (RFC 9112, section 6.3).
	mayBeCut := response.ProtoMajor == 1 && response.ContentLength < 0 && response.TransferEncoding == nil
	var err error
	switch {
	case strings.HasPrefix(response.Header.Get("Content-Type"), "text/html"):
		err = fmt.Errorf("the server sent a web page, whose %s; the url must lead to the raw files, with no login", hashes)
	case response.StatusCode != http.StatusOK:
		err = fmt.Errorf("the server answered %s with a body whose %s; that may not be the file itself, so check the url and any proxy", status(response), hashes)
	case mayBeCut:
		err = fmt.Errorf("the server gave no length, so the download may have broken off after %d bytes: its %s; "+
			"if every attempt gives that hash, check the url and whether the file has changed", sent.size, hashes)
	default:
		err = fmt.Errorf("its %s; check the url, and update the checksums only if the change is meant", hashes)
	}
	return failure{error: err, retry: mayBeCut}
}

// countingReader counts the bytes that are read, and keeps an error of reading apart from one of writing.
type countingReader struct {
	io.Reader
	onRead func(done int64) // may be nil
	done   int64
	err    error
}

func (w *countingReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	w.done += int64(n)
	if n > 0 && w.onRead != nil {
		w.onRead(w.done)
	}
	if !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

package remote

import (
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
)

// codings lists a body's content codings, in the order in which they were applied (RFC 9110, section 8.4).
func codings(header http.Header) (names []string) {
	for name := range strings.SplitSeq(strings.Join(header.Values("Content-Encoding"), ","), ",") {
		name = strings.ToLower(strings.TrimSpace(name))
		if name != "" && name != "identity" {
			names = append(names, name)
		}
	}
	return names
}

var decoders = map[string]func(io.ReadSeeker) (io.Reader, error){"gzip": gunzip, "x-gzip": gunzip, "deflate": inflate}

func gunzip(packed io.ReadSeeker) (io.Reader, error) { return gzip.NewReader(packed) }

// inflate also reads a stream without the zlib wrapper, as some servers send it (RFC 9110, section 8.4.1.2).
func inflate(packed io.ReadSeeker) (io.Reader, error) {
	content, err := zlib.NewReader(packed)
	if !errors.Is(err, zlib.ErrHeader) {
		return content, err
	}
	_, err = packed.Seek(0, io.SeekStart)
	return flate.NewReader(packed), err
}

// decode undoes one coding, into a new part.
func (c *Client) decode(root *os.Root, packed part, coding string) (part, error) {
	newDecoder, known := decoders[coding]
	if !known {
		return part{}, fmt.Errorf("the server sent it with the Content-Encoding %.40q, which Pecten cannot undo; download the file yourself and put it there", coding)
	}
	file, err := root.Open(packed.name)
	if err != nil {
		return part{}, err
	}
	defer func() { _ = file.Close() }()
	decoder, err := newDecoder(file)
	if err != nil {
		return part{}, damaged(coding, err)
	}
	content := &countingReader{Reader: decoder}
	decoded, err := c.save(root, content, c.MaxBytes)
	if err != nil && content.err != nil {
		err = damaged(coding, content.err)
	}
	return decoded, err
}

func damaged(coding string, cause error) error {
	err := fmt.Errorf("the server sent it with the Content-Encoding %q, but it is incomplete or damaged (%w); try again later", coding, cause)
	return failure{error: err, retry: true}
}

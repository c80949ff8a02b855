package remote_test

import (
	"bytes"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/files/remote"
	"github.com/pecten-engine/pecten/pipeline"
)

// exchange is the fetch of one file from a loopback server, with two retries and a limit of 1000 bytes.
type exchange struct {
	answers     []http.HandlerFunc // one for each request that is due
	listed      string             // the right file, if it is not content
	timeout     time.Duration      // if it is not a minute
	want        string             // a part of the error; empty if the file must arrive
	unreachable bool
}

func (e exchange) check(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		e.answers[min(int(requests.Add(1)), len(e.answers))-1](w, r)
	}))
	defer server.Close()
	listed := cmp.Or(e.listed, content)
	file := remote.File{Name: "sub/a.csv", SHA256: string(pipeline.HashBytes([]byte(listed))), URL: server.URL}
	client := remote.Client{Timeout: cmp.Or(e.timeout, time.Minute), Retries: 2, MaxBytes: 1000}
	into := t.TempDir()
	downloaded, err := client.Fetch(t.Context(), into, file)
	left, _ := os.ReadDir(into)
	data, _ := os.ReadFile(filepath.Join(into, file.Name))
	asWanted := downloaded && err == nil && string(data) == listed && len(left) == 1
	if e.want != "" {
		asWanted = !downloaded && len(left) == 0 && strings.Contains(fmt.Sprint(err), e.want)
	}
	if !asWanted || int(requests.Load()) != len(e.answers) || remote.Unreachable(err) != e.unreachable {
		t.Errorf("want %q, got %v (unreachable: %v) after %d requests, leaving %v", e.want, err, remote.Unreachable(err), requests.Load(), left)
	}
}

func checkAll(t *testing.T, exchanges map[string]exchange) {
	for name, e := range exchanges {
		t.Run(name, e.check)
	}
}

func inTurn(answers ...http.HandlerFunc) []http.HandlerFunc { return answers }

// answer takes the headers as names and values in turn. It sends no Date unless that is among them.
func answer(code int, body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Date"] = nil
		for i := 0; i < len(headers); i += 2 {
			w.Header().Add(headers[i], headers[i+1])
		}
		w.WriteHeader(code)
		fmt.Fprint(w, body)
	}
}

// noLength sends a body that only the end of the connection ends.
func noLength(body string, headers ...string) http.HandlerFunc {
	return answer(200, body, append(headers, "Transfer-Encoding", "identity")...)
}

var good = answer(200, content)

const changed = "year,n\n2013,6\n"

func TestFetchStatus(t *testing.T) {
	checkAll(t, map[string]exchange{
		"200":         {answers: inTurn(good)},
		"203":         {answers: inTurn(answer(203, content))},
		"206, whole":  {answers: inTurn(answer(206, content))},
		"206, a part": {answers: inTurn(answer(206, content[:5])), want: "206 Partial Content with a body"},
		"203, other":  {answers: inTurn(answer(203, changed)), want: "any proxy"},
		"204":         {answers: inTurn(answer(204, "")), want: "204 No Content"},
		"401":         {answers: inTurn(answer(401, content)), want: "401 Unauthorized, and Pecten cannot log in"},
		"403":         {answers: inTurn(answer(403, "")), want: "403 Forbidden, and Pecten cannot log in"},
		"404":         {answers: inTurn(answer(404, content)), want: "404 Not Found; check the url"},
		"busy":        {answers: inTurn(answer(429, ""), answer(408, ""), answer(500, "")), want: "try again later", unreachable: true},
		"long wait":   {answers: inTurn(answer(503, "", "Retry-After", "3600")), want: "a wait of 1h0m0s", unreachable: true},
		"vast wait":   {answers: inTurn(answer(429, "", "Retry-After", strings.Repeat("9", 30))), want: "waits at most", unreachable: true},
		"far date":    {answers: inTurn(answer(429, "", "Retry-After", "Fri, 31 Dec 9999 23:59:59 GMT")), want: "waits at most", unreachable: true},
	})
}

func TestFetchBody(t *testing.T) {
	cut := answer(200, content[:5], "Content-Length", "100")
	chunked := answer(200, changed, "Transfer-Encoding", "chunked")
	checkAll(t, map[string]exchange{
		"cut once":             {answers: inTurn(cut, answer(503, ""), good)},
		"always cut":           {answers: inTurn(cut, cut, cut), want: "broke off after 5 bytes", unreachable: true},
		"no length, cut twice": {answers: inTurn(noLength(""), noLength(content[:5]), noLength(content))},
		"no length, changed":   {answers: inTurn(noLength(changed), noLength(changed), noLength(changed)), want: "may have broken off after 14 bytes"},
		"changed":              {answers: inTurn(answer(200, changed)), want: "update the checksums"},
		"changed, in chunks":   {answers: inTurn(chunked), want: "update the checksums"},
		"login page":           {answers: inTurn(answer(200, "<html>Log in")), want: "a web page"},
		"too large":            {answers: inTurn(answer(200, strings.Repeat("x", 1001))), want: "more than 1000 bytes"},
		"too large, in chunks": {answers: inTurn(answer(200, strings.Repeat("x", 100_000))), want: "more than 1000 bytes"},
	})
}

func pack[W io.WriteCloser](newWriter func(io.Writer, int) (W, error), level int, text string) string {
	var packed bytes.Buffer
	w, _ := newWriter(&packed, level)
	fmt.Fprint(w, text)
	_ = w.Close()
	return packed.String()
}

func TestFetchCoding(t *testing.T) {
	coded := func(coding, body string) http.HandlerFunc { return answer(200, body, "Content-Encoding", coding) }
	zip := func(text string) string { return pack(gzip.NewWriterLevel, gzip.BestSpeed, text) }
	zipped := zip(content)
	deflated := pack(zlib.NewWriterLevel, zlib.BestSpeed, content)
	full := strings.Repeat("x", 1000)
	stored := pack(gzip.NewWriterLevel, gzip.NoCompression, full) // over 1000 bytes
	notZipped := coded("gzip", changed)
	checkAll(t, map[string]exchange{
		"gzip":               {answers: inTurn(coded("gzip", zipped))},
		"x-gzip":             {answers: inTurn(coded("X-GZip", zipped))},
		"deflate":            {answers: inTurn(coded("deflate", deflated))},
		"bare deflate":       {answers: inTurn(coded("deflate", pack(flate.NewWriter, flate.BestSpeed, content)))},
		"two codings":        {answers: inTurn(coded("deflate, identity, gzip", zip(deflated)))},
		"two headers":        {answers: inTurn(answer(200, zip(deflated), "Content-Encoding", "deflate", "Content-Encoding", "gzip"))},
		".gz as it is":       {answers: inTurn(coded("gzip", zipped)), listed: zipped},
		".gz packed again":   {answers: inTurn(coded("gzip", zip(zipped))), listed: zipped},
		"unknown":            {answers: inTurn(coded("br", changed)), want: `Content-Encoding "br"`},
		"unknown, right":     {answers: inTurn(coded("UTF-8", content))},
		"changed":            {answers: inTurn(coded("gzip", zip(changed))), want: "its SHA-256 is " + string(pipeline.HashBytes([]byte(changed)))},
		"cut":                {answers: inTurn(noLength(zipped[:20], "Content-Encoding", "gzip"), coded("gzip", zipped))},
		"damaged":            {answers: inTurn(notZipped, notZipped, notZipped), want: "incomplete or damaged"},
		"at the limit":       {answers: inTurn(coded("gzip", stored)), listed: full},
		"over the limit":     {answers: inTurn(coded("gzip", zip(full+"x"))), listed: full + "x", want: "more than 1000 bytes"},
		".gz over the limit": {answers: inTurn(coded("gzip", stored)), listed: stored, want: "more than 1000 bytes"},
	})
}

// Each silence is shorter than the timeout, and any two together are longer.
func TestFetchTimeout(t *testing.T) {
	const timeout = time.Second
	slowly := func(steps ...http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			for _, step := range steps {
				time.Sleep(timeout * 55 / 100)
				step(w, r)
			}
		}
	}
	send := func(text string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, text)
			_ = http.NewResponseController(w).Flush()
		}
	}
	stall := func(w http.ResponseWriter, r *http.Request) {
		send(content[:5])(w, r)
		<-r.Context().Done()
	}
	mute := func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }
	hint := func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusEarlyHints) }
	// An attempt that times out is made again, and its request is then one too many.
	checkAll(t, map[string]exchange{
		"1xx, headers and body": {answers: inTurn(slowly(hint, hint, send(""), send(content[:5]), send(content[5:]))), timeout: timeout},
		"redirect":              {answers: inTurn(slowly(answer(302, "", "Location", "/b")), slowly(good)), timeout: timeout},
		"silence":               {answers: inTurn(mute, answer(500, ""), stall), timeout: timeout, want: "sent nothing for 1s", unreachable: true},
	})
}

// askedWait returns the wait that follows an answer, without making it.
func askedWait(t *testing.T, busy http.HandlerFunc) time.Duration {
	server := httptest.NewServer(busy)
	defer server.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	asked := time.Duration(-1)
	client := remote.Client{Timeout: time.Minute, Retries: 1, Pause: time.Second, MaxBytes: 1000}
	client.Retrying = func(_ error, wait time.Duration) {
		asked = wait
		cancel()
	}
	_, _ = client.Fetch(ctx, t.TempDir(), remote.File{Name: "a.csv", SHA256: hash, URL: server.URL})
	return asked
}

// The dates are the three forms of RFC 9110, section 5.6.7. The server's clock is decades slow.
func TestRetryAfter(t *testing.T) {
	for value, seconds := range map[string]time.Duration{
		"120":                            120,
		"Sun, 06 Nov 1994 08:49:37 GMT":  37,
		"Sunday, 06-Nov-94 08:49:37 GMT": 37,
		"Sun Nov  6 08:49:37 1994":       37,
		"Sun, 06 Nov 1994 08:00:00 GMT":  1, // in the past, so Pecten's own pause applies
		"-5":                             1,
		"soon":                           1,
	} {
		for _, code := range []int{429, 503} {
			got := askedWait(t, answer(code, "", "Retry-After", value, "Date", "Sun, 06 Nov 1994 08:49:00 GMT"))
			if got != seconds*time.Second {
				t.Errorf("%d with %q: a wait of %v, not %d s", code, value, got, seconds)
			}
		}
	}
	soon := time.Now().Add(4 * time.Minute).UTC().Format(http.TimeFormat)
	if got := askedWait(t, answer(429, "", "Retry-After", soon)); got < 3*time.Minute || got > 4*time.Minute {
		t.Errorf("without a Date: a wait of %v, not 4 minutes", got)
	}
}

func TestFetchWaitsAsAsked(t *testing.T) {
	until := make(chan time.Time, 1)
	busy := func(w http.ResponseWriter, r *http.Request) {
		until <- time.Now().Add(time.Second)
		answer(503, "", "Retry-After", "1")(w, r)
	}
	ready := func(w http.ResponseWriter, r *http.Request) {
		if time.Now().Before(<-until) {
			t.Error("the second request came too early")
		}
		good(w, r)
	}
	exchange{answers: inTurn(busy, ready)}.check(t)
}

func TestFetchThroughProxy(t *testing.T) {
	const password = "hunter2"
	t.Cleanup(func() { remote.Transport.Proxy = http.ProxyFromEnvironment })
	for _, c := range []struct {
		scheme   string
		code     int // 0 if the proxy is down
		requests int32
		want     string
	}{
		{"http", 407, 1, "password in HTTP_PROXY"},
		{"https", 407, 1, "password in HTTPS_PROXY"},
		{"https", 403, 1, "the proxy answered 403 Forbidden; check HTTPS_PROXY"},
		{"https", 502, 3, "the proxy answered 502 Bad Gateway; try again later"},
		{"https", 0, 0, "the proxy cannot be reached"},
	} {
		var requests atomic.Int32
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			requests.Add(1)
			w.WriteHeader(c.code)
		}))
		if c.code == 0 {
			proxy.Close()
		}
		host := proxy.Listener.Addr().String()
		remote.Transport.Proxy = http.ProxyURL(&url.URL{Scheme: "http", User: url.UserPassword("user", password), Host: host})
		client := remote.Client{Timeout: time.Minute, Retries: 2, MaxBytes: 1000}
		_, err := client.Fetch(t.Context(), t.TempDir(), remote.File{Name: "a.csv", SHA256: hash, URL: c.scheme + "://" + host})
		proxy.Close()
		message := fmt.Sprint(err)
		if !strings.Contains(message, c.want) || strings.Contains(message, password) || !remote.Unreachable(err) || requests.Load() != c.requests {
			t.Errorf("want %q, got %v after %d requests", c.want, err, requests.Load())
		}
	}
}

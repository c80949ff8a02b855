package remote_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/files/remote"
	"github.com/pecten-engine/pecten/pipeline"
)

const content = "year,n\n2013,5\n"

var hash = string(pipeline.HashBytes([]byte(content)))

func TestList(t *testing.T) {
	base := &url.URL{Scheme: "https", Host: "example.org", Path: "/data"}
	list, err := remote.List(base, fmt.Appendf(nil, "\ufeff# tows\r\n%s *./a b/50%%#1.csv\r\n\r\nSHA256 (b.csv) = %s\n", strings.ToUpper(hash), hash))
	if err != nil || len(list) != 2 || list[0] != (remote.File{Name: "a b/50%#1.csv", SHA256: hash, URL: "https://example.org/data/a%20b/50%25%231.csv"}) {
		t.Errorf("%v, %v", list, err)
	}
	for _, name := range []string{"../a", "/a", "a/../../b", `..\a`, "C:a", ".", "a\n" + hash + "  A", "a\nb"} {
		if _, err := remote.List(base, []byte(hash+"  "+name)); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
}

func TestFetch(t *testing.T) {
	good := func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, content) }
	cut := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "100")
		fmt.Fprint(w, content[:5])
	}
	status := func(code int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
	}
	body := func(text string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, text) }
	}
	stall := func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, content[:5])
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}
	for _, c := range []struct {
		answers []http.HandlerFunc // one for each request that is due
		want    string
	}{
		{[]http.HandlerFunc{good}, ""},
		{[]http.HandlerFunc{cut, status(503), good}, ""},
		{[]http.HandlerFunc{cut, cut, cut}, "broke off after 5 bytes"},
		{[]http.HandlerFunc{status(429), status(500), stall}, "sent nothing for"},
		{[]http.HandlerFunc{status(404)}, "404 Not Found"},
		{[]http.HandlerFunc{body("year,n\n2013,6\n")}, "as listed"},
		{[]http.HandlerFunc{body("<html>Log in")}, "a web page"},
		{[]http.HandlerFunc{body(strings.Repeat("x", 1001))}, "more than 1000 bytes"},
		{[]http.HandlerFunc{body(strings.Repeat("x", 100_000))}, "more than 1000 bytes"}, // without a length
	} {
		var requests atomic.Int32
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			c.answers[min(int(requests.Add(1)), len(c.answers))-1](w, r)
		}))
		client, into := remote.Client{Timeout: time.Minute, Retries: 2, MaxBytes: 1000}, t.TempDir()
		if strings.HasPrefix(c.want, "sent nothing") {
			client.Timeout = 500 * time.Millisecond
		}
		downloaded, err := client.Fetch(t.Context(), into, remote.File{Name: "sub/a.csv", SHA256: hash, URL: server.URL})
		server.Close()
		left, _ := os.ReadDir(into)
		data, _ := os.ReadFile(filepath.Join(into, "sub", "a.csv"))
		asWanted := downloaded && err == nil && string(data) == content && len(left) == 1
		if c.want != "" {
			asWanted = !downloaded && len(left) == 0 && strings.Contains(fmt.Sprint(err), c.want)
		}
		if !asWanted || int(requests.Load()) != len(c.answers) {
			t.Errorf("want %q, got %v after %d requests, leaving %v", c.want, err, requests.Load(), left)
		}
	}
}

func TestFetchKeepsToItsFolder(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, content) }))
	defer server.Close()
	client := remote.Client{Timeout: time.Minute, MaxBytes: 1000}
	into, outside := t.TempDir(), t.TempDir()
	err := os.Symlink(outside, filepath.Join(into, "link"))
	if err != nil && runtime.GOOS == "windows" {
		t.Skip("making a link needs a privilege on Windows")
	}
	if err := errors.Join(err, os.WriteFile(filepath.Join(into, "edited"), []byte("mine"), 0o666)); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"link/a.csv", "edited"} {
		if _, err := client.Fetch(t.Context(), into, remote.File{Name: name, SHA256: hash, URL: server.URL}); err == nil {
			t.Errorf("%s was written", name)
		}
	}
	left, _ := os.ReadDir(outside)
	if kept, _ := os.ReadFile(filepath.Join(into, "edited")); len(left) > 0 || string(kept) != "mine" {
		t.Errorf("%v, %q", left, kept)
	}
}

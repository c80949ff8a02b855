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

func TestFetchNamesOtherLineEnds(t *testing.T) {
	server := httptest.NewServer(good)
	defer server.Close()
	into := t.TempDir()
	if err := os.WriteFile(filepath.Join(into, "a.csv"), []byte("year,n\r\n2013,5\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	client := remote.Client{Timeout: time.Minute, MaxBytes: 1000}
	_, err := client.Fetch(t.Context(), into, remote.File{Name: "a.csv", SHA256: hash, URL: server.URL})
	if !strings.Contains(fmt.Sprint(err), "they are CRLF, and the expected hash is for LF") {
		t.Error(err)
	}
}

//go:build unix

package remote_test

import (
	"io/fs"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/files/remote"
)

func TestFetchKeepsASharedFolderOpenToItsGroup(t *testing.T) {
	server := httptest.NewServer(good)
	defer server.Close()
	into := t.TempDir()
	if err := os.Chmod(into, 0o770); err != nil {
		t.Fatal(err)
	}
	client := remote.Client{Timeout: time.Minute, MaxBytes: 1000}
	if _, err := client.Fetch(t.Context(), into, remote.File{Name: "a/b/c.csv", SHA256: hash, URL: server.URL}); err != nil {
		t.Fatal(err)
	}
	for name, group := range map[string]fs.FileMode{"a": 0o070, "a/b": 0o070, "a/b/c.csv": 0o060} {
		info, err := os.Stat(filepath.Join(into, name))
		if err != nil {
			t.Fatal(err)
		}
		if info.Mode()&0o070 != group {
			t.Errorf("%s has the mode %v", name, info.Mode())
		}
	}
}

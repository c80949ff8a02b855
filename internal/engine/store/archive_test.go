package store_test

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

const fixture = "cmd/pecten/testdata/format1/run.zip"

// rewritten is the fixture with each entry passed through edit, which may drop it.
func rewritten(t *testing.T, edit func(name string, data []byte) (string, []byte)) string {
	t.Helper()
	z, err := zip.OpenReader(stagetest.Path(fixture))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = z.Close() }()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, f := range z.File {
		r, _ := f.Open()
		data, _ := io.ReadAll(r)
		if name, data := edit(f.Name, data); name != "" {
			entry, _ := w.Create(name)
			_, _ = entry.Write(data)
		}
	}
	path := filepath.Join(t.TempDir(), "run.zip")
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, b.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestArchiveIsRefusedUnlessWhole(t *testing.T) {
	on := func(part string, change func(string, []byte) (string, []byte)) func(string, []byte) (string, []byte) {
		return func(name string, data []byte) (string, []byte) {
			if strings.Contains(name, part) {
				return change(name, data)
			}
			return name, data
		}
	}
	whole, err := store.OpenArchive(rewritten(t, func(name string, data []byte) (string, []byte) { return name, data }))
	if err != nil {
		t.Fatalf("an unchanged copy was refused: %v", err)
	}
	_ = whole.Close()

	longer := func(name string, data []byte) (string, []byte) { return name, append(data, ' ') }
	for want, edit := range map[string]func(string, []byte) (string, []byte){
		"do not match its hash":   on(".arrow", longer),
		"does not match its hash": on("runs/", longer),
		"lacks the object":        on(".arrow", func(string, []byte) (string, []byte) { return "", nil }),
		"contains no run":         on("runs/", func(string, []byte) (string, []byte) { return "", nil }),
		"not part of a run":       on(".arrow", func(_ string, data []byte) (string, []byte) { return "objects/../../outside", data }),
		"is damaged":              on("runs/", func(name string, data []byte) (string, []byte) { return "runs/../../" + name[5:], data }),
		"from a newer Pecten":     on("format", func(name string, _ []byte) (string, []byte) { return name, []byte("pecten catalog 2\n") }),
	} {
		if _, err := store.OpenArchive(rewritten(t, edit)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzOpenArchive(f *testing.F) {
	data, err := os.ReadFile(stagetest.Path(fixture))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "run.zip")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		if a, err := store.OpenArchive(path); err == nil {
			_ = a.Close()
			if a.Record == nil {
				t.Error("an archive without a run was accepted")
			}
		}
	})
}

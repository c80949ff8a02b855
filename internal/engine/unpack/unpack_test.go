package unpack_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/engine/unpack"
)

// write unpacks a run whose files each contain their own name. It lists all the files below top.
func write(top, pipeline string, names ...string) (files []string, err error) {
	snapshot := graph.Snapshot{Sources: map[string][]byte{"main.hcl": nil}, Files: map[string][]byte{}}
	for _, name := range names {
		snapshot.Files[name] = []byte(name)
	}
	_, err = unpack.Write(&store.Record{Name: pipeline}, snapshot, filepath.Join(top, "a", "b", "dir"))
	_ = fs.WalkDir(os.DirFS(top), ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			files = append(files, strings.TrimPrefix(name, "a/b/"))
		}
		return nil
	})
	return files, err
}

func TestWhereFilesGo(t *testing.T) {
	for name, want := range map[string][]string{
		`data\a.csv`:          {"dir/data/a.csv", "dir/main.hcl"},
		"../a.csv":            {"dir/a.csv", "dir/cod/main.hcl"},
		"x/../../../a.csv":    {"dir/a.csv", "dir/parent/cod/main.hcl"},
		`C:\data\..\..\a.csv`: {"dir/absolute-paths/a.csv", "dir/main.hcl"},
		"//server/share/a":    {"dir/absolute-paths/server/share/a", "dir/main.hcl"},
		".git/config":         {"dir/main.hcl"},
		"x/.PECTEN/format":    {"dir/main.hcl"},
	} {
		if got, err := write(t.TempDir(), "cod", name); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %v (%v), want %v", name, got, err, want)
		}
	}
}

func TestFailureLeavesNothing(t *testing.T) {
	for _, names := range [][]string{{"a", "a/b"}, {"a", "./a"}, {"z\x00"}, {strings.Repeat("../", 100) + "a"}} {
		if files, err := write(t.TempDir(), "cod", names...); err == nil || files != nil {
			t.Errorf("%q gives %v and %v", names, files, err)
		}
	}
}

func TestNoNameLeadsOutOfTheFolder(t *testing.T) {
	piece := rapid.SampledFrom([]string{"..", "..", ".", "/", "/", `\`, "C:", "a", "dir", " ", ".git"})
	name := rapid.Map(rapid.SliceOfN(piece, 1, 7), func(pieces []string) string { return strings.Join(pieces, "") })
	written := 0
	stagetest.Property(t, func(r *rapid.T) {
		files, _ := write(t.TempDir(), name.Draw(r, "pipeline"), rapid.SliceOfN(name, 1, 3).Draw(r, "files")...)
		written += len(files)
		for _, file := range files {
			if !strings.HasPrefix(file, "dir/") || strings.Contains(file, "/.git/") {
				r.Fatalf("wrote %s", file)
			}
		}
	})
	if written < 50 {
		t.Errorf("only %d files were written", written)
	}
}

package disk

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestNamesOnWindows(t *testing.T) {
	for _, name := range []string{"aux", "CON.csv", "a/nul.tar.gz", `a\Com1.txt`, "lpt9", "prn .x", "COM¹", "a:b", "what?", "end.", "end /x"} {
		if FaultOnWindows(name) == "" {
			t.Errorf("%q is taken to be possible on Windows", name)
		}
	}
	for _, name := range []string{"auxiliary.csv", "x.aux", "com10", "_con", "../a/./b.c", ".hidden", "two words"} {
		if fault := FaultOnWindows(name); fault != "" {
			t.Errorf("%q: %s", name, fault)
		}
	}
}

func TestProgramName(t *testing.T) {
	compiled := []byte("MZ\x90\x00 a stub for DOS PE\x00\x00")
	for name, want := range map[string]string{"model": "model.exe", "model.v2": "model.v2.exe", "model.EXE": "model.EXE"} {
		if got := ProgramName(name, compiled); got != want {
			t.Errorf("%s is named %s, want %s", name, got, want)
		}
	}
	if got := ProgramName("landings", []byte("MZ,catch\n")); got != "landings" {
		t.Errorf("a table is named %s", got)
	}
}

func TestOnlyOneHasTheLockThatIsRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	var inside, overlaps, turns atomic.Int32
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 50 {
				release, err := LockAndRemove(t.Context(), path)
				if err != nil {
					t.Error(err)
					return
				}
				overlaps.Add(inside.Add(1) - 1)
				_, _ = os.ReadDir(filepath.Dir(path)) // gives the others time
				turns.Add(1)
				inside.Add(-1)
				release()
			}
		})
	}
	group.Wait()
	if _, err := os.Stat(path); overlaps.Load() > 0 || turns.Load() != 200 || err == nil {
		t.Errorf("%d of %d turns overlapped, and the file gives %v", overlaps.Load(), turns.Load(), err)
	}
}

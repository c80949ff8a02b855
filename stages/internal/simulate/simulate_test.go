package simulate_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

func TestShippedFilesAreWhatTheGeneratorWrites(t *testing.T) {
	examples := stagetest.Path("examples")
	files, err := simulate.Files(examples)
	if err != nil {
		t.Fatal(err)
	}
	if len(files) == 0 {
		t.Fatal("the generator wrote no file")
	}
	for name, want := range files {
		got, err := os.ReadFile(filepath.Join(examples, name))
		if err != nil {
			t.Fatal(err)
		}
		// Git may check a file out with Windows line ends.
		if !bytes.Equal(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")), want) {
			t.Errorf("examples/%s differs; run go generate ./stages/internal/simulate", name)
		}
	}
}

package stages_test

import (
	"os"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/stages"
)

func TestTheMapNamesEveryFolderAndKind(t *testing.T) {
	data, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	page := string(data)
	entries, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if entry.IsDir() && !strings.Contains(page, "["+entry.Name()+"]") {
			t.Errorf("stages/README.md has no row for the folder %s", entry.Name())
		}
	}
	for _, kind := range stages.All() {
		if !strings.Contains(page, "["+kind.Name+"]") && !strings.Contains(page, "`"+kind.Name+"`") {
			t.Errorf("stages/README.md does not name the kind %s", kind.Name)
		}
	}
}

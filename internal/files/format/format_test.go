package format_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/files/format"
)

// opened lists the files that a format tries to open.
func opened(name string) (paths []string, err error) {
	_, _, err = format.Read(name, format.Folder{
		Name:  "data",
		Paths: []string{"data/cn.dat", "data/model.cfg", "data/notes.txt"},
		Open: func(path string) ([]byte, error) {
			paths = append(paths, path)
			return nil, errors.New("unreadable")
		},
	})
	return paths, err
}

func TestEachFormatOpensItsOwnFiles(t *testing.T) {
	want := map[string][]string{"lowestoft": {"data/cn.dat"}, "sam_config": {"data/model.cfg"}}
	if names := format.Names(); !slices.Equal(names, []string{"lowestoft", "sam_config"}) {
		t.Fatalf("the formats are %v", names)
	}
	for name, paths := range want {
		if got, err := opened(name); err == nil || !slices.Equal(got, paths) {
			t.Errorf("%s opens %v with error %v, want %v and an error", name, got, err, paths)
		}
	}
}

func TestUnknownFormatIsRefused(t *testing.T) {
	if got, err := opened("other"); err == nil || got != nil {
		t.Errorf("opened %v with error %v", got, err)
	}
}

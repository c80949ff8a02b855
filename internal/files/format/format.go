// Package format lists the named formats. Each reads several files of a folder
// into one table, and an input block selects it with its format argument. A
// single file needs no name, because package tabular recognises its format.
package format

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/files/lowestoft"
	"github.com/pecten-engine/pecten/pipeline"
)

// Folder is the files from which a format reads its table.
type Folder struct {
	Name  string   // as the user wrote it, for messages
	Paths []string // all its files; a format opens only those that it needs
	Open  func(path string) ([]byte, error)
}

type reader func(name string, folder Folder) (*pipeline.Table, pipeline.Remarks, error)

var readers = map[string]reader{
	lowestoft.Data:   readLowestoft,
	lowestoft.Config: readLowestoft,
}

func readLowestoft(name string, folder Folder) (*pipeline.Table, pipeline.Remarks, error) {
	return lowestoft.Folder{Name: folder.Name, Paths: folder.Paths, Open: folder.Open}.Read(name)
}

// Names lists the formats in alphabetical order.
func Names() []string { return slices.Sorted(maps.Keys(readers)) }

// Read reads a folder in the format of that name.
func Read(name string, folder Folder) (*pipeline.Table, pipeline.Remarks, error) {
	read, ok := readers[name]
	if !ok {
		return nil, pipeline.Remarks{}, fmt.Errorf("there is no format %q", name)
	}
	return read(name, folder)
}

package language

import (
	"cmp"
	"io/fs"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files/lowestoft"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// readAssessment reads an input that names its format: the Lowestoft files or
// the model.cfg of a folder, or those that a pattern or a file's name picks.
func (s *scope) readAssessment(block *inputBlock, in *graph.Input) (*pipeline.Table, []string, error) {
	if block.SHA256 != "" || !reflect.ValueOf(block.Options).IsZero() {
		return nil, nil, pipeline.Invalidf("format", "Setting has no effect", "An input with a format takes only path, source and simulated. Remove the other settings.")
	}
	pattern := strings.TrimRight(block.Path, `/\`) + "/*"
	paths, err := s.files.glob(pattern)
	if err != nil || len(paths) == 0 || slices.Equal(paths, []string{pattern}) {
		pattern = block.Path
		paths, err = s.files.glob(pattern)
	}
	if err := s.checkFetched(pattern, paths); err != nil {
		return nil, nil, err
	}
	if err == nil && !s.Source.Has(pattern) {
		err = fs.ErrNotExist
	}
	if err != nil {
		return nil, nil, s.unreadable(block, block.Path, err)
	}
	t, remarks, err := lowestoft.Folder{Name: block.Path, Paths: paths, Open: func(path string) ([]byte, error) {
		in.Paths = append(in.Paths, path)
		return s.files.read(path)
	}}.Read(block.Format)
	url, changed := s.citeRemotes(pattern, in.Paths)
	in.Source, in.Notes = words.Join(" ", in.Source, url), slices.Concat(remarks.Notes, remarks.Warnings)
	return t, remarks.Warnings, cmp.Or(changed, err)
}

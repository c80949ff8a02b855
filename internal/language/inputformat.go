package language

import (
	"cmp"
	"io/fs"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files/format"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// readInFormat reads an input that names its format. The path is a folder, a pattern or one file.
func (s *scope) readInFormat(block *inputBlock, in *graph.Input) (*pipeline.Table, []string, error) {
	if err := checkFormatName(*block.Format); err != nil {
		return nil, nil, err
	}
	if block.SHA256 != "" || !reflect.ValueOf(block.Options).IsZero() {
		return nil, nil, pipeline.Invalidf("format", "Setting has no effect", "An input with a format takes only path, source and simulated. Remove the other settings.")
	}
	pattern := strings.TrimRight(block.Path, `/\`) + "/*"
	paths, err := s.files.Glob(pattern)
	if err != nil || len(paths) == 0 || slices.Equal(paths, []string{pattern}) {
		pattern = block.Path
		paths, err = s.files.Glob(pattern)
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
	t, remarks, err := format.Read(*block.Format, format.Folder{Name: block.Path, Paths: paths, Open: func(path string) ([]byte, error) {
		in.Paths = append(in.Paths, path)
		return s.files.Read(path)
	}})
	url, changed := s.citeRemotes(pattern, in.Paths)
	in.Source, in.Notes = words.Join(" ", in.Source, url), slices.Concat(remarks.Notes, remarks.Warnings)
	return t, remarks.Warnings, cmp.Or(changed, err)
}

func checkFormatName(name string) error {
	field := schema.Field{OneOf: format.Names()}
	if fault := field.Violation(reflect.ValueOf(name)); fault != "" {
		return pipeline.Invalidf("format", "Value out of range", "format is %s.%s", fault, words.Suggest(name, field.OneOf))
	}
	return nil
}

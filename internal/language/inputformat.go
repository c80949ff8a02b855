package language

import (
	"cmp"
	"io/fs"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files/format"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// readInFormat is [scope.readTable] for an input that names its format. The path is a folder, a pattern or one file.
func (s *scope) readInFormat(block *inputBlock, in *graph.Input) (remarks pipeline.Remarks, err error) {
	if err := checkFormatName(*block.Format); err != nil {
		return remarks, err
	}
	if block.SHA256 != "" || !reflect.ValueOf(block.Options).IsZero() {
		return remarks, finding.ConflictingArguments.Invalidf("format", "An input with a format takes only path, source, simulated and accept.\nRemove the other settings.")
	}
	pattern := strings.TrimRight(block.Path, `/\`) + "/*"
	paths, err := s.files.Glob(pattern)
	isFolder := err == nil && len(paths) > 0 && !slices.Equal(paths, []string{pattern})
	if !isFolder {
		pattern = block.Path
		paths, err = s.files.Glob(pattern)
	}
	if err := s.checkFetched(pattern, paths); err != nil {
		return remarks, err
	}
	if err == nil && !s.Source.Has(pattern) {
		err = fs.ErrNotExist
	}
	if err != nil {
		return remarks, s.unreadable(block, block.Path, err)
	}
	open := func(path string) ([]byte, error) {
		in.Paths = append(in.Paths, path)
		return s.files.Read(path)
	}
	table, remarks, readErr := format.Read(*block.Format, format.Folder{Name: block.Path, Paths: paths, Open: open})
	return remarks, cmp.Or(s.finishInput(in, pattern, table, remarks), readErr)
}

func checkFormatName(name string) error {
	field := schema.Field{OneOf: format.Names()}
	if fault := field.Violation(reflect.ValueOf(name)); fault != "" {
		return finding.OutOfRange.Invalidf("format", "format is %s.%s", fault, words.Suggest(name, field.OneOf))
	}
	return nil
}

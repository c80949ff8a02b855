package language

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

type inputBlock struct {
	Path      string  `arg:"path" doc:"The file, or a pattern of files, from the pipeline's folder."`
	Source    string  `arg:"source,optional"`
	Simulated bool    `arg:"simulated,optional"`
	SHA256    string  `arg:"sha256,optional"`
	Format    *string `arg:"format,optional"`
	tabular.Options
}

func (s *scope) readInput(d *decl) graph.Diagnostics {
	if d.waits {
		return s.Invalid(d.site(), "Input depends on a stage", "Inputs are read before any stage runs, so they can use only variables, locals and other inputs.")
	}
	in, diags := s.Inputs[d.address()], graph.Diagnostics(nil)
	if in == nil {
		if in, diags = s.readFiles(d); in == nil {
			return diags
		}
	}
	s.graph.Inputs = append(s.graph.Inputs, in)
	d.value = value.SourceTable(func() *pipeline.Table { return in.Table }, in.Address, true)
	return diags
}

func (s *scope) readFiles(d *decl) (*graph.Input, graph.Diagnostics) {
	block, dec, ok := decodeBlock[inputBlock](s, withMissingByColumn(d))
	if !ok {
		return nil, dec.Diags
	}
	in := &graph.Input{Address: d.address(), Source: block.Source, Simulated: block.Simulated, Range: diagnose.Place(d.site().At)}
	for w := range maps.Values(dec.Written) {
		in.Variables = value.Distinct(append(in.Variables, w.Origins.Variables...))
		in.Settings = in.Settings.Union(w.Origins)
	}
	if in.Settings.Variables = nil; in.Settings.IsZero() {
		in.Settings = graph.Origins{}
	}
	var warnings []string
	var err error
	if block.Path, err = recorder.Find(recorder.PathStarts(d.in.folders(), d.block.Body.Attributes["path"]), block.Path, s.Source.Has); err == nil {
		in.Table, warnings, err = s.readTable(&block, in)
	}
	if err != nil {
		return nil, s.FromError(pipeline.At("path", err), dec.Locate)
	}
	in.Simulated = in.Simulated || saysSimulated(in.Table)
	var diags graph.Diagnostics
	for _, warning := range warnings {
		diags = append(diags, s.Diagnostic(graph.Warning, d.site(), "Check how this file was read", warning))
	}
	return in, diags
}

// saysSimulated holds for a table with true in a column named simulated, a mark
// that stays with the file when it is copied or renamed.
func saysSimulated(t *pipeline.Table) bool {
	c := t.Column("simulated")
	for row := 0; c != nil && row < c.Len(); row++ {
		if yes, _ := strconv.ParseBool(c.Text(row)); yes {
			return true
		}
	}
	return false
}

func (s *scope) readTable(block *inputBlock, in *graph.Input) (*pipeline.Table, []string, error) {
	if block.Format != nil {
		return s.readInFormat(block, in)
	}
	paths, err := s.files.Glob(block.Path)
	if err := s.checkFetched(block.Path, paths); err != nil {
		return nil, nil, err
	}
	if err == nil && len(paths) == 0 {
		err = fs.ErrNotExist
	}
	if err != nil {
		return nil, nil, s.unreadable(block, block.Path, err)
	}
	open := func(path string) ([]byte, error) {
		data, err := s.files.Read(path)
		if err == nil && !slices.Contains(in.Paths, path) {
			in.Paths = append(in.Paths, path)
		}
		return data, err
	}
	files := make([]tabular.File, len(paths))
	for i, path := range paths {
		data, err := open(path)
		if err != nil {
			return nil, nil, s.unreadable(block, path, err)
		}
		files[i] = tabular.File{Name: path, Data: data, Open: open}
	}
	if block.SHA256 != "" {
		if len(files) > 1 {
			return nil, nil, pipeline.Invalidf("sha256", "One hash for several files", "sha256 pins one file, but %s matches %d.", block.Path, len(files))
		}
		if got := pipeline.HashBytes(files[0].Data); !strings.EqualFold(string(got), block.SHA256) {
			return nil, nil, pipeline.Invalidf("sha256", "Input has changed", "The SHA-256 of %s is %s. Restore the file, or update sha256 if the change is meant.", paths[0], got)
		}
	}
	t, remarks, err := tabular.Read(files, block.Options)
	remarks.Warnings = append(remarks.Warnings, s.passedOver(block.Path, paths)...)
	url, changed := s.citeRemotes(block.Path, in.Paths)
	in.Source, in.Notes = words.Join(" ", in.Source, url), slices.Concat(remarks.Notes, remarks.Warnings)
	return t, remarks.Warnings, cmp.Or(changed, err)
}

func isAbsent(err error) bool { return errors.Is(err, fs.ErrNotExist) }

func (s *scope) unreadable(block *inputBlock, path string, err error) error {
	if !isAbsent(err) {
		return pipeline.Invalidf("", "Cannot read the input", "%v.", err)
	}
	detail := fmt.Sprintf("There is no file %s.", s.Source.Locate(path))
	if block.Source != "" {
		detail += "\nIt should hold: " + block.Source
	}
	if _, err := os.Stat(path); err == nil {
		whole, _ := filepath.Abs(path)
		detail += fmt.Sprintf("\nA relative path starts at the pipeline's folder. Did you mean %s?", whole)
	}
	return pipeline.Invalidf("", "Input is missing", "%s", detail)
}

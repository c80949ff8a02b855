package language

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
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
	acceptArgument
	tabular.Options
}

// readInput sets the value of an input block to its table. The request may supply the table in place of the files.
func (s *scope) readInput(d *decl) (diags graph.Diagnostics) {
	if d.waits {
		return s.Refuse(d.site(), finding.NotKnownYet, "This input depends on a stage, but inputs are read before any stage runs.\nUse only variables, locals and other inputs.")
	}
	in := s.Inputs[d.address()]
	if in == nil {
		in, diags = s.readFiles(d)
	}
	if in == nil {
		return diags
	}
	s.graph.Inputs = append(s.graph.Inputs, in)
	d.value = value.SourceTable(func() *pipeline.Table { return in.Table }, in.Units, in.Address, true)
	return diags
}

func (s *scope) readFiles(d *decl) (*graph.Input, graph.Diagnostics) {
	block, dec, ok := decodeBlock[inputBlock](s, withMissingByColumn(d))
	if !ok {
		return nil, dec.Diags
	}
	in := &graph.Input{Address: d.address(), Source: block.Source, Simulated: block.Simulated, Range: diagnose.Place(d.site().At)}
	// The record lists the variables apart from the other origins of the settings.
	settings := dec.Origins()
	in.Variables = value.SortedDistinct(append(in.Variables, settings.Variables...))
	settings.Variables = nil
	if !settings.IsZero() {
		in.Settings = settings
	}

	accept, diags := s.newAcceptance(d, in.Address, block.acceptArgument, dec)
	if diags.HasErrors() {
		return nil, diags
	}
	if accept != nil {
		s.graph.Acceptances = append(s.graph.Acceptances, accept)
	}

	var ofPath pipeline.Remarks
	path, err := s.files.FindFile(&ofPath, d.module.pathStarts().For(d.attribute("path").Expr), block.Path)
	if err != nil {
		return nil, s.FromError(pipeline.At("path", err), dec.Locate)
	}
	block.Path = path
	remarks, err := s.readTable(&block, in)
	if err != nil {
		return nil, s.FromError(pipeline.At("path", err), dec.Locate)
	}
	in.Simulated = in.Simulated || saysSimulated(in.Table)
	diags = slices.Concat(diags, s.warningsAt(d.site(), ofPath), s.warningsAt(d.site(), remarks))
	return in, diags.About(in.Address)
}

// saysSimulated reports whether a table has true in a column named simulated.
// Such a column stays with the file when it is copied or renamed.
func saysSimulated(t *pipeline.Table) bool {
	c := t.Column("simulated")
	if c == nil {
		return false
	}
	for row := range c.Len() {
		if isTrue, _ := strconv.ParseBool(c.Text(row)); isTrue {
			return true
		}
	}
	return false
}

// readTable reads the files of an input, and sets its Table, Paths and Notes.
func (s *scope) readTable(block *inputBlock, in *graph.Input) (remarks pipeline.Remarks, err error) {
	if block.Format != nil {
		return s.readInFormat(block, in)
	}
	paths, err := s.files.Glob(block.Path)
	if err := s.checkFetched(block.Path, paths); err != nil {
		return remarks, err
	}
	if err == nil && len(paths) == 0 {
		err = fs.ErrNotExist
	}
	if err != nil {
		return remarks, s.unreadable(block, block.Path, err)
	}
	files, err := s.openFiles(block, paths, in)
	if err != nil {
		return remarks, err
	}
	if err := checkSHA256(block, files); err != nil {
		return remarks, err
	}
	table, units, remarks, readErr := tabular.ReadWithUnits(files, block.Options)
	in.Units = units
	s.warnOfMissedFiles(&remarks, block.Path, paths)
	return remarks, cmp.Or(s.finishInput(in, block.Path, table, remarks), readErr)
}

// finishInput records what was read for a pattern. It returns an error if a remote file has changed,
// which takes precedence over an error from reading that file.
func (s *scope) finishInput(in *graph.Input, pattern string, table *pipeline.Table, remarks pipeline.Remarks) error {
	urls, err := s.citeRemotes(pattern, in.Paths)
	in.Table = table
	in.Source = words.Join(" ", in.Source, urls)
	in.Notes = slices.Concat(remarks.Notes, remarks.Warnings)
	return err
}

// openFiles reads the files at the paths. It adds them to the input's
// Paths, and later also any others that a reader opens, such as the parts of a shapefile.
func (s *scope) openFiles(block *inputBlock, paths []string, in *graph.Input) ([]tabular.File, error) {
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
			return nil, s.unreadable(block, path, err)
		}
		files[i] = tabular.File{Name: path, Data: data, Open: open}
	}
	return files, nil
}

func checkSHA256(block *inputBlock, read []tabular.File) error {
	if block.SHA256 == "" {
		return nil
	}
	if len(read) > 1 {
		return finding.ConflictingArguments.Invalidf("sha256", "sha256 pins one file, but %s matches %d.", block.Path, len(read))
	}
	if got := pipeline.HashBytes(read[0].Data); !strings.EqualFold(string(got), block.SHA256) {
		advice := cmp.Or(files.LineEndAdvice(read[0].Data, block.SHA256), "Restore the file, or update sha256 if the change is intended.")
		return inputChanged.Invalidf("sha256", "The SHA-256 of %s is %s.\n%s", read[0].Name, got, advice)
	}
	return nil
}

// unreadable explains an error from opening one of an input's files.
func (s *scope) unreadable(block *inputBlock, path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return finding.Unreadable.Invalidf("", "%v.", err)
	}
	detail := fmt.Sprintf("There is no file %s.", s.Source.Locate(path))
	if missed := s.missedByCase(path, nil); len(missed) > 0 {
		detail += fmt.Sprintf("\nIn a pattern, upper and lower case matter. It does not match %s.", words.List(missed, 5))
	}
	if block.Source != "" {
		detail += "\nIts source is: " + block.Source
	}
	if _, err := os.Stat(path); err == nil { // it exists from the working directory
		detail += fmt.Sprintf("\nA relative path starts at the pipeline's folder. Did you mean %s?", absolute(path))
	}
	return inputMissing.Invalidf("", "%s", detail)
}

// Package tabular reads tables from files as people really save them, and writes
// them as CSV. Each format gives a grid of cells with what the file says about
// them, and one step turns those into typed values. A value that could mean two
// things is an error that names the file, the line, the column and the setting
// that resolves it. A guess that changes or drops data is a warning.
//
// A file is unpacked (unpack.go) and read by its format into a grid (formats.go).
// For text and sheets, that means finding the header (header.go) and taking the
// rows below it (rows.go). The columns then get names (names.go), guessed types
// (guess.go) and values (types.go). Last, several files are joined (several.go).
package tabular

import (
	"errors"
	"maps"
	"path"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The limits on one file, after decompression.
const (
	MaxBytes     = 1 << 30
	MaxBytesText = "1 GiB"
	MaxColumns   = 10_000
	MaxCells     = 200_000_000
)

// File is a file's name and bytes.
type File struct {
	Name string
	Data []byte
	Open func(name string) ([]byte, error) // reads the companions of a shapefile or a GeoPackage
}

// reading is what the files of one input share.
type reading struct {
	*Options
	notes, warnings remarks
	used            map[string]bool       // the layout settings that some file's format has used
	renamed         map[string]bool       // the keys of Columns that some file has matched
	replaced        map[string]bool       // the keys of Replace that some cell has matched
	spellings       map[numberIn]spelling // the first of each number, in columns that may contain labels
	headerUnits     map[string]string     // see [ReadWithUnits]
}

// reader reads one file.
type reader struct {
	*reading
	name       string
	lines      []int32 // of each row
	columns    []*column
	exactCodes []float64 // the codes for null that the file has exactly as the setting spells them
	table      *pipeline.Table
}

// Read reads files into one table. Each cell's origin is its file and line. The
// remarks say what was skipped or assumed.
func Read(files []File, opt Options) (*pipeline.Table, pipeline.Remarks, error) {
	t, _, remarks, err := ReadWithUnits(files, opt)
	return t, remarks, err
}

// ReadWithUnits is [Read], but also returns, by column, the unit that a header suggests, even if the
// table does not state it. An empty one says that the column's name must not be taken to give its unit.
func ReadWithUnits(files []File, opt Options) (*pipeline.Table, map[string]string, pipeline.Remarks, error) {
	in := &reading{Options: &opt, used: map[string]bool{}, renamed: map[string]bool{}, replaced: map[string]bool{}, spellings: map[numberIn]spelling{}, headerUnits: map[string]string{}}
	t, err := in.read(files)
	return t, in.headerUnits, in.remarks(), err
}

func (in *reading) read(files []File) (*pipeline.Table, error) {
	if err := in.check(); err != nil {
		return nil, err
	}
	var readers []*reader
	for _, packed := range files {
		unpacker := &reader{reading: in, name: packed.Name}
		members, err := unpacker.unpack(packed, 0)
		if err != nil {
			return nil, err
		}
		for _, f := range members {
			r := &reader{reading: in, name: f.Name}
			if err := r.readColumns(f); err != nil {
				return nil, err
			}
			readers = append(readers, r)
		}
	}
	if readers == nil {
		return pipeline.NewTable()
	}
	shareLabels(readers)
	for _, r := range readers {
		if err := r.makeTable(); err != nil {
			return nil, err
		}
	}
	t, err := in.stack(readers)
	if err != nil {
		return nil, err
	}
	return t, in.checkUsed(readers[0], t)
}

// readColumns reads a file as far as the names and types of its columns.
func (r *reader) readColumns(f File) error {
	g, err := r.grid(f)
	if err != nil {
		return err
	}
	if err := r.nameColumns(g); err != nil {
		return err
	}
	r.lines = g.lines
	r.chooseTypes(g)
	return nil
}

// makeTable turns the columns into a table whose cells know their file and line.
func (r *reader) makeTable() error {
	// Only text and sheets, which give no types, are likely to have a row of totals.
	mayHaveTotal := len(r.columns) > 0 && !slices.ContainsFunc(r.columns, func(c *column) bool { return c.given != "" })
	columns, err := r.typeColumns()
	if err != nil {
		return err
	}
	if mayHaveTotal {
		r.checkTotal(columns)
	}
	r.checkMissingCodes(columns)
	if r.FileColumn != "" {
		columns = append(columns, pipeline.TextColumn(r.FileColumn, slices.Repeat([]string{path.Base(r.name)}, len(r.lines)), nil))
	}
	file, lines := r.name, r.lines // the origins must not refer to the reader, or its text could not be freed
	for i, c := range columns {
		name := c.Name
		if unit, ok := setting(r.Units, name); ok {
			c.Unit = unit
		}
		columns[i] = c.Traced(func(row int) []pipeline.Cell {
			return []pipeline.Cell{{Column: name, Row: row + 1, File: file, Line: int(lines[row])}}
		})
	}
	if r.table, err = pipeline.NewTable(columns...); err != nil {
		return r.refuse(finding.RepeatedName, "%v.\nRename the column with columns, or change file_column.", err)
	}
	return nil
}

// checkUsed reports the settings that did nothing in any file.
func (in *reading) checkUsed(first *reader, t *pipeline.Table) error {
	for _, name := range in.layout() {
		if !in.used[name] {
			finding.UnusedArgument.About(name).Warnf(first, "its format has no use for %s, which was ignored.\nRemove the setting.", name)
		}
	}
	for _, cell := range slices.Sorted(maps.Keys(in.Replace)) {
		if !in.replaced[cell] {
			first.notef(cell, "replace found no cell %q", cell)
		}
	}
	for _, old := range slices.Sorted(maps.Keys(in.Columns)) {
		if !in.renamed[old] {
			return finding.NoMatch.Invalidf("columns", "No file has a column %q.%s\nTheir columns are %s.", old, words.Suggest(old, t.Names()), words.List(t.Names(), 20))
		}
	}
	return errors.Join(
		checkColumns("types", in.Types, first.name, t),
		checkColumns("units", in.Units, first.name, t),
		checkColumns("missing", in.Missing, first.name, t),
	)
}

// Package tabular reads tables from files as people really save them, and writes
// them as CSV. A value that could mean two things is an error that names the
// file, the line, the column and the setting that resolves it.
package tabular

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/pecten-engine/pecten/internal/schema/tableop"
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
	Open func(name string) ([]byte, error) // reads a shapefile's companions
}

// Options are an input block's reading settings. The zero value detects all that it can.
type Options struct {
	Columns    map[string]string `arg:"columns,optional"`
	Types      map[string]string `arg:"types,optional" oneof:"number,text,date"`
	Units      map[string]string `arg:"units,optional"`
	Missing    []string          `arg:"missing,optional"`
	Replace    map[string]string `arg:"replace,optional"`
	Decimal    string            `arg:"decimal,optional"`
	Percent    string            `arg:"percent,optional" oneof:"fraction,points"`
	DateOrder  string            `arg:"date_order,optional" oneof:"dmy,mdy"`
	Encoding   string            `arg:"encoding,optional"`
	Delimiter  string            `arg:"delimiter,optional"`
	HeaderLine int               `arg:"header_line,optional" min:"1"`
	LastLine   int               `arg:"last_line,optional" min:"1"`
	ShortRows  bool              `arg:"short_rows,optional"`
	Sheet      string            `arg:"sheet,optional"`
	Member     string            `arg:"member,optional"`
	FileColumn string            `arg:"file_column,optional"`
}

// reader reads one file.
type reader struct {
	*Options
	name    string
	remarks *pipeline.Remarks
}

func (r *reader) notef(format string, a ...any) {
	r.remarks.Notes = append(r.remarks.Notes, r.name+": "+fmt.Sprintf(format, a...))
}

func (r *reader) warnf(format string, a ...any) {
	r.remarks.Warnings = append(r.remarks.Warnings, r.name+": "+fmt.Sprintf(format, a...))
}

func (r *reader) unreadable(format string, a ...any) error {
	return pipeline.Invalidf("", "Cannot read the file", "%s: %s.", r.name, fmt.Sprintf(format, a...))
}

// Read reads files with the same columns into one table. Each cell's origin is
// its file and line. The remarks say what was skipped or assumed.
func Read(files []File, opt Options) (*pipeline.Table, pipeline.Remarks, error) {
	var remarks pipeline.Remarks
	if err := opt.check(); err != nil {
		return nil, remarks, err
	}
	var tables []*pipeline.Table
	var first string
	for _, packed := range files {
		members, err := (&reader{&opt, packed.Name, &remarks}).unpack(packed, 0)
		if err != nil {
			return nil, remarks, err
		}
		for _, f := range members {
			t, err := (&reader{&opt, f.Name, &remarks}).read(f)
			if err != nil {
				return nil, remarks, err
			}
			if tables = append(tables, t); len(tables) == 1 {
				first = f.Name
			} else if !slices.Equal(slices.Sorted(slices.Values(t.Names())), slices.Sorted(slices.Values(tables[0].Names()))) {
				return nil, remarks, pipeline.Invalidf("", "Files have different columns", "%s has %s, but %s has %s.",
					first, words.List(tables[0].Names(), 20), f.Name, words.List(t.Names(), 20))
			}
		}
	}
	if len(tables) == 1 {
		return tables[0], remarks, nil
	}
	t, err := tableop.Concat(tables)
	return t, remarks, err
}

func (o *Options) check() error {
	switch {
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return pipeline.Invalidf("decimal", "Wrong decimal mark", `It is "." or ",".`)
	case len(o.Delimiter) > 1 || o.Delimiter == `"` || o.Delimiter == "\n":
		return pipeline.Invalidf("delimiter", "Wrong delimiter", `It is one character, such as ";" or "\t"; " " stands for any run of white space.`)
	}
	return nil
}

func (r *reader) read(f File) (*pipeline.Table, error) {
	g, err := r.grid(f)
	if err != nil {
		return nil, err
	}
	if err := r.nameColumns(g); err != nil {
		return nil, err
	}
	columns, err := r.typeColumns(g)
	if err != nil {
		return nil, err
	}
	if r.FileColumn != "" {
		columns = append(columns, pipeline.TextColumn(r.FileColumn, slices.Repeat([]string{path.Base(f.Name)}, len(g.lines)), nil))
	}
	file, lines := r.name, g.lines // not the grid, whose text can now be freed
	for i, c := range columns {
		name := c.Name
		if unit, ok := setting(r.Units, name); ok {
			c.Unit = unit
		}
		columns[i] = c.Traced(func(row int) []pipeline.Cell {
			return []pipeline.Cell{{Column: name, Row: row + 1, File: file, Line: int(lines[row])}}
		})
	}
	t, err := pipeline.NewTable(columns...)
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	return t, errors.Join(r.checkSetting("types", r.Types, t), r.checkSetting("units", r.Units, t))
}

// setting is a column's entry in a setting that is given by column.
func setting(byColumn map[string]string, name string) (string, bool) {
	for _, key := range slices.Sorted(maps.Keys(byColumn)) {
		if key == name || pipeline.ColumnName(key) == name {
			return byColumn[key], true
		}
	}
	return "", false
}

func (r *reader) checkSetting(argument string, byColumn map[string]string, t *pipeline.Table) error {
	for _, name := range slices.Sorted(maps.Keys(byColumn)) {
		if t.Column(name) == nil {
			return pipeline.Invalidf(argument, "Missing column", "%s has no column %q.%s Its columns are %s.",
				r.name, name, words.Suggest(name, t.Names()), words.List(t.Names(), 20))
		}
	}
	return nil
}

package tabular

import (
	"bytes"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/rdata"
	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/files/synthesis"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// grid reads a file's cells by its format.
func (r *reader) grid(f File) (*grid, error) {
	switch {
	case bytes.HasPrefix(f.Data, zipMagic):
		return r.workbook(f.Data)
	case unsupportedFormat(f.Data) != "":
		return nil, r.unreadable("it is %s", unsupportedFormat(f.Data))
	case r.Sheet != "":
		return nil, pipeline.Invalidf("sheet", "Not a workbook", "%s is not an xlsx file, so it has no sheets.", r.name)
	case bytes.HasPrefix(f.Data, arrowFileMagic), bytes.HasPrefix(f.Data, arrowStreamMagic):
		return r.arrow(f.Data)
	case rdata.Handles(f.Data):
		return r.rData(f.Data)
	case shapes.Handles(f.Name):
		return r.polygons(f)
	}
	text, err := r.decode(f.Data)
	if err != nil {
		return nil, err
	}
	// With header_line or range and no table, even a Report.sso is read as plain text.
	asPlainText := (r.HeaderLine != 0 || r.Range != "") && r.Table == ""
	if synthesis.Handles(text) && !asPlainText {
		return r.synthesis(string(text))
	}
	return r.delimited(string(text))
}

var webPage = words.Pattern(`(?i)^\s*(<\?xml[^>]*>\s*)?(<!doctype html|<html)`)

// unsupportedFormat recognises a format that Pecten cannot read, by its first bytes.
// It returns the format's name and what to do, or nothing for any other data.
func unsupportedFormat(data []byte) string {
	const export = "; export the table as CSV, by hand or in a command stage"
	head := string(data[:min(len(data), 200)])
	for _, format := range []struct{ magic, description string }{
		{"\xd0\xcf\x11\xe0", "an old or a password-protected Excel file; save it as xlsx without a password, or as CSV"},
		{"SQLite format 3\x00", "an SQLite database" + export},
		{"\x00\x01\x00\x00Standard ", "an Access database" + export},
		{"PAR1\x15", "a Parquet file; save it as Arrow (Feather) or CSV, by hand or in a command stage"},
		{"FEA1\x00", "a Feather 1 file; save it as Feather 2 or CSV"},
		{"\x89HDF", "an HDF5 or NetCDF file" + export},
		{"CDF\x01", "a NetCDF file" + export},
		{"CDF\x02", "a NetCDF file" + export},
		{"MATLAB 5.0", "a MATLAB file" + export},
		{"<stata_dta>", "a Stata file" + export},
		{"$FL2", "an SPSS file" + export},
		{"HEADER RECORD*******", "a SAS transport file" + export},
		{strings.Repeat("\x00", 12) + "\xc2\xea\x81\x60", "a SAS data set" + export},
		{"%PDF-", "a PDF document; copy the table into a CSV file"},
		{"7z\xbc\xaf", "a 7-Zip archive; unpack it"},
		{"version https://git-lfs", "a pointer of Git LFS, in place of the data; run `git lfs pull`"},
	} {
		if strings.HasPrefix(head, format.magic) {
			return format.description
		}
	}
	if webPage().MatchString(head) {
		return "a web page, perhaps from a download that failed; download the data itself, or save the page's table as CSV"
	}
	return ""
}

func (r *reader) arrow(data []byte) (*grid, error) {
	if err := r.takes("an Arrow file"); err != nil {
		return nil, err
	}
	t, err := pipeline.ReadArrow(data, MaxBytes)
	if infinite, ok := errors.AsType[infiniteColumns](err); ok {
		return r.typedGrid(infinite.Columns())
	}
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	return r.typedGrid(t.Columns())
}

// infiniteColumns is the error for columns that contain infinities. They can still
// become a table, if the settings missing or replace remove those.
type infiniteColumns interface {
	error
	Columns() []pipeline.Column
}

// labels makes the decoder for the text in a binary file.
func (r *reader) labels() (*files.Labels, error) {
	if r.Encoding == "" {
		return &files.Labels{}, nil
	}
	encoding, err := files.Encoding(r.Encoding)
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	return &files.Labels{Encoding: encoding}, nil
}

func (r *reader) polygons(f File) (*grid, error) {
	labels, err := r.labels()
	if err != nil {
		return nil, err
	}
	if err := r.takes("a file of polygons", "encoding"); err != nil {
		return nil, err
	}
	isGeoJSON := !strings.EqualFold(path.Ext(f.Name), ".shp")
	if isGeoJSON {
		if f.Data, err = r.decode(f.Data); err != nil {
			return nil, err
		}
	}
	layer, err := shapes.Read(f.Name, labels, func(name string) ([]byte, error) {
		if name == f.Name {
			return f.Data, nil
		}
		return f.Open(name)
	})
	if err != nil {
		return nil, err
	}
	r.checkEncoding(labels.Guessed)
	if layer.Deleted > 0 {
		r.notef("", "left out %s marked as deleted", words.Count(layer.Deleted, "record"))
	}
	return r.typedGrid(layer.Columns)
}

func (r *reader) rData(data []byte) (*grid, error) {
	labels, err := r.labels()
	if err != nil {
		return nil, err
	}
	if err := r.takes("an R file", "encoding", "table"); err != nil {
		return nil, err
	}
	f, err := rdata.Open(data, labels)
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	if f.Tables == nil {
		return nil, r.unreadable("it holds no data frame or matrix; save one, made with as.data.frame")
	}
	i, err := r.chooseTable(f.Tables)
	if err != nil {
		return nil, err
	}
	t, err := f.Read(i, r.checkSize)
	if _, namesTheFile := errors.AsType[*pipeline.Problem](err); namesTheFile {
		return nil, err
	}
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	r.checkEncoding(labels.Guessed)
	if t.LeftOut != nil {
		r.warnf("", "left out %s, as a cell there is not one number, label or date. Flatten or drop such columns in R.", words.List(t.LeftOut, 10))
	}
	g, err := r.typedGrid(t.Columns)
	for j := range t.Columns {
		g.columns[j].zoneless = slices.Contains(t.NoZone, t.Columns[j].Name)
		g.columns[j].namesRows = j == 0 && t.Labelled
	}
	return g, err
}

// chooseTable returns the index, among a file's tables, of the one that the setting table names.
func (r *reader) chooseTable(names []string) (int, error) {
	i := slices.Index(names, r.Table)
	if i < 0 {
		i = slices.IndexFunc(names, func(name string) bool { return words.Fold(name) == words.Fold(r.Table) })
	}
	switch {
	case r.Table == "" && len(names) == 1:
		return 0, nil
	case r.Table != "" && i >= 0:
		return i, nil
	case len(names) == 1 && names[0] == "":
		return 0, pipeline.Invalidf("table", "Setting does not apply", "%s holds one table, without a name. Remove table.", r.name)
	}
	return 0, pipeline.Invalidf("table", "Which table?", "The tables of %s are %s. Set table to one of them.%s", r.name, words.List(names, 20), words.Suggest(r.Table, names))
}

func (r *reader) synthesis(text string) (*grid, error) {
	i, err := r.chooseTable(synthesis.Tables)
	if err != nil {
		return nil, err
	}
	if err := r.takes("a report of Stock Synthesis", "encoding", "table"); err != nil {
		return nil, err
	}
	t, err := synthesis.Read(text, synthesis.Tables[i])
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	for _, warning := range t.Warnings {
		r.warnf(warning, "%s", warning)
	}
	g := &grid{}
	for _, row := range t.Rows {
		g.lines = append(g.lines, int32(row.Line))
	}
	for j, header := range t.Header.Cells {
		c := rawColumn{header: header, kinds: slices.Repeat([]kind{stored}, len(t.Rows))}
		for i, row := range t.Rows {
			c.cells = append(c.cells, row.Cells[j])
			if !isNumeral(row.Cells[j]) {
				c.kinds[i] = bare
			}
		}
		if slices.Contains(synthesis.Labels, pipeline.ColumnName(header)) {
			c.given = "text"
			c.kinds = nil
		}
		g.columns = append(g.columns, c)
	}
	return g, r.checkSize(len(g.columns), len(g.lines))
}

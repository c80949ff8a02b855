package tabular

import (
	"bytes"
	"errors"
	"slices"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/geopackage"
	"github.com/pecten-engine/pecten/internal/files/rdata"
	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/files/synthesis"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// grid reads a file's cells by its format.
func (r *reader) grid(f File) (*grid, error) {
	isGeoPackage := geopackage.Handles(f.Data) // other SQLite databases are not supported
	if err := r.checkSupported(f.Data); err != nil && !isGeoPackage {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(f.Data, zipMagic):
		return r.workbook(f.Data)
	case r.Sheet != "":
		return nil, finding.ConflictingArguments.Invalidf("sheet", "%s is not an xlsx file, so it has no sheets.\nRemove sheet.", r.name)
	case bytes.HasPrefix(f.Data, arrowFileMagic), bytes.HasPrefix(f.Data, arrowStreamMagic):
		return r.arrow(f.Data)
	case rdata.Handles(f.Data):
		return r.rData(f.Data)
	case isGeoPackage:
		return r.geoPackage(f)
	case shapes.IsShapefile(f.Name):
		return r.polygons(f)
	}
	text, err := r.decode(f.Data)
	if err != nil {
		return nil, err
	}
	f.Data = text
	return r.textGrid(f)
}

// textGrid reads a file of text, once it is decoded.
func (r *reader) textGrid(f File) (*grid, error) {
	// With header_line or range and no table, even a Report.sso is read as plain text.
	asPlainText := (r.HeaderLine != 0 || r.Range != "") && r.Table == ""
	switch {
	case shapes.Handles(f.Name), shapes.IsGeoJSON(f.Data):
		return r.polygons(f)
	case !asPlainText && synthesis.IsReport(f.Name, f.Data):
		return r.synthesis(string(f.Data))
	}
	if err := r.checkPlainText(f.Data); err != nil {
		return nil, err
	}
	g, err := r.delimited(string(f.Data))
	if hasBinaryExtension(r.name) {
		return g, r.checkMisnamed(g, err)
	}
	return g, err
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
		return nil, r.refuse(damagedFile, "%v.\nSave the table again, as Arrow or CSV.", err)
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
		return nil, r.undecodable(err)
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

func (r *reader) geoPackage(f File) (*grid, error) {
	labels, err := r.labels()
	if err != nil {
		return nil, err
	}
	if err := r.takes("a GeoPackage", "encoding", "table"); err != nil {
		return nil, err
	}
	limits := geopackage.Limits{OpenTime: 20 * time.Second, Bytes: MaxBytes, CheckSize: r.checkSize}
	file, err := geopackage.Open(f.Name, f.Data, f.Open, limits)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	i, err := r.chooseTable(file.Layers)
	if err != nil {
		return nil, err
	}
	columns, err := file.Read(i, labels)
	if err != nil {
		return nil, err
	}
	r.checkEncoding(labels.Guessed)
	for _, warning := range file.Remarks.Findings {
		r.Report(warning)
	}
	return r.typedGrid(columns)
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
		return nil, r.rError(err)
	}
	if f.Tables == nil {
		return nil, r.refuse(noRTable, "it contains no data frame, matrix or time series.\nMake one with as.data.frame, and save that.")
	}
	i := 0
	if r.Table != "" || f.Frames != 1 { // a file's only data frame needs no name
		i, err = r.chooseTable(f.Tables)
	}
	if err != nil {
		return nil, err
	}
	t, err := f.Read(i, r.checkSize)
	if err != nil {
		return nil, r.rError(err)
	}
	if t.Columns == nil && t.Rows > 0 {
		return nil, r.refuse(noRTable, "its table has no column of numbers, labels, dates, points or polygons.\nTurn its columns into plain ones in R.")
	}
	r.checkEncoding(labels.Guessed)
	for _, warning := range t.Remarks.Findings {
		r.Report(warning)
	}
	g, err := r.typedGrid(t.Columns)
	for j := range t.Columns {
		g.columns[j].zoneless = slices.Contains(t.NoZone, t.Columns[j].Name)
		g.columns[j].namesRows = j == 0 && t.Labelled
	}
	return g, err
}

// rError gives a code to an error of package rdata.
func (r *reader) rError(err error) error {
	switch {
	case finding.TooLarge.Is(err): // from checkSize
		return err
	case errors.Is(err, rdata.ErrTooLarge):
		return r.refuse(finding.TooLarge, "%v.\nSave the table in a file of its own.", err)
	}
	return r.refuse(unreadableR, "%v.\nLoad the table in R, and save it again with saveRDS.", err)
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
		return 0, finding.ConflictingArguments.Invalidf("table", "%s contains one table, without a name.\nRemove table.", r.name)
	}
	return 0, whichTable.Invalidf("table", "The tables of %s are %s.\nSet table to one of them.%s", r.name, words.List(names, 20), words.Suggest(r.Table, names))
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
		return nil, r.refuse(unreadableReport, "%v.\nAsk for detailed output in starter.ss, and run the model to its end. To read other lines as a plain table, set range in place of table.", err)
	}
	for _, warning := range t.Remarks.Findings {
		r.Report(warning)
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

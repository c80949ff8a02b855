package geopackage

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/pipeline"
)

// attributes gives each column a type. It leaves out those with binary data.
func (f *File) attributes(stored []column, labels *files.Labels) (columns []pipeline.Column) {
	for _, c := range stored {
		c.name = labels.Decode(c.name)
		if slices.ContainsFunc(c.cells, isBlob) {
			leftOut.About(pipeline.ColumnName(c.name)).Warnf(&f.Remarks, "column %q contains binary data (a BLOB), so it was left out.\nIf you need it, convert it to numbers or text. Otherwise accept this warning.", c.name)
			continue
		}
		columns = append(columns, c.typed(labels))
	}
	return columns
}

func isBlob(value any) bool {
	_, ok := value.([]byte)
	return ok
}

// typed goes by the cells, since SQLite lets a column contain values of any type.
// A column is text if any cell is, or if an integer is too large to be an exact number.
func (c column) typed(labels *files.Labels) pipeline.Column {
	numbers := make([]float64, len(c.cells))
	truths := make([]bool, len(c.cells))
	null := make([]bool, len(c.cells))
	numeric := true
	logical := c.declared == "BOOLEAN"
	for i, value := range c.cells {
		switch value := value.(type) {
		case int64:
			numbers[i] = float64(value)
			numeric = numeric && value > -1<<53 && value < 1<<53
		case float64:
			numbers[i] = value
		default:
			null[i] = text(value) == ""
			numeric = numeric && null[i]
		}
		truths[i] = numbers[i] == 1
		logical = logical && (truths[i] || numbers[i] == 0)
	}
	switch {
	case numeric && logical:
		return pipeline.BoolColumn(c.name, truths, null)
	case numeric:
		return pipeline.NumberColumn(c.name, numbers, null)
	}
	texts := make([]string, len(c.cells))
	for i, value := range c.cells {
		if !null[i] {
			texts[i] = labels.Decode(c.format(value))
		}
	}
	return pipeline.TextColumn(c.name, texts, null)
}

// format writes a cell as text, and a time in the same form as other readers do.
func (c column) format(value any) string {
	if x, isReal := value.(float64); isReal {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	if c.declared == "DATETIME" {
		if t, err := time.Parse(time.RFC3339, text(value)); err == nil {
			return files.Instant(t)
		}
		if t, err := time.Parse("2006-01-02T15:04:05", text(value)); err == nil {
			return files.Date(t)
		}
	}
	return fmt.Sprint(value)
}

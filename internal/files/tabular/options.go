package tabular

import (
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Options are an input block's reading settings. The zero value detects all that it can.
type Options struct {
	Columns    map[string]string `arg:"columns,optional"`
	Names      []string          `arg:"names,optional"`
	Types      map[string]string `arg:"types,optional" oneof:"number,text,date"`
	Units      map[string]string `arg:"units,optional"`
	Missing    Missing           `arg:"missing,optional"`
	Replace    map[string]string `arg:"replace,optional"`
	Decimal    string            `arg:"decimal,optional"`
	Percent    string            `arg:"percent,optional" oneof:"fraction,points"`
	DateOrder  string            `arg:"date_order,optional" oneof:"dmy,mdy"`
	Encoding   string            `arg:"encoding,optional"`
	Delimiter  string            `arg:"delimiter,optional"`
	HeaderLine int               `arg:"header_line,optional" min:"1"`
	LastLine   int               `arg:"last_line,optional" min:"1"`
	Range      string            `arg:"range,optional"`
	ShortRows  bool              `arg:"short_rows,optional"`
	Sheet      string            `arg:"sheet,optional"`
	Table      string            `arg:"table,optional"`
	Member     string            `arg:"member,optional"`
	FileColumn string            `arg:"file_column,optional"`
	Union      bool              `arg:"union,optional"`
}

// Missing lists the cells that stand for a null, by column.
type Missing map[string][]string

// OtherColumns is the key in [Missing] for every column without one of its own.
const OtherColumns = "*"

func (o *Options) check() error {
	_, rangeErr := parseRange(o.Range)
	switch {
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return finding.OutOfRange.Invalidf("decimal", `decimal is %q, but must be "." or ",".`, o.Decimal)
	case len(o.Delimiter) > 1 || o.Delimiter == `"` || o.Delimiter == "\n":
		return finding.OutOfRange.Invalidf("delimiter", "%q cannot be a delimiter.\nGive one character, such as \";\" or \"\\t\". \" \" means any amount of white space.", o.Delimiter)
	case o.Names != nil && (len(o.Names) == 0 || len(o.Names) > MaxColumns || slices.Contains(o.Names, "")):
		return wrongNames.Invalidf("names", "names is empty, has an empty name, or has more than %d.\nGive a name for each of the file's columns.", MaxColumns)
	case o.LastLine > 0 && o.HeaderLine > o.LastLine:
		return finding.ConflictingArguments.Invalidf("last_line", "header_line is %d, but last_line is %d, so the table ends before it starts.\nCorrect one of them.", o.HeaderLine, o.LastLine)
	}
	return rangeErr
}

// layout lists the settings that are given, of those that only some formats take.
func (o *Options) layout() (given []string) {
	for name, set := range map[string]bool{
		"names": o.Names != nil, "encoding": o.Encoding != "", "delimiter": o.Delimiter != "", "header_line": o.HeaderLine > 0,
		"last_line": o.LastLine > 0, "range": o.Range != "", "short_rows": o.ShortRows, "table": o.Table != "", "member": o.Member != "",
	} {
		if set {
			given = append(given, name)
		}
	}
	return slices.Sorted(slices.Values(given))
}

// takes records which layout settings a file's format uses. A setting that it cannot use
// is an error if it would choose other rows or columns; checkUsed warns of the rest.
func (r *reader) takes(format string, settings ...string) error {
	for _, name := range r.layout() {
		if slices.Contains(settings, name) {
			r.used[name] = true
		} else if name == "names" || name == "range" || name == "table" {
			return finding.ConflictingArguments.Invalidf(name, "%s is %s, which takes no %s.\nRemove the setting. Use columns to rename columns, and where to select rows.", r.name, format, name)
		}
	}
	return nil
}

// setting is a column's entry in a setting that is given by column.
func setting[M ~map[string]T, T any](byColumn M, name string) (value T, ok bool) {
	if exact, found := byColumn[name]; found {
		return exact, true
	}
	for _, key := range slices.Sorted(maps.Keys(byColumn)) {
		if pipeline.ColumnName(key) == name {
			return byColumn[key], true
		}
	}
	return value, false
}

// checkColumns checks that each key of a setting that is given by column names a column.
func checkColumns[M ~map[string]T, T any](argument string, byColumn M, file string, t *pipeline.Table) error {
	for _, name := range slices.Sorted(maps.Keys(byColumn)) {
		isWildcard := argument == "missing" && name == OtherColumns
		if t.Column(name) == nil && !isWildcard {
			return finding.NoMatch.Invalidf(argument, "%s has no column %q.%s\nIts columns are %s.",
				file, name, words.Suggest(name, t.Names()), words.List(t.Names(), 20))
		}
	}
	return nil
}

package schema

import (
	"cmp"
	"fmt"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Each column that a stage is given is either read or reported. A table of row structs
// is reported as it is decoded, because its other columns are not in the cache key. A
// *pipeline.Table is reported after the call, when its watcher knows what was read.

// columnUsage is which columns of one table a stage reads.
type columnUsage struct {
	argument string
	table    *pipeline.Table
	read     map[string]bool
	fields   []Field  // the columns that the kind describes with tags
	absent   []*Field // the optional columns that the table does not have
	siblings siblings

	// The user may choose among the columns of a series with these arguments.
	texts []string
	edges []float64
}

// usageOf is the usage of a table that is read into fields.
func usageOf(argument string, t *pipeline.Table, fields []Field) *columnUsage {
	u := &columnUsage{argument: argument, table: t, read: map[string]bool{}, fields: fields}
	for i := range fields {
		f := &fields[i]
		if c := t.Column(f.ColumnIn(t)); c != nil {
			u.read[c.Name] = true
		} else if f.Optional {
			u.absent = append(u.absent, f)
		}
	}
	return u
}

// ReportColumns notes the columns of a table that none of the fields reads, and
// warns of those that look as if they were meant for the stage.
func ReportColumns(remarks *pipeline.Remarks, argument string, t *pipeline.Table, fields []Field) {
	if note := usageOf(argument, t, fields).report(remarks); note != "" {
		remarks.Notes = append(remarks.Notes, note)
	}
}

// reportColumns does the same for each *pipeline.Table of a call that has ended.
func (in *inventory) reportColumns(env *pipeline.Env) {
	for _, given := range in.tables {
		if given.watcher == nil {
			continue
		}
		u := given.watcher.usage(given.path)
		u.siblings = given.siblings
		u.texts = in.texts
		for _, numbers := range in.numbers {
			if numbers.field.Use == EdgesUse {
				u.edges = append(u.edges, numbers.values...)
			}
		}
		if note := u.report(env); note != "" {
			env.Notef("%s", note)
		}
	}
}

// report raises the warnings, and returns the note. That is empty if every column is read.
func (u *columnUsage) report(to finding.Sink) (note string) {
	var names []string
	for _, c := range u.unread() {
		names = append(names, c.Name)
		if advice := cmp.Or(u.adviceOn(c), u.adviceOnOmitted(c)); advice != "" {
			u.warn(to, c, advice)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("Columns of %s that are not read: %s.", u.argument, words.List(names, 100))
}

func (u *columnUsage) warn(to finding.Sink, c *pipeline.Column, advice string) {
	finding.UnusedColumn.About(c.Name).Warnf(to, "The column %q of %s is not used.\n%s", c.Name, u.argument, advice)
}

func (u *columnUsage) unread() (unread []*pipeline.Column) {
	columns := u.table.Columns()
	for i := range columns {
		if !u.read[columns[i].Name] {
			unread = append(unread, &columns[i])
		}
	}
	return unread
}

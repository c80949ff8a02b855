package schema

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// A series is a set of columns such as n40, n45 and n50, which differ only in a number.
var (
	// numbered splits a name into its prefix, its first number and the rest.
	numbered = words.Pattern(`^(\D+?)_?(\d+(?:\.\d+)?)(.*)$`)
	// openEnded finds the prefix of a name such as n_plus or n_over_130.
	openEnded = words.Pattern(`^(\D+?)_?(?:plus(?:_?group)?$|(?:plus|over|above|gte?|ge|under|below|lte?|le)_?\d)`)
)

// seriesOf lists the columns that are read, if an unread one seems to belong with
// two or more of them: n130plus with n120 and n125.
func (u *columnUsage) seriesOf(name string) (series []string) {
	if !strings.ContainsAny(name, "0123456789") && !strings.Contains(name, "plus") { // most names, and much faster than the patterns
		return nil
	}
	match := openEnded().FindStringSubmatch(pipeline.ColumnName(name))
	if match == nil {
		match = numbered().FindStringSubmatch(pipeline.ColumnName(name))
	}
	if match == nil {
		return nil
	}
	for _, other := range u.table.Names() {
		member := numbered().FindStringSubmatch(other)
		if member == nil || member[1] != match[1] || !u.read[other] || u.isChosen(other) {
			continue
		}
		if u.isBin(name, member[2], other) {
			return nil
		}
		series = append(series, other)
	}
	if len(series) < 2 {
		return nil
	}
	return series
}

// isChosen reports whether an argument names the column, as a formula does. The user has then left out the others on purpose.
func (u *columnUsage) isChosen(name string) bool {
	return slices.ContainsFunc(u.texts, func(text string) bool { return strings.Contains(text, name) })
}

// isBin reports whether name is that of a member of a series, with the edge of a given bin in
// place of the member's number. The kind knows of that column, and a setting such as min_size excludes it.
func (u *columnUsage) isBin(name, number, member string) bool {
	return slices.ContainsFunc(u.edges, func(edge float64) bool {
		return name == strings.Replace(member, number, pipeline.FormatNumber(edge), 1)
	})
}

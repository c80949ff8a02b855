package schema

import (
	"fmt"
	"math"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// isFraction reports whether a column's name says that it is a share or a CV.
func (f *Field) isFraction() bool {
	last := f.Name[strings.LastIndex(f.Name, "_")+1:]
	return f.Unit == "" && slices.Contains([]string{"cv", "fraction", "share", "anomaly", "efficiency", "allowance"}, last)
}

// unitWords end the names of columns such as landings_lb, or "Area (m2)".
var unitWords = strings.Fields("t mt kt tonnes tons kg g lb lbs pounds mm cm m km nm ft fm m2 km2 nm2 ha ml l millions thousands pct percent")

// Overlooked returns a warning for each unused column that the user probably meant
// the stage to read: one that looks like an absent optional column under another
// name, or that matches a field's tag ignores. rows is the type of a slice of row structs.
func Overlooked(t *pipeline.Table, rows reflect.Type) []string {
	var warnings []string
	fields := Fields(rows.Elem())
	for _, name := range t.Names() {
		if slices.ContainsFunc(fields, func(f Field) bool { return f.columnIn(t) == name }) {
			continue
		}
		for _, f := range fields {
			if f.ignores(name) && !addsNothing(t, name, f.Name) {
				warnings = append(warnings, fmt.Sprintf("The column %q is not used. %s Then leave the column out with select.", name, f.Instead))
			}
			if name == f.Alias {
				warnings = append(warnings, fmt.Sprintf("The column %q is not used, because the table also has %q, which is another name for it. Leave one of them out with select.", name, f.Name))
			}
			if !f.Optional || f.Like == "-" || t.Column(f.columnIn(t)) != nil {
				continue
			}
			unit := words.Enclose(", in ", f.Unit, "")
			switch {
			case f.withUnit(name):
				warnings = append(warnings, fmt.Sprintf("The column %q is not used. The stage reads %q%s: give it that name and unit, or leave it out with select.", name, f.Name, unit))
			case f.resembles(name):
				warnings = append(warnings, fmt.Sprintf("The column %q is not used. The stage reads %q%s: %s Give that column, or leave this one out with select.", name, f.PreferredName(), unit, f.Doc))
			}
		}
	}
	return warnings
}

// withUnit reports whether a name is that of this column of numbers, followed by a unit, as in catch_kg_per_km2.
func (f *Field) withUnit(name string) bool {
	suffix, ok := strings.CutPrefix(name, f.Name+"_")
	if !ok || Element(f.Type).Kind() != reflect.Float64 {
		return false
	}
	for word := range strings.SplitSeq(suffix, "_") {
		if word != "per" && !slices.Contains(unitWords, word) {
			return false
		}
	}
	return true
}

// resembles reports whether a name has one of the words of the tag like.
func (f *Field) resembles(name string) bool {
	if f.Like == "" {
		return false
	}
	like := strings.Split(f.Like, ",")
	return slices.ContainsFunc(strings.Split(name, "_"), func(word string) bool { return slices.Contains(like, word) })
}

// ignores reports whether a name fits a pattern of the tag ignores.
func (f *Field) ignores(name string) bool {
	return f.Ignores != "" && slices.ContainsFunc(strings.Split(f.Ignores, ","), func(pattern string) bool {
		fits, _ := path.Match(pattern, name)
		return fits
	})
}

// addsNothing reports whether the column named part is all zero, or is already
// included in the column named total: whether total = part + rest for some column rest.
func addsNothing(t *pipeline.Table, part, total string) bool {
	if t.Len() == 0 {
		return false
	}
	// Trying total itself as the rest tests whether the part is zero.
	return slices.ContainsFunc(t.Names(), func(rest string) bool { return isSum(t, total, part, rest) })
}

// isSum reports whether total = part + rest in every row, apart from rounding.
func isSum(t *pipeline.Table, total, part, rest string) bool {
	const rounding = 1e-3
	for row := range t.Len() {
		sum := amount(t, total, row)
		x := amount(t, part, row)
		gap := sum - amount(t, rest, row)
		if isClose := math.Abs(gap-x) <= min(rounding*sum, x/2); !isClose {
			return false
		}
	}
	return true
}

// amount is a cell as a number: zero for a null, and NaN for text or a missing column.
func amount(t *pipeline.Table, name string, row int) float64 {
	c := t.Column(name)
	switch {
	case c == nil:
		return math.NaN()
	case c.IsNull(row):
		return 0
	case c.Type() != pipeline.Number:
		return math.NaN()
	}
	return c.Number(row)
}

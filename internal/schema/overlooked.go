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

// Overlooked describes each column that a stage ignores though it seems to be
// an absent optional one under another name, or to qualify one. rows is a slice of row structs.
func Overlooked(t *pipeline.Table, rows reflect.Type) []string {
	var doubts []string
	fields := Fields(rows.Elem())
	for _, name := range t.Names() {
		if slices.ContainsFunc(fields, func(f Field) bool { return f.columnIn(t) == name }) {
			continue
		}
		for _, f := range fields {
			if f.ignores(name) && !addsNothing(t, name, f.Name) {
				doubts = append(doubts, fmt.Sprintf("The column %q is not used. %s Then leave the column out with select.", name, f.Instead))
			}
			if name == f.Alias {
				doubts = append(doubts, fmt.Sprintf("The column %q is not used, because the table also has %q, which is another name for it. Leave one of them out with select.", name, f.Name))
			}
			if !f.Optional || f.Like == "-" || t.Column(f.columnIn(t)) != nil {
				continue
			}
			unit := words.Enclose(", in ", f.Unit, "")
			switch {
			case f.withUnit(name):
				doubts = append(doubts, fmt.Sprintf("The column %q is not used. The stage reads %q%s: give it that name and unit, or leave it out with select.", name, f.Name, unit))
			case f.resembles(name):
				doubts = append(doubts, fmt.Sprintf("The column %q is not used. The stage reads %q%s: %s Give that column, or leave this one out with select.", name, f.Name, unit, f.Doc))
			}
		}
	}
	return doubts
}

// withUnit reports whether a name is that of this column of numbers, followed by a unit.
func (f *Field) withUnit(name string) bool {
	suffix, ok := strings.CutPrefix(name, f.Name+"_")
	return ok && Element(f.Type).Kind() == reflect.Float64 &&
		!slices.ContainsFunc(strings.Split(suffix, "_"), func(word string) bool { return word != "per" && !slices.Contains(unitWords, word) })
}

// resembles reports whether a name has one of the words of the tag like.
func (f *Field) resembles(name string) bool {
	return f.Like != "" && slices.ContainsFunc(strings.Split(name, "_"), func(word string) bool { return slices.Contains(strings.Split(f.Like, ","), word) })
}

// ignores reports whether a name fits a pattern of the tag ignores.
func (f *Field) ignores(name string) bool {
	return f.Ignores != "" && slices.ContainsFunc(strings.Split(f.Ignores, ","), func(pattern string) bool {
		fits, _ := path.Match(pattern, name)
		return fits
	})
}

// addsNothing reports whether the column part is empty, or is already in the
// column whole, as discards are in a catch that is their sum with the landings.
func addsNothing(t *pipeline.Table, part, whole string) bool {
	const rounding = 1e-3
	number := func(name string, row int) float64 {
		c := t.Column(name)
		if c != nil && c.IsNull(row) {
			return 0
		} else if c == nil || c.Type() != pipeline.Number {
			return math.NaN()
		}
		return c.Number(row)
	}
	// With rest as the whole itself, this asks whether the part is all but zero.
	return t.Len() > 0 && slices.ContainsFunc(t.Names(), func(rest string) bool {
		for row := range t.Len() {
			x, gap := number(part, row), number(whole, row)-number(rest, row)
			if !(math.Abs(gap-x) <= min(rounding*number(whole, row), x/2)) {
				return false
			}
		}
		return true
	})
}

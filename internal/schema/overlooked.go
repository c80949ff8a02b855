package schema

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// isFraction reports whether a column's name says that it is a share or a CV.
func (f *Field) isFraction() bool {
	last := f.Name[strings.LastIndex(f.Name, "_")+1:]
	return f.Unit == "" && slices.Contains([]string{"cv", "fraction", "share", "anomaly", "efficiency", "allowance"}, last)
}

// unitWords end the names of columns such as landings_lb, or "Area (m2)".
var unitWords = strings.Fields("t mt kt tonnes tons kg g lb lbs pounds mm cm m km nm ft fm m2 km2 nm2 ha ml l millions thousands pct percent")

// Overlooked describes each column that a stage ignores though it is an absent
// optional one with a unit in its name. rows is a slice of row structs.
func Overlooked(t *pipeline.Table, rows reflect.Type) []string {
	var doubts []string
	fields := Fields(rows.Elem())
	for _, name := range t.Names() {
		if slices.ContainsFunc(fields, func(f Field) bool { return f.Name == name }) {
			continue
		}
		for _, f := range fields {
			suffix, ok := strings.CutPrefix(name, f.Name+"_")
			if !ok || !f.Optional || t.Column(f.Name) != nil || Element(f.Type).Kind() != reflect.Float64 ||
				slices.ContainsFunc(strings.Split(suffix, "_"), func(word string) bool { return word != "per" && !slices.Contains(unitWords, word) }) {
				continue
			}
			unit := ""
			if f.Unit != "" {
				unit = ", in " + f.Unit
			}
			doubts = append(doubts, fmt.Sprintf("The column %q is not used. The stage reads %q%s: rename it so, or leave it out with select.", name, f.Name, unit))
		}
	}
	return doubts
}

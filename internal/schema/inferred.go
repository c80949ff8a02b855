package schema

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// A column may have a unit that it does not state, such as that of its name before a rename. Such a
// unit may be wrong, so a stage that needs another gives a warning and not an error. The unit travels
// in the table, so that it is in the cache key. [Call] removes it before the kind sees the table.
const inferredSuffix = " (inferred)"

// WithInferredUnits returns the table with the inferred units of some columns, by name. Give it only to [Call].
func WithInferredUnits(t *pipeline.Table, units map[string]string) *pipeline.Table {
	if len(units) == 0 {
		return t
	}
	columns := t.Columns()
	for i, c := range columns {
		if inferred := units[c.Name]; inferred != "" {
			columns[i].Unit = inferred + inferredSuffix
		}
	}
	marked, _ := pipeline.NewTable(columns...) // the same columns were already a valid table
	return marked
}

// withoutInferredUnits is the inverse of [WithInferredUnits].
func withoutInferredUnits(t *pipeline.Table) (*pipeline.Table, map[string]string) {
	units := map[string]string{}
	columns := t.Columns()
	for i, c := range columns {
		if inferred, ok := strings.CutSuffix(c.Unit, inferredSuffix); ok {
			units[c.Name] = inferred
			columns[i].Unit = ""
		}
	}
	if len(units) == 0 {
		return t, nil
	}
	plain, _ := pipeline.NewTable(columns...) // the same columns were already a valid table
	return plain, units
}

// UnitOf is the stated or else the inferred unit of a column of a stage's table. The column must exist.
func UnitOf(t *pipeline.Table, name string) string {
	c := t.Column(name)
	if w, isWatched := t.Watcher().(*watcher); isWatched {
		return cmp.Or(c.Unit, w.inferred[c.Name])
	}
	return c.Unit
}

// NeedUnit records the unit in which a kind takes a column, so that [Call] can compare an inferred
// unit with it. [Rows] and [Numbers] do this themselves. The column must exist.
func NeedUnit(t *pipeline.Table, name, needed string) {
	w, isWatched := t.Watcher().(*watcher)
	if !isWatched || needed == "" {
		return
	}
	name = t.Column(name).Name
	w.mu.Lock()
	defer w.mu.Unlock()
	w.needed[name] = needed
}

// warnOfInferredUnits warns of each column that the kind took in another unit than its inferred one.
func (in *inventory) warnOfInferredUnits(to finding.Sink) {
	for _, given := range in.tables {
		w := given.watcher
		if w == nil {
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(w.inferred)) {
			if needed := w.needed[name]; needed != "" {
				unit.CheckUse(to, given.path+"."+name, unit.Measure{Unit: w.inferred[name], Basis: unit.Assumed}, unit.Measure{Unit: needed})
			}
		}
	}
}

// UnitFormulas lists, by column, the tags unit_from of a result's rows. Such a tag names the column of
// a *pipeline.Table argument whose unit the result's column has, as records.catch does, or a ratio of two.
func UnitFormulas(result Field) map[string]string {
	if !IsRows(result.Type) {
		return nil
	}
	row := result.Type.Elem()
	formulas := map[string]string{}
	for _, f := range Fields(row) {
		formula := row.FieldByIndex(f.Index).Tag.Get("unit_from")
		if formula != "" {
			formulas[f.Name] = formula
		}
	}
	return formulas
}

// UnitsFromArguments evaluates [UnitFormulas] for a stage's arguments. It leaves out the units that are not known.
func UnitsFromArguments(formulas map[string]string, args reflect.Value) map[string]string {
	units := map[string]string{}
	for name, formula := range formulas {
		numerator, denominator, isRatio := strings.Cut(formula, "/")
		found := argumentUnit(args, numerator)
		if isRatio {
			found = unit.Product(found, argumentUnit(args, denominator), -1)
		}
		if found != "" {
			units[name] = found
		}
	}
	return units
}

// argumentUnit is the stated or inferred unit of a column such as records.catch, or empty.
func argumentUnit(args reflect.Value, path string) string {
	argument, column, _ := strings.Cut(path, ".")
	for _, f := range Fields(args.Type()) {
		if f.Name != argument {
			continue
		}
		t, _ := reflect.TypeAssert[*pipeline.Table](args.FieldByIndex(f.Index))
		if t != nil && t.Column(column) != nil {
			return strings.TrimSuffix(t.Column(column).Unit, inferredSuffix)
		}
	}
	return ""
}

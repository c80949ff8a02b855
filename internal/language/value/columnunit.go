package value

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// ColumnUnits has, by name, the units of a table's columns that are known but not
// stated. They are kept apart because a stated unit is part of the table's hash.
// An empty entry says that the column's name no longer gives its unit.
type ColumnUnits map[string]unit.Measure

// Of is the unit of a column: the stated one, or else its entry, or else the one in its name.
func (u ColumnUnits) Of(c *pipeline.Column) unit.Measure {
	if c.Unit != "" || c.Type() != pipeline.Number {
		return unit.Measure{Unit: c.Unit}
	}
	if m, ok := u[c.Name]; ok {
		return m
	}
	return unitInName(c.Name)
}

// Record notes the unit of a computed column, and warns if its name states another. If the unit is not
// known, the name gives it, unless the column replaces one of that name, as in catch_kg = catch_kg / 1000.
func (u ColumnUnits) Record(to finding.Sink, name string, m unit.Measure, replaces bool) {
	named := unitInName(name)
	switch {
	case m.IsStated():
		delete(u, name)
	case m.Unit == "" && !replaces:
		u[name] = named.AtBest(unit.Assumed)
	default:
		u[name] = m
	}
	if replaces && (m.IsStated() || m.Basis == unit.Converted) { // as in depth_fm = convert(depth_fm, "m")
		return
	}
	// A stage does not see an assumed unit, so a name such as kg is checked here. min may be a minimum.
	if named.Unit == "" && m.Basis >= unit.Assumed && len(name) > 1 && name != "min" {
		named = unit.Measure{Unit: name}
	}
	if m.AtBest(unit.Assumed).Conflicts(named) {
		unit.Mismatch.About(name).Warnf(to, "Column %q gets numbers in %s, but its name says %s. Nothing is converted, so results from it may be wrong.\n"+
			"Convert the numbers with convert(x, %[3]q), or give the column another name.", name, m.Unit, named.Unit)
	}
}

var unitInName = unit.Cached(func(name string) unit.Measure {
	return unit.Measure{Unit: schema.InferredUnit(name)}.AtBest(unit.Inferred)
})

// WithInferredUnits is the table for a stage that reads the columns itself. The units that are
// only inferred, as after rename(t, { catch_g = "kg" }), are checked when it does.
func (t *Table) WithInferredUnits() *pipeline.Table {
	inferred := map[string]string{}
	for _, c := range t.Columns() {
		m := t.Units.Of(&c)
		if c.Unit == "" && m.Unit != "" && m.Unit != schema.NamedUnit(c.Name) { // the stage sees a named unit itself
			inferred[c.Name] = m.Unit
		}
	}
	return schema.WithInferredUnits(t.Table, inferred)
}

// CheckInferredUnits warns of each column whose unit is not stated, and conflicts with that of the field that reads it.
func (t *Table) CheckInferredUnits(to finding.Sink, name string, fields []schema.Field) {
	for _, f := range fields {
		c := t.Column(f.ColumnIn(t.Table))
		if c != nil && c.Unit == "" {
			unit.CheckUse(to, name+"."+c.Name, t.Units.Of(c), unit.Measure{Unit: f.Unit})
			t.Units.CheckRowUnits(to, t.Table, c.Name, nil)
		}
	}
}

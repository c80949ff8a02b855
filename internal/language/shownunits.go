package language

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// shownColumn is a column of a figure or a table block.
type shownColumn struct {
	name  string
	unit  unit.Measure
	table *value.Table
}

// shownColumns finds the named columns that have a unit. The table may be nil, and a name may be empty.
func shownColumns(t *value.Table, names ...string) (shown []shownColumn) {
	for _, name := range names {
		if t == nil || name == "" || t.Column(name) == nil {
			continue
		}
		m := t.Units.Of(t.Column(name))
		if m.Unit != "" {
			shown = append(shown, shownColumn{name, m, t})
		}
	}
	return shown
}

// unitWarnings runs a check of a block's units.
func (s *scope) unitWarnings(d *decl, check func(finding.Sink)) graph.Diagnostics {
	var remarks pipeline.Remarks
	check(&remarks)
	return s.warningsAt(d.site(), remarks)
}

// checkUnits warns if an axis has columns in two units, or if a label states another unit than its columns have.
func (b figureBlock) checkUnits(to finding.Sink) {
	var x, y []shownColumn
	for _, l := range b.Layers {
		x = append(x, shownColumns(l.Table, l.X)...)
		y = append(y, shownColumns(l.Table, l.Y, l.Low, l.High, l.SE)...)
	}
	// Layers from different tables may be in different panels, each with its own y axis.
	mayBeApart := b.Split != "" || (b.Panels != "" && !b.SameY)
	checkShownTogether(to, b.XLabel, x, false)
	checkShownTogether(to, b.YLabel, y, mayBeApart)
	for _, l := range b.Layers {
		if l.Value == "" && l.Mark != string(pipeline.VLine) { // otherwise the label is not about y
			checkShownTogether(to, l.Label, shownColumns(l.Table, l.Y), false)
		}
	}
}

// checkUnits warns if a column's label or its uncertainty is in another unit than the column.
func (b tableBlock) checkUnits(to finding.Sink) {
	for _, c := range b.Columns {
		checkShownTogether(to, c.Label, shownColumns(b.Table, c.Name, c.SE, c.Low, c.High), false)
	}
}

// checkShownTogether warns of the first column that conflicts with the unit in a label, or with
// an earlier column. If onlyInOneTable is set, columns of different tables are not compared.
func checkShownTogether(to finding.Sink, label string, columns []shownColumn, onlyInOneTable bool) {
	labelled := unit.Measure{Unit: schema.BracketedUnit(label)}
	for i, c := range columns {
		if c.unit.Conflicts(labelled) {
			unit.Mismatch.About(c.name).Warnf(to, "Column %q is in %s, but is shown with the label %q. Nothing is converted.\n"+
				"Correct the label, or convert the column with mutate and convert(%[1]s, %[4]q).", c.name, c.unit.Unit, label, labelled.Unit)
			return
		}
		j := slices.IndexFunc(columns[:i], func(earlier shownColumn) bool {
			return (earlier.table == c.table || !onlyInOneTable) && earlier.unit.Conflicts(c.unit)
		})
		if j >= 0 {
			unit.Mismatch.About(c.name).Warnf(to, "Column %q is in %s, but is shown on one scale with %q in %s. Nothing is converted.\n"+
				"Show them apart, or convert the column with mutate and convert(%[1]s, %[4]q).", c.name, c.unit.Unit, columns[j].name, columns[j].unit.Unit)
			return
		}
	}
}

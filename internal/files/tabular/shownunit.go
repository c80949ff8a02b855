package tabular

import (
	"cmp"

	"github.com/pecten-engine/pecten/internal/files/workbook"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
)

// findFormatUnits gives each column of a sheet the unit that its number formats show, as 0" kg" does.
// It warns of a column whose cells are shown in two units.
func (r *reader) findFormatUnits(sheet *workbook.Sheet, g *grid, w window) {
	isMixed := map[*rawColumn]bool{}
	for _, suffix := range sheet.Suffixes {
		cell := sheet.Cells[suffix.Cell]
		symbol := schema.CellUnit(suffix.Text)
		if symbol == "" || !w.contains(int(cell.Column), int(cell.Row)) {
			continue
		}
		c := &g.columns[int(cell.Column)-w.firstColumn()]
		c.shownUnit = cmp.Or(c.shownUnit, symbol)
		if c.shownUnit != symbol && !isMixed[c] {
			isMixed[c] = true
			unit.Mismatch.About(c.header).Warnf(r, "the number format of %s shows %s, but those above it show %s. Nothing is converted.\n"+
				"Convert the column to one unit in the workbook.", workbook.Name(int(cell.Column), int(cell.Row)), symbol, c.shownUnit)
		}
	}
}

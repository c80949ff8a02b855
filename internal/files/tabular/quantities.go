package tabular

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// A quantity is a cell with a number and a unit, such as "17.7 g". It may be meant as
// a label, like a mesh of "100 mm". So it is read as a number only in a column of numbers.

// knownUnits caches [knownUnit], which is slow, by the text after the number.
type knownUnits map[string]string

// split divides a quantity into its numeral and its unit. The unit is empty for any other cell.
func (known knownUnits) split(cell string) (number, symbol string) {
	start := strings.IndexFunc(cell, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' })
	if start < 1 {
		return "", ""
	}
	number = strings.TrimSpace(cell[:start])
	if !isNumeral(number) {
		return "", ""
	}
	symbol, isCached := known[cell[start:]]
	if !isCached {
		symbol = knownUnit(cell[start:])
		known[cell[start:]] = symbol
	}
	return number, symbol
}

// knownUnit returns the usual symbol for a unit such as "Kg", "grams" or "kg/tow". It is empty for any other text.
func knownUnit(text string) string {
	above, below, _ := strings.Cut(strings.NewReplacer("²", "2", "³", "3").Replace(text), "/")
	if len(above) > 1 { // a lone capital, as in 5M, is not a unit
		above = strings.ToLower(above)
	}
	if !strings.Contains(above, " ") {
		above = cmp.Or(schema.NamedUnit("value ("+above+")"), above)
	}
	converts := func(base string) bool { return unit.AreComparable(above, base) }
	if !slices.ContainsFunc([]string{"kg", "m", "m2", "m3", "s", "m/s"}, converts) {
		return ""
	}
	return strings.TrimSuffix(above+"/"+below, "/")
}

// checkUnitInCells warns of a column that became text because of quantities. It looks at the first cells that are not numerals.
func (r *reader) checkUnitInCells(c *column) {
	if c.typ != "text" || c.firstOther == 0 || c.hasLabelName() {
		return
	}
	known := knownUnits{}
	var rows []int // with a quantity
	var symbols []string
	others := 0
	for row := c.firstOther - 1; row < min(len(c.cells), c.firstOther+cellsTried); row++ {
		cell := c.cells[row]
		if c.null[row] || isNumeral(cell) || isNumberNull(cell) {
			continue
		}
		_, symbol := known.split(cell)
		if symbol == "" {
			others++
			continue
		}
		rows = append(rows, row)
		symbols = append(symbols, symbol)
	}
	// The ICES divisions 7g and 7h are not grams and hours.
	measuresOther := func(symbol string) bool { return symbol != symbols[0] && !unit.AreComparable(symbol, symbols[0]) }
	if len(rows) <= others || slices.ContainsFunc(symbols, measuresOther) {
		return
	}
	unitInCells.About(c.name).Warnf(r, "column %q was read as text, because it has cells such as %q on line %d.\nSet types = { %s = \"number\" } to read numbers with that unit, or \"text\" to confirm.",
		c.name, c.cells[rows[0]], c.lines[rows[0]], key(c.name))
}

// stripUnits turns the quantities in a column of numbers into numerals, and returns
// their unit. It is an error if a cell is neither, or if the units may differ.
func (r *reader) stripUnits(c *column) (string, error) {
	if c.firstOther == 0 {
		return "", nil
	}
	given, _ := setting(r.Units, c.name)
	stated := cmp.Or(given, schema.NamedUnit(c.header))
	shared := stated
	source := fmt.Sprintf("but the column is in %s", stated)
	known := knownUnits{}
	numbers := map[int]string{} // by row
	bareRow := -1               // the first with a number that has no unit, other than 0
	for row, cell := range c.cells {
		if c.null[row] {
			continue
		}
		if isNumeral(cell) {
			if bareRow < 0 && codeValue(cell, point) != 0 {
				bareRow = row
			}
			continue
		}
		number, symbol := known.split(cell)
		switch {
		case symbol == "":
			return "", c.fault(row, finding.BadCell, "which is not a number", c.remedies(row))
		case shared == "":
			shared = symbol
			source = fmt.Sprintf("but line %d has %q", c.lines[row], cell)
		case !unit.Same(symbol, shared):
			return "", c.fault(row, mixedUnits, source, "Write the whole column in one unit, or correct the cell with replace.")
		}
		numbers[row] = number
	}
	if bareRow >= 0 && stated == "" {
		return "", c.fault(bareRow, mixedUnits, "without a unit, "+source, fmt.Sprintf("If the whole column is in %s, set units = { %s = %[1]q } on the input.", shared, key(c.name)))
	}
	for _, row := range slices.Sorted(maps.Keys(numbers)) {
		c.cells[row] = numbers[row]
		n, _ := parseNumeral(numbers[row])
		c.addNumeral(row, numbers[row], bare, n)
	}
	return shared, nil
}

// inferUnit records the unit that the header of a finished column states or suggests.
// It warns if another file's header, or the name that columns gives, says another unit.
func (r *reader) inferUnit(c *column, out *pipeline.Column) {
	_, isGiven := setting(r.Units, c.name)
	if isGiven || out.Type() != pipeline.Number {
		return
	}
	inferred := unit.Measure{Unit: cmp.Or(out.Unit, schema.InferredUnit(c.header), c.shownUnit), Basis: unit.Assumed}
	named := schema.InferredUnit(c.name)
	isRenamed := c.name != pipeline.ColumnName(c.header)
	if inferred.Unit == "" {
		if !isRenamed && named != schema.NamedUnit(c.name) { // as for "Fuel (/kg)"
			r.headerUnits[c.name] = ""
		}
		return
	}
	earlier := r.headerUnits[c.name]
	switch {
	case inferred.Conflicts(unit.Measure{Unit: c.shownUnit}):
		unit.Mismatch.About(c.name).Warnf(r, "column %q is taken to be in %s, but the file shows it in %s. Nothing is converted.\n"+
			"Correct its name, or set its unit with units.", c.name, inferred.Unit, c.shownUnit)
	case inferred.Conflicts(unit.Measure{Unit: earlier}):
		unit.Mismatch.About(c.name).Warnf(r, "column %q is in %s, but in %s in an earlier file. Nothing is converted.\n"+
			"Read the files as two inputs, and convert one before concat.", c.name, inferred.Unit, earlier)
	case isRenamed && out.Unit == "" && inferred.Conflicts(unit.Measure{Unit: named}):
		unit.Mismatch.About(c.name).Warnf(r, "the header %q says %s, but the name %q says %s. Nothing is converted.\n"+
			"Give the column another name, or set its unit with units.", c.header, inferred.Unit, c.name, named)
	}
	r.headerUnits[c.name] = inferred.Unit
}

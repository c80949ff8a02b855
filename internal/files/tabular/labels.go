package tabular

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Different labels can be the same number: 7.1 and 7.10, or 1e3 and 1000. Among measurements
// such spellings do no harm, so the warning needs some sign that the column contains labels.

// labelName matches the names of columns that label rows. A swept_area is a measurement.
var labelName = regexp.MustCompile(`(^|_)(id|code|label|key|name|no|nr|stratum|strata|station|stn|tow|haul|set|site|transect|sample|trip|cruise|` +
	`(sub)?division|subarea|zone|region|bed|block|square|rectangle|unit|group)$|^((stat|ices|nafo|fao|management)_)?area$`)

// numberIn is a number in the column of some name, in any file of the input.
type numberIn struct {
	column string
	value  float64
}

// spelling is how and where a file writes a number.
type spelling struct {
	text, file string
	line       int32
}

// checkMergedLabels looks for different labels that were read as one number. It warns if the column seems to contain
// labels. Otherwise it returns their spellings as aliases of the number, so that using the column as a key gives a warning.
func (r *reader) checkMergedLabels(c *column, values []float64) map[string]string {
	const maxNumbers = 100_000 // a column with more is not a key
	isLabels := c.hasSeveralSpellings() && c.mayLabelRows()
	if !isLabels && !c.mixesSpellings() {
		return nil
	}
	aliases := map[string]string{}
	known := len(r.spellings)
	for row, cell := range c.cells {
		if c.null[row] {
			continue
		}
		if !isLabels && len(r.spellings) > known+maxNumbers {
			break
		}
		number := numberIn{c.name, values[row]}
		first, seen := r.spellings[number]
		if !seen {
			r.spellings[number] = spelling{strings.Clone(cell), c.file, c.lines[row]}
			continue
		}
		if first.text == cell || aliases[cell] != "" || labelDigits(first.text) == labelDigits(cell) {
			continue
		}
		if isLabels {
			r.warnOfMerge(c, row, first)
			return nil
		}
		aliases[first.text] = pipeline.FormatNumber(values[row])
		aliases[strings.Clone(cell)] = aliases[first.text]
	}
	return aliases
}

func (r *reader) warnOfMerge(c *column, row int, first spelling) {
	otherFile := ""
	if first.file != c.file {
		otherFile = " of " + first.file
	}
	mergedLabels.About(c.name).Warnf(r, "column %q has %s on line %d%s and %s on line %d, which were read as one number.\nSet types = { %s = \"text\" } if they are two labels, or \"number\" to confirm.",
		c.name, first.text, first.line, otherFile, c.cells[row], c.lines[row], key(c.name))
}

// mixesSpellings is a quick test of whether the column itself may write a number in two ways.
// A program writes either a fixed number of decimals, or no zeros at the end.
func (c *column) mixesSpellings() bool {
	if !c.hasDecimals() {
		return c.exponent
	}
	isMark := func(b byte) bool { return b == '.' || b == ',' }
	isPadded := func(cell string) bool { // like 7.10, and not like 7.0 or 710
		n := len(cell)
		return n > 3 && cell[n-1] == '0' && !isMark(cell[n-2]) && strings.ContainsAny(cell, ".,")
	}
	padded := slices.IndexFunc(c.cells, isPadded)
	if padded < 0 {
		return false
	}
	fromEnd := len(c.cells[padded]) - strings.LastIndexAny(c.cells[padded], ".,")
	for row, cell := range c.cells {
		hasOtherDecimals := len(cell) < fromEnd || !isMark(cell[len(cell)-fromEnd])
		if hasOtherDecimals && !c.null[row] {
			return true
		}
	}
	return false
}

var (
	zeroDecimals = words.Pattern(`[.,]0{1,2}$|\.0+$`)
	separators   = strings.NewReplacer(".", "", ",", "", " ", "")
)

// labelDigits removes from a numeral what does not make it another label: 8.0 is 8, and 7,1 is 7.1.
func labelDigits(cell string) string {
	return separators.Replace(zeroDecimals().ReplaceAllString(cell, ""))
}

// hasSeveralSpellings reports whether the column has decimals or exponents, with which a number can be written in several ways.
func (c *column) hasSeveralSpellings() bool { return c.hasDecimals() || c.exponent }

func (c *column) hasDecimals() bool {
	return c.firstWith[point]+c.firstWith[pointOrGroup]+c.firstWith[comma] > 0
}

// hasLabelName reports whether the column's name says that it contains labels.
func (c *column) hasLabelName() bool {
	return labelName.MatchString(c.name) && !c.hasMeasureName()
}

func (c *column) hasMeasureName() bool {
	return strings.Contains(c.name, "per_") || schema.NamedUnit(c.header) != ""
}

// mayLabelRows reports whether a column of numerals seems to contain labels. Either its name says so, or its
// cells are written like labels and it is the first column, or counts on from 7.9 to 7.10, or divides the rows into groups.
func (c *column) mayLabelRows() bool {
	if c.hasLabelName() {
		return true
	}
	if c.hasMeasureName() || !c.isWrittenLikeLabels() {
		return false
	}
	return c.leadsRow || c.isNumbered() || c.formsGroups()
}

// isWrittenLikeLabels reports whether no cell has decimals, or each has a count after its
// point as a section's number does. Measurements soon include a 7, a 7.0 or a 7.05.
func (c *column) isWrittenLikeLabels() bool {
	if !c.hasDecimals() {
		return true
	}
	for row, cell := range c.cells {
		count := cell[strings.IndexAny(cell, ".,")+1:]
		isCount := count != cell && isDigits(count) && count[0] != '0'
		if !isCount && !c.null[row] {
			return false
		}
	}
	return true
}

// formsGroups reports whether each spelling in the column occurs in at least two rows.
func (c *column) formsGroups() bool {
	const maxGroups = 1000
	rows := map[string]int{}
	for row, cell := range c.cells {
		if !c.null[row] {
			rows[cell]++
		}
		if len(rows) > maxGroups {
			return false
		}
	}
	return !slices.Contains(slices.Collect(maps.Values(rows)), 1)
}

// isNumbered reports whether, for some whole part, the counts after the point run from 1 to 10.
func (c *column) isNumbered() bool {
	tenth := slices.IndexFunc(c.cells, func(cell string) bool { return strings.HasSuffix(cell, ".10") })
	if tenth < 0 {
		return false
	}
	whole := strings.TrimSuffix(c.cells[tenth], "10")
	for _, digit := range "123456789" {
		if !slices.Contains(c.cells, whole+string(digit)) {
			return false
		}
	}
	return true
}

package tabular

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
)

// labelName matches the names of columns that label rows. A swept_area is a measurement.
var labelName = regexp.MustCompile(`(^|_)(id|code|label|key|name|no|nr|stratum|strata|station|stn|tow|haul|set|site|transect|sample|trip|cruise|` +
	`(sub)?division|subarea|zone|region|bed|block|square|rectangle|unit|group)$|^((stat|ices|nafo|fao|management)_)?area$`)

// checkMergedLabels warns of labels such as 7.1 and 7.10, which become the same number. A
// column is taken to contain labels if its name says so, or if it counts on from 7.9 to 7.10.
func (r *reader) checkMergedLabels(c *column) {
	if c.typ != "number" || c.firstWith[point]+c.firstWith[pointOrGroup] == 0 {
		return
	}
	named := labelName.MatchString(c.name) && !strings.Contains(c.name, "per_") && schema.NamedUnit(c.header) == ""
	if !named && !c.isNumbered() {
		return
	}
	first := map[string]int{} // the first row of each number, without its trailing zeros
	for row, cell := range c.cells {
		short := strings.TrimRight(cell, "0")
		if c.null[row] || !strings.Contains(cell, ".") || strings.HasSuffix(short, ".") || strings.ContainsAny(cell, "eE") {
			continue
		}
		if other, seen := first[short]; !seen {
			first[short] = row
		} else if c.cells[other] != cell {
			r.warnf(c.name, "column %q has %s on line %d and %s on line %d, which were read as one number. Set types = { %s = \"text\" } if they are two labels, or \"number\" to confirm.",
				c.name, c.cells[other], c.lines[other], cell, c.lines[row], key(c.name))
			return
		}
	}
}

// isNumbered reports whether the cells are numbered like sections: each has a count
// after its point, and for some whole part the counts run from 1 to 10.
func (c *column) isNumbered() bool {
	wholeOfTenth := ""
	for row, cell := range c.cells {
		if c.null[row] {
			continue
		}
		whole, count, _ := strings.Cut(cell, ".")
		if !isDigits(count) || count[0] == '0' {
			return false
		}
		if count == "10" {
			wholeOfTenth = whole
		}
	}
	for _, digit := range "123456789" {
		if wholeOfTenth == "" || !slices.Contains(c.cells, wholeOfTenth+"."+string(digit)) {
			return false
		}
	}
	return true
}

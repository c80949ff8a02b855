package tabular

import (
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// usualCodes are the numbers that often stand for a missing value.
var usualCodes = []float64{-9, -99, -999, -9999}

// checkMissingCodes warns of the columns whose only negative number is a usual code that the input does not mention.
func (r *reader) checkMissingCodes(columns []pipeline.Column) {
	namesByCode := map[string][]string{}
	for i := range columns {
		if x := onlyNegative(&columns[i]); slices.Contains(usualCodes, x) {
			code := pipeline.FormatNumber(x)
			namesByCode[code] = append(namesByCode[code], columns[i].Name)
		}
	}
	mentioned := slices.Concat(slices.Collect(maps.Values(r.Missing))...)
	for _, code := range slices.Sorted(maps.Keys(namesByCode)) {
		if !slices.Contains(mentioned, code) {
			unlistedCode.About(code).Warnf(r, "%s is the only negative number in %s, and was read as a number.\n"+
				"If it means a missing value, set missing = [%[1]q].", code, words.List(namesByCode[code], 5))
		}
	}
}

// onlyNegative is the one negative number of a column that has a positive number too. Otherwise it is 0.
func onlyNegative(c *pipeline.Column) (negative float64) {
	if c.Type() != pipeline.Number {
		return 0
	}
	hasPositive := false
	for row := range c.Len() {
		switch x := c.Number(row); {
		case c.IsNull(row):
		case x > 0:
			hasPositive = true
		case x < 0 && negative != 0 && x != negative:
			return 0
		case x < 0:
			negative = x
		}
	}
	if !hasPositive {
		return 0
	}
	return negative
}

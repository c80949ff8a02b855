package tableop

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// A near miss is a label that is not equal to a cell, but was probably meant to be: a day
// against a date with a time, a date in another form, or "1" against "01".

var isoDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d.*)?$`)

const (
	digits   = "0123456789"
	midnight = "T00:00:00" // a date at midnight is stored without its time
)

func isDigits(text string) bool { return text != "" && strings.Trim(text, digits) == "" }

func withoutLeadingZeros(text string) string { return strings.TrimLeft(text, "0") }

// NearMiss explains the first near miss between the filter's labels and the table. It is empty if there is none.
func (f Filter) NearMiss(t *pipeline.Table) string {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if c := t.Column(name); c != nil {
			if why := nearMissInColumn(c, f[name].Texts); why != "" {
				return why
			}
		}
	}
	return ""
}

// checkLabels returns an error for a near miss between labels and the cells of a vector.
func checkLabels(v *Vector, labels ...string) error {
	if why := nearMissInColumn(&v.Column, labels); why != "" {
		return cannotMatch.Invalidf("", "%s", why)
	}
	return nil
}

func nearMissInColumn(c *pipeline.Column, labels []string) string {
	first := firstValue(c)
	if c.Type() != pipeline.Text || first == NoRow {
		return ""
	}
	hasDates := isoDate.MatchString(c.Text(first))
	dates := map[string]bool{}      // the labels that are dates in the stored form
	numerals := map[string]string{} // the labels of digits, by their text without leading zeros
	unmatched := map[string]bool{}  // the numerals and the other dates, until a cell equals them
	for _, label := range labels {
		switch {
		case hasDates && isoDate.MatchString(label) && !strings.HasSuffix(label, midnight):
			dates[label] = true
		case hasDates && strings.ContainsAny(label, digits):
			unmatched[label] = true
		case isDigits(label):
			numerals[withoutLeadingZeros(label)] = label
			unmatched[label] = true
		}
	}
	sameNumeral := map[string]int{} // for a label, a row that equals it apart from leading zeros
	for row := first; row < c.Len() && len(dates)+len(unmatched) > 0; row++ {
		if c.IsNull(row) {
			continue
		}
		text := c.Text(row)
		if day, _, hasTime := strings.Cut(text, "T"); hasTime && dates[day] {
			return fmt.Sprintf("%v, column %q is %q, which has a time and so is not %q.\nTo match the day, filter on substr(%[2]s, 0, 10).", c.Place(row), c.Name, text, day)
		}
		if label, ok := numerals[withoutLeadingZeros(text)]; ok {
			sameNumeral[label] = row
		}
		delete(unmatched, text)
	}
	for _, label := range labels {
		if !unmatched[label] {
			continue
		}
		if row, ok := sameNumeral[label]; ok {
			return fmt.Sprintf("No cell is %q, but %v, column %q is %q.\nWrite the label as the file has it, or as a number without quotes.", label, c.Place(row), c.Name, c.Text(row))
		}
		if hasDates {
			return fmt.Sprintf("No cell of %q can be %q, because dates are stored in the form %q.\nWrite it that way, or filter on year(%[1]s).", c.Name, label, c.Text(first))
		}
	}
	return ""
}

// NearMiss gives advice on a near miss between one cell and a label. It is empty if there is none.
func NearMiss(cell, label string) string {
	startsWithDigit := cell != "" && '0' <= cell[0] && cell[0] <= '9'
	if cell == label || label == "" || !startsWithDigit {
		return ""
	}
	if isDigits(cell) && withoutLeadingZeros(cell) == withoutLeadingZeros(label) {
		return "They differ by a leading zero. Write the label as the file has it, or compare tonumber of each."
	}
	if !isoDate.MatchString(cell) {
		return ""
	}
	if strings.HasPrefix(cell, label+"T") {
		return "The cell has a time, and so is not that day. To match the day, compare substr(x, 0, 10)."
	}
	isOtherForm := strings.ContainsAny(label, digits) && !isoDate.MatchString(label)
	if isOtherForm || label == cell+midnight {
		return "Dates are stored in the form of the cell. Write it that way."
	}
	return ""
}

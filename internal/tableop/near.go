package tableop

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// compareNumbers holds two numbers equal if rounding alone parts them, as it does 3 * 0.1 and 0.3.
func compareNumbers(x, y float64) int {
	if math.Abs(x-y) <= 0x1p-51*math.Abs(x) && math.Abs(x) < 1e15 {
		return 0
	}
	return cmp.Compare(x, y)
}

// Snap is the whole number that x misses by rounding alone, as 2.3 / 0.1 does 23, or else x.
func Snap(x float64) float64 {
	if whole := math.Round(x); compareNumbers(x, whole) == 0 {
		return whole
	}
	return x
}

// WithNamedUnit gives a column of numbers without a unit the one that its name states, as depth_fm does.
func WithNamedUnit(c pipeline.Column) pipeline.Column {
	if c.Unit == "" && c.Type() == pipeline.Number {
		c.Unit = schema.NamedUnit(c.Name)
	}
	return c
}

var isoDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d.*)?$`)

// Misses says why the filter would pass over labels or dates that it seems to mean, if it would.
func (f Filter) Misses(t *pipeline.Table) string {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if c := t.Column(name); c != nil {
			if why := misses(c, f[name].Texts); why != "" {
				return why
			}
		}
	}
	return ""
}

func misses(c *pipeline.Column, labels []string) string {
	first := 0
	for first < c.Len() && c.IsNull(first) {
		first++
	}
	if c.Type() != pipeline.Text || first == c.Len() {
		return ""
	}
	dated, days, numerals, strays := isoDate.MatchString(c.Text(first)), map[string]bool{}, map[string]string{}, map[string]bool{}
	for _, label := range labels {
		switch {
		case dated && isoDate.MatchString(label) && !strings.HasSuffix(label, "T00:00:00"):
			days[label] = true
		case dated && strings.ContainsAny(label, "0123456789"):
			strays[label] = true
		case label != "" && strings.Trim(label, "0123456789") == "":
			numerals[strings.TrimLeft(label, "0")], strays[label] = label, true
		}
	}
	padded := map[string]int{}
	for row := first; row < c.Len() && len(days)+len(strays) > 0; row++ {
		if c.IsNull(row) {
			continue
		}
		text := c.Text(row)
		if day, _, timed := strings.Cut(text, "T"); timed && days[day] {
			return fmt.Sprintf("%v, column %q is %q, which has a time and so is not %q. To match the day, filter on substr(%[2]s, 0, 10).", c.Place(row), c.Name, text, day)
		} else if label, ok := numerals[strings.TrimLeft(text, "0")]; ok {
			padded[label] = row
		}
		delete(strays, text)
	}
	for _, label := range labels {
		if row, ok := padded[label]; ok && strays[label] {
			return fmt.Sprintf("No cell is %q, but %v, column %q is %q. Write the label as the file has it, or as a number without quotes.", label, c.Place(row), c.Name, c.Text(row))
		} else if dated && strays[label] {
			return fmt.Sprintf("No cell of %q can be %q, since dates are held in the form %q. Write it that way, or filter on year(%[1]s).", c.Name, label, c.Text(first))
		}
	}
	return ""
}

// NearMiss says how a label misses a cell that it seems to mean, if it does, for a comparison of one cell.
func NearMiss(cell, label string) string {
	switch {
	case cell == label || cell == "" || label == "" || cell[0] < '0' || cell[0] > '9':
	case strings.TrimLeft(cell, "0") == strings.TrimLeft(label, "0") && strings.Trim(cell, "0123456789") == "":
		return "They differ by a leading zero. Write the label as the file has it, or compare tonumber of each."
	case !isoDate.MatchString(cell):
	case strings.HasPrefix(cell, label+"T"):
		return "The cell has a time, and so is not that day. To match the day, compare substr(x, 0, 10)."
	case strings.ContainsAny(label, "0123456789") && !isoDate.MatchString(label), label == cell+"T00:00:00":
		return "Dates are held in the form of the cell. Write it that way."
	}
	return ""
}

func checkLabels(v *Vector, labels ...string) error {
	if why := misses(&v.Column, labels); why != "" {
		return pipeline.Invalidf("", "Comparison is never true", "%s", why)
	}
	return nil
}

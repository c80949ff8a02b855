package survey

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

type towKey struct {
	year  int
	label string
}

func (s *survey) readTows(*pipeline.Env) error {
	rows, err := schema.Rows[struct {
		Year    int     `col:"year"`
		Tow     string  `col:"tow"`
		Stratum *string `col:"stratum"`
	}](s.Tows)
	if err != nil {
		return err
	}
	strata := map[string]*stratum{} // nil for a stratum that is not estimated
	for _, label := range s.labels {
		strata[label] = nil
	}
	for _, h := range s.strata {
		strata[h.label] = h
	}

	width := firstClass + len(s.classes)
	catches := make(catch, len(rows)*width)
	seen := make(map[towKey]int, len(rows))
	for i, row := range rows {
		t := &tow{row: i, year: row.Year, label: row.Tow, outside: row.Stratum == nil, catch: catches[i*width : (i+1)*width]}
		if j, ok := seen[towKey{t.year, t.label}]; ok {
			return finding.RepeatedRow.Invalidf("", "%v and %v both have tow %s of %d.\nKeep one, or give them different labels. Sizes in long format belong in catches.",
				s.Tows.Place(j), s.place(t), t.label, t.year)
		}
		seen[towKey{t.year, t.label}] = i
		if !t.outside {
			var listed bool
			t.stratum, listed = strata[*row.Stratum]
			if !listed {
				return finding.MissingRow.Invalidf("", "%v: stratum %q is not in strata.%s\n"+
					"Add it to strata, or leave the cell empty for a tow outside them. To estimate only some strata, pass them all and set within.",
					s.place(t), *row.Stratum, words.Suggest(*row.Stratum, s.labels))
			}
		}
		s.tows = append(s.tows, t)
		if t.stratum != nil {
			s.used = append(s.used, t)
		}
	}
	if len(s.used) == 0 {
		return finding.NoRows.Invalidf("", "Of the %s given, none lies in the strata estimated.\nCheck the column stratum, and the arguments within and leave_out.", words.Count(len(rows), "tow"))
	}
	s.markOtherParts()
	return nil
}

// markOtherParts finds the tows outside the strata that belong to another part
// of the stock, if the tows have the columns that within names.
func (s *survey) markOtherParts() {
	s.towsNamePart = true
	for name, want := range s.Within {
		c := s.Tows.Column(name)
		if c == nil || !slices.ContainsFunc(s.used, func(t *tow) bool { return c.Text(t.row) == want }) {
			s.towsNamePart = false
			continue
		}
		for _, t := range s.tows {
			if t.stratum == nil && !c.IsNull(t.row) && c.Text(t.row) != want {
				t.inOtherPart = true
			}
		}
	}
}

// amounts reads a column of the tows that may have empty cells, as NaN, but no
// negative ones. It is nil if there is no such column.
func (s *survey) amounts(name, unit string) ([]float64, error) {
	if s.Tows.Column(name) == nil {
		return nil, nil
	}
	cells, err := schema.NullableNumbers(s.Tows, name, unit)
	values := make([]float64, len(cells))
	for i, x := range cells {
		values[i] = math.NaN()
		if x != nil {
			values[i] = *x
		}
		if values[i] < 0 {
			return nil, negativeCatch(s.Tows.Column(name), i)
		}
	}
	return values, err
}

func negativeCatch(c *pipeline.Column, row int) error {
	return finding.BadCell.Invalidf("", "%v, column %q is %s, but must be at least 0.\nCorrect the cell. If it is a code for missing data, list it in missing on the input.", c.Place(row), c.Name, c.Text(row))
}

// measured is the number of animals that have a size, including those outside the size limits.
func (t *tow) measured() float64 {
	sum := floats.Sum(t.catch[firstClass:])
	for _, l := range t.excluded {
		sum += l.number
	}
	return sum
}

// scale multiplies all that the tow caught.
func (t *tow) scale(factor float64) {
	floats.Scale(factor, t.catch)
	for i := range t.excluded {
		t.excluded[i].number *= factor
	}
}

// name identifies the tow in a warning, which cannot give its place in the file.
func (t *tow) name() string { return fmt.Sprintf("%s of %d", t.label, t.year) }

// describeTows identifies some tows of one year in a warning.
func describeTows(tows []*tow) string {
	if len(tows) == 1 {
		return "tow " + tows[0].label
	}
	return fmt.Sprintf("%d tows, such as tow %s", len(tows), tows[0].label)
}

// splitByYear returns the tows of each year, in the order of the years.
func splitByYear(tows []*tow) [][]*tow {
	byYear := map[int][]*tow{}
	for _, t := range tows {
		byYear[t.year] = append(byYear[t.year], t)
	}
	var groups [][]*tow
	for _, y := range slices.Sorted(maps.Keys(byYear)) {
		groups = append(groups, byYear[y])
	}
	return groups
}

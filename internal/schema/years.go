package schema

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The values of the tag years on a table argument.
const (
	neededYears = "needed" // the stage cannot go beyond this table's last year
	anyYears    = "any"    // rows after the stage's last year are no cause for a warning
)

// dated is a table argument with the years in which it has data, in order. There is at least one.
type dated struct {
	givenTable
	years []int
}

func (d dated) last() int { return d.years[len(d.years)-1] }

// reportYears notes the years of each table that the results do not have, and
// warns of those that are later than the results.
func (in *inventory) reportYears(env *pipeline.Env, results map[string]*pipeline.Table) {
	tables := in.datedTables()
	if tables == nil {
		return
	}
	covered := coveredYears(results)
	if covered == nil {
		return
	}
	last := covered[len(covered)-1]
	ended, goesOn := limitingTables(tables, last)
	isOnPurpose := in.lastYear && goesOn && ended == nil

	var late []string
	newest := last
	for _, table := range tables {
		others := slices.DeleteFunc(slices.Clone(table.years), func(year int) bool {
			_, isCovered := slices.BinarySearch(covered, year)
			return isCovered
		})
		if len(others) == 0 {
			continue
		}
		env.Notef("%s has rows for %s, outside the years of the results (%s).", table.path, words.Years(others), words.Years(covered))
		if table.last() > last && table.field.Years != anyYears && !isOnPurpose {
			late = append(late, table.path)
			newest = max(newest, table.last())
		}
	}
	if late != nil {
		newestRows.InYear(newest).Warnf(env, "The results end in %d, so the later rows of %s, up to %d, are not used.\n%s",
			last, words.List(late, 5), newest, in.adviceOnNewest(ended, newest))
	}
}

// limitingTables names the tables that may be why the results end in the year last, and reports whether
// others go on after it. If any tables are tagged as needed, it looks only at those.
func limitingTables(tables []dated, last int) (ended []string, goesOn bool) {
	isTagged := slices.ContainsFunc(tables, func(d dated) bool { return d.field.Years == neededYears })
	for _, table := range tables {
		if isTagged && table.field.Years != neededYears {
			continue
		}
		if table.last() == last {
			ended = append(ended, table.path)
		}
		goesOn = goesOn || table.last() > last
	}
	return ended, goesOn
}

func (in *inventory) adviceOnNewest(ended []string, newest int) string {
	extend := "the other data"
	if ended != nil {
		extend = words.List(ended, 3)
	}
	advice := fmt.Sprintf("To use them, extend %s to %d", extend, newest)
	if in.lastYear {
		advice += fmt.Sprintf(" and set last_year = %d", newest)
	}
	return advice + ". Otherwise remove them with filter."
}

// coveredYears lists the years of the result named years or, if there is none, of all the results.
func coveredYears(results map[string]*pipeline.Table) []int {
	if main := results["years"]; main != nil && main.Column("year") != nil {
		return distinctYears(numbersIn(main.Column("year")))
	}
	var years []float64
	for _, t := range results {
		years = append(years, numbersIn(t.Column("year"))...)
	}
	return distinctYears(years)
}

func distinctYears(years []float64) []int {
	seen := map[int]bool{}
	for _, year := range years {
		seen[int(year)] = true
	}
	return slices.Sorted(maps.Keys(seen))
}

func (in *inventory) datedTables() (tables []dated) {
	for _, table := range in.tables {
		column := table.column("year")
		if column == nil {
			continue
		}
		var filled []int
		for row := range column.Len() {
			if table.watcher != nil || !isBlank(table.rows.Index(row)) {
				filled = append(filled, row)
			}
		}
		if years := distinctYears(numbersIn(new(column.Take(filled)))); years != nil {
			tables = append(tables, dated{table, years})
		}
	}
	return tables
}

// isBlank reports whether a row struct has empty cells, and no number but its year and
// those with defaults. Such a row marks a year without data.
func isBlank(row reflect.Value) bool {
	hasNull := false
	fields := Fields(row.Type())
	for i := range fields {
		f := &fields[i]
		v := reflect.Indirect(row.FieldByIndex(f.Index))
		switch {
		case !v.IsValid() || f.NaNNull && math.IsNaN(v.Float()):
			hasNull = true
		case f.Name != "year" && f.Default == "" && (v.CanFloat() || v.CanInt()):
			return false
		}
	}
	return hasNull
}

package casa

import (
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// layOutLandings adds the series of the tables landings and discards, whose errors are normal.
func (m *model) layOutLandings(f *fleet) (rows []catchRow) {
	if f.Discards != nil && f.DiscardMortality == nil {
		m.invalid(finding.MissingArgument, f.path+".discards", "The fleet has discards, but no discard_mortality.\nSet discard_mortality to the share of the discards that die, or to 1 if the table has only dead discards.")
	}
	if f.Discards == nil && f.Retention == nil && f.DiscardMortality != nil {
		m.invalid(finding.ConflictingArguments, f.path+".discard_mortality", "discard_mortality needs the table discards or a retention block.\nGive that table or block, or remove discard_mortality.")
	}
	discards := listedYears(m, f.path, "discards", f.Discards, f.AssumeZero.Discards, func(r *Discard) (int, pipeline.Place) { return r.Year, r.Place })
	f.landings = make([]float64, m.years())
	f.discards = make([]float64, m.years())
	if f.Landings == nil {
		if f.Discards != nil || f.CV != defaultCatchCV {
			m.invalid(finding.ConflictingArguments, f.path, "discards and cv belong to the table landings, which is not given.\nRemove them. A catch block has its own cv.")
		}
		return nil
	}
	series := catchSeries{part: retained, weight: f.LikelihoodWeight}
	index := fit.Index{Name: label("catch", f.owner), Catch: true, Normal: true}
	for y, landed := range m.yearlyLandings(f) {
		f.landings[y] = landed.Landings
		if d := discards[y]; d != nil {
			if (d.Discards == nil) == (d.Ratio == nil) {
				m.invalid(finding.BadCell, f.path+".discards", "%v needs a value in exactly one of the columns discards and discard_ratio.\nEnter 0 in one of them if there were no discards.", d.Place)
			}
			weight := or(d.Discards, or(d.Ratio, 0)*landed.Landings)
			f.discards[y] = weight * or(f.DiscardMortality, 1)
		}
		row := catchRow{y: y, part: retained, amount: f.landings[y] + f.discards[y], place: landed.Place}
		hasRow := landed.LikelihoodWeight > 0
		if hasRow {
			rows = append(rows, row)
		} else if row.amount > 0 {
			m.invalid(finding.InconsistentRows, f.path+".discards", "%v has discards for a year that assume_zero says had no catch.\nGive that year landings of 0.", discards[y].Place)
		}
		series.observe(m, &index, row, f.CV, landed.LikelihoodWeight)
	}
	m.addCatch(f, series, index)
	return rows
}

// defaultCatchCV is the default of [Fishery.CV].
const defaultCatchCV = 0.05

// yearlyLandings adds up the parts of each year's landings. Each part is checked
// separately, since a total would hide a row that is missing or given twice.
// A year without any row is left as the zero value, with a likelihood weight of 0.
func (m *model) yearlyLandings(f *fleet) []Landing {
	argument := f.path + ".landings"
	parts := map[string][]Landing{}
	for _, row := range f.Landings {
		parts[row.Part] = append(parts[row.Part], row)
	}
	if len(parts) == 0 {
		m.invalid(finding.NoRows, argument, "The table of landings has no rows.\nIf a filter made it, check that the filter matches.")
	}
	totals := make([]Landing, m.years())
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		rows := byYear(m, argument, parts[part], func(r *Landing) (int, pipeline.Place) { return r.Year, r.Place })
		if missing := undeclared(missingYears(m, rows), f.AssumeZero.Catch); missing != nil {
			m.invalid(finding.MissingRow, argument, "There are no %s for %s, but the model needs every year from %d to %d.\nAdd the rows: 0 for a year without fishing, or a provisional value for a year that is not over.",
				strings.TrimSpace(part+" landings"), words.Years(missing), m.args.FirstYear, m.args.LastYear)
		}
		for y, row := range rows {
			total := &totals[y]
			switch {
			case row == nil:
			case total.LikelihoodWeight == 0: // the year's first part
				*total = *row
			case total.LikelihoodWeight != row.LikelihoodWeight:
				m.invalid(finding.InconsistentRows, argument, "%v and %v are fitted as one catch, but have different weights.\nGive them the same likelihood_weight.", total.Place, row.Place)
			default:
				total.Landings += row.Landings
			}
		}
	}
	return totals
}

// listedYears is byYear for a table of the fishery that need not be given, and
// in which an absent year is a zero only if the user names that year.
func listedYears[Row any](m *model, path, table string, rows []Row, zero []int, key func(*Row) (int, pipeline.Place)) []*Row {
	argument := path + "." + table
	found := byYear(m, argument, rows, key)
	missing := missingYears(m, found)
	switch {
	case rows == nil && zero != nil:
		m.invalid(finding.ConflictingArguments, path+".assume_zero", "assume_zero lists years of %s, but that table is not given.\nGive %[1]s, or remove it from assume_zero.", table)
	case rows == nil || missing == nil:
	case undeclared(missing, zero) != nil:
		m.invalid(finding.MissingRow, argument, "There is no row of %s for %s.\nAdd the rows, or list those years in assume_zero = { %[1]s = [...] }.", table, words.Years(undeclared(missing, zero)))
	default:
		m.note("Took %s as zero in %s, as assume_zero declares.", argument, words.Years(missing))
	}
	return found
}

// undeclared lists the missing years that are not among those declared to be zero.
func undeclared(missing, zero []int) (years []int) {
	for _, year := range missing {
		if !slices.Contains(zero, year) {
			years = append(years, year)
		}
	}
	return years
}

package casa

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// layOutCatch adds the observed catch, and an F for each year that has one.
func (m *model) layOutCatch() {
	a, f := &m.args.Fishery, &m.fishery
	landings := m.yearlyLandings()
	if a.Discards != nil && a.DiscardMortality == nil {
		m.invalid("fishery.discards", "Discard mortality is not given", "Set discard_mortality to the share of the discards that die, or to 1 if the table holds dead discards.")
	}
	if a.Discards == nil && a.DiscardMortality != nil {
		m.invalid("fishery.discard_mortality", "Discard mortality without discards", "It applies to the table discards alone. Give that table, or remove discard_mortality.")
	}
	discards := listedYears(m, "discards", a.Discards, a.AssumeZero.Discards, func(r *Discard) (int, pipeline.Place) { return r.Year, r.Place })

	f.landings, f.discards = make([]float64, m.years()), make([]float64, m.years())
	f.logF, f.series = len(m.parameters), len(m.data.Indices)
	catch := fit.Index{Name: "catch", Catch: true, Normal: true}
	for y := range m.years() {
		year, landed := m.args.FirstYear+y, landings[y]
		f.landings[y] = landed.Landings
		if d := discards[y]; d != nil {
			if (d.Discards == nil) == (d.Ratio == nil) {
				m.invalid("fishery.discards", "Discards are unclear", "%v needs a value in exactly one of the columns discards and discard_ratio.", d.Place)
			}
			f.discards[y] = or(d.Discards, or(d.Ratio, 0)*landed.Landings) * or(a.DiscardMortality, 1)
		}
		if total := f.landings[y] + f.discards[y]; total > 0 {
			f.fished, f.weights = append(f.fished, y), append(f.weights, landed.LikelihoodWeight)
			catch.Observations = append(catch.Observations, fit.Observation{Year: year, Observed: total})
			m.add(minimize.Parameter{Name: fmt.Sprintf("log_f[%d]", year)})
		}
	}
	m.data.Indices = append(m.data.Indices, catch)
}

// yearlyLandings adds up the parts of each year's landings. Each part is checked
// apart, since a total would hide a row that is missing or given twice.
func (m *model) yearlyLandings() []Landing {
	const argument = "fishery.landings"
	parts := map[string][]Landing{}
	for _, row := range m.args.Fishery.Landings {
		parts[row.Part] = append(parts[row.Part], row)
	}
	if len(parts) == 0 {
		m.invalid(argument, "No landings", "The table has no rows. If a filter made it, check that it matches.")
	}
	totals := make([]Landing, m.years())
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		rows := byYear(m, argument, parts[part], func(r *Landing) (int, pipeline.Place) { return r.Year, r.Place })
		if missing := missingYears(m, rows); missing != nil {
			m.invalid(argument, "Catch year is missing", "There are no %s for %s. The model needs every year from %d to %d; give 0 for a year without fishing.",
				strings.TrimSpace(part+" landings"), spans(missing), m.args.FirstYear, m.args.LastYear)
		}
		for y, row := range rows {
			switch total := &totals[y]; {
			case row == nil:
			case total.LikelihoodWeight == 0:
				*total = *row
			case total.LikelihoodWeight != row.LikelihoodWeight:
				m.invalid(argument, "Parts differ in weight", "%v and %v are fitted as one catch. Give them the same likelihood_weight.", total.Place, row.Place)
			default:
				total.Landings += row.Landings
			}
		}
	}
	return totals
}

// listedYears is byYear for a table of the fishery that need not be given, and
// in which an absent year is a zero only if the user names that year.
func listedYears[Row any](m *model, table string, rows []Row, zero []int, key func(*Row) (int, pipeline.Place)) []*Row {
	argument := "fishery." + table
	found := byYear(m, argument, rows, key)
	missing := missingYears(m, found)
	undeclared := slices.DeleteFunc(slices.Clone(missing), func(year int) bool { return slices.Contains(zero, year) })
	switch {
	case rows == nil && zero != nil:
		m.invalid("fishery.assume_zero", "Years of a table that is not given", "Give %s, or remove it from assume_zero.", table)
	case rows == nil || missing == nil:
	case len(undeclared) > 0:
		m.invalid(argument, "Years are missing", "There is no row of %s for %s. Add the rows, or list those years in assume_zero = { %[1]s = [...] }.", table, spans(undeclared))
	default:
		m.notes = append(m.notes, fmt.Sprintf("Took %s as zero in %s, as assume_zero declares.", argument, spans(missing)))
	}
	return found
}

package meatanomaly

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/badrows"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// monthly takes each month's median anomaly, and smooths the medians.
func (a *Args) monthly(env *pipeline.Env, samples []Sample) ([]Month, error) {
	var anomalies [12][]float64
	for _, s := range samples {
		if s.Fate == used {
			anomalies[s.Month-1] = append(anomalies[s.Month-1], *s.Anomaly)
		}
	}
	var medians [12]*float64
	var missing []int
	for m, values := range anomalies {
		if values == nil {
			missing = append(missing, m+1)
			continue
		}
		medians[m] = &stats.Quantiles(values, 0.5)[0]
	}
	if missing != nil && a.MissingMonths == "error" {
		return nil, finding.MissingRow.Invalidf("samples", "These months have no usable sample: %s.\n"+
			"Set missing_months = \"smooth\" or \"interpolate\" to take their anomalies from the months around them.", words.List(missing, 12))
	}
	smooth, err := a.smoothAcrossGaps(env, medians)
	if err != nil {
		return nil, err
	}
	months := make([]Month, 12)
	for m := range months {
		months[m] = Month{Month: m + 1, Samples: len(anomalies[m]), Median: medians[m], Anomaly: smooth[m]}
	}
	return months, nil
}

// warnOfExtremes warns of months in which meats are over twice, or under half,
// their predicted weight. The report's largest anomaly is about 0.15.
func warnOfExtremes(env *pipeline.Env, months []Month) {
	var extreme []string
	for _, m := range months {
		if m.Anomaly > 1 || m.Anomaly < -0.5 {
			extreme = append(extreme, fmt.Sprintf("%.3g in month %d", m.Anomaly, m.Month))
		}
	}
	if extreme != nil {
		codes.SuspectUnit.About("anomaly").Warnf(env, "These anomalies are too large for a season: %s.\n"+
			"Check that volume is in ml and heights are in mm. Also check meats and the model.", words.List(extreme, 3))
	}
}

// yearly weights the monthly anomalies by each year's landings.
func yearly(env *pipeline.Env, months []Month, landings []Landing) ([]Year, error) {
	byYear := map[int][12]*Landing{}
	var repeated []string
	for _, l := range landings {
		year := byYear[l.Year]
		if first := year[l.Month-1]; first != nil {
			repeated = append(repeated, fmt.Sprintf("%v (as %v)", l.Place, first.Place))
			continue
		}
		year[l.Month-1] = &l
		byYear[l.Year] = year
	}
	if repeated != nil {
		return nil, badrows.Error(finding.RepeatedRow, "landings", "A year and month is repeated at %s.\nSelect one region with where, or sum the rows with sum_by.", repeated)
	}
	var years []Year
	for _, year := range slices.Sorted(maps.Keys(byYear)) {
		var total, weighted float64
		var missing []int
		for m, l := range byYear[year] {
			if l == nil {
				missing = append(missing, m+1)
				continue
			}
			total += l.Landings
			weighted += l.Landings * months[m].Anomaly
		}
		if total == 0 {
			codes.NoEstimate.InYear(year).Warnf(env, "Nothing was landed in %d, so it has no anomaly.\nAdd the landings if they are missing.", year)
			continue
		}
		years = append(years, Year{Year: year, Anomaly: weighted / total})
		if missing != nil {
			missingMonths.InYear(year).Warnf(env, "In %d, these months have no row in landings and count as having none: %s.\n"+
				"Add a row for each month, with 0 if nothing was landed.", year, words.List(missing, 12))
		}
	}
	return years, nil
}

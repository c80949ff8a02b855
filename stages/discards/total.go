package discards

import (
	"fmt"
	"math"
	"slices"
)

type totalRow struct {
	Year        int      `col:"year" doc:"Year."`
	Discards    *float64 `col:"discards" unit:"t" doc:"Discards; null if some fleet is unestimated."`
	SE          *float64 `col:"discards_se" unit:"t" doc:"Standard error of the discards."`
	CV          *float64 `col:"cv" doc:"CV of the discards."`
	Estimated   *float64 `col:"estimated_discards" unit:"t" doc:"Discards of the fleets that have an estimate; null if none has."`
	Unestimated float64  `col:"unestimated_landings" unit:"t" doc:"Landings of the fleets that have none."`
	Landings    float64  `col:"landings" unit:"t" doc:"Landings."`
	Observed    int      `col:"observed_trips" doc:"Observed trips."`
	Imputed     bool     `col:"imputed" doc:"Whether some quarter was imputed."`
}

// total sums fleets by year and the columns in TotalBy. With each total comes a
// row of the landings that has its labels.
func (a *Args) total(fleets []*fleetYear, rows []fleetRow) (totals []totalRow, sources []int) {
	var groups [][]fleetRow
	index := map[string]int{}
	by := columnNames(a.By)
	for i, f := range fleets {
		key := fmt.Sprint(f.year)
		for _, name := range columnNames(a.TotalBy) {
			key += fmt.Sprintf("%q", f.labels[slices.Index(by, name)])
		}
		if _, ok := index[key]; !ok {
			index[key] = len(groups)
			groups = append(groups, nil)
			sources = append(sources, f.source)
		}
		groups[index[key]] = append(groups[index[key]], rows[i])
	}
	for _, group := range groups {
		totals = append(totals, sum(group))
	}
	return totals, sources
}

// sum adds fleets, which are sampled independently.
func sum(fleets []fleetRow) totalRow {
	t := totalRow{Year: fleets[0].Year}
	var discards, se float64
	allEstimated := true
	anyFishedAndEstimated := false
	for _, f := range fleets {
		t.Landings += f.Landings
		t.Observed += f.Observed
		t.Imputed = t.Imputed || f.ImputedQuarters > 0
		if f.Discards == nil {
			allEstimated = false
			t.Unestimated += f.Landings
			continue
		}
		anyFishedAndEstimated = anyFishedAndEstimated || f.Trips > 0
		discards += *f.Discards
		se = math.Hypot(se, *f.SE)
	}
	if allEstimated || anyFishedAndEstimated {
		t.Estimated = &discards
	}
	if allEstimated {
		t.Discards = &discards
		t.SE = &se
		t.CV = cv(discards, se)
	}
	return t
}

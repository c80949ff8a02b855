package cpue

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

type record struct {
	Catch  *float64 `col:"catch" min:"0" doc:"Catch."`
	Effort *float64 `col:"effort" min:"0" doc:"Effort."`
	Place  pipeline.Place
}

// records are the log-book records that can be fitted.
type records struct {
	table    *pipeline.Table
	logRates []float64
	weights  []float64       // nil if they are equal
	periods  map[string]Rate // only the catch, the effort and the counts of records are set
}

// readRecords keeps the records that have a catch and an effort above zero, and sums them by period.
func readRecords(env *pipeline.Env, a Args) (*records, error) {
	rows, err := schema.Rows[record](a.Records)
	if err != nil {
		return nil, err
	}
	periods, err := schema.Labels(a.Records, a.Period)
	if err != nil {
		return nil, err
	}
	data := &records{periods: map[string]Rate{}}
	var used []int
	var unusable []pipeline.Place
	for i, row := range rows {
		totals := data.periods[periods[i]]
		if row.Catch == nil || row.Effort == nil || *row.Catch == 0 || *row.Effort == 0 {
			unusable = append(unusable, row.Place)
			totals.Dropped++
		} else {
			used = append(used, i)
			data.logRates = append(data.logRates, math.Log(*row.Catch / *row.Effort))
			totals.Catch += *row.Catch
			totals.Effort += *row.Effort
			totals.Records++
		}
		data.periods[periods[i]] = totals
	}
	switch {
	case len(unusable) > 0 && a.Unusable == "error":
		return nil, finding.BadCell.Invalidf("", "The catch or the effort is zero or missing at %s, so there is no log catch rate.\n"+
			"Correct the records, or set unusable = \"drop\".", words.List(unusable, 5))
	case len(used) == 0:
		return nil, finding.NoRows.Invalidf("", "No record has a catch and an effort above zero.\nCheck the filters that lead to this table.")
	case len(unusable) > 0:
		finding.UnusedRows.About("unusable records").Warnf(env, "Dropped %d of %s whose catch or effort is zero or missing.\n"+
			"Check whether the zero catches are true. Dropping true zeros raises the rate of poor years.", len(unusable), words.Count(len(rows), "record"))
	}
	for _, period := range slices.Sorted(maps.Keys(data.periods)) {
		if data.periods[period].Records == 0 {
			codes.NoEstimate.About(period).Warnf(env, "There is no usable record for %s %s, so it has no rate.\n"+
				"Add records that have a catch and an effort above zero.", a.Period, period)
		}
	}
	data.table = a.Records.Take(used)
	if a.Weights != "" {
		data.weights, err = readWeights(data.table, a.Weights)
	}
	return data, err
}

// readWeights reads a column of positive weights, and scales them to a mean of 1.
func readWeights(t *pipeline.Table, column string) ([]float64, error) {
	weights, err := schema.Numbers(t, column, "")
	if err != nil {
		return nil, pipeline.At("weights", err)
	}
	if i := floats.MinIdx(weights); weights[i] <= 0 {
		return nil, finding.BadCell.Invalidf("weights", "%s is %g at %v, but a weight must be above zero.\n"+
			"Correct the record, or remove it with filter.", column, weights[i], t.Place(i))
	}
	return floats.ScaleTo(make([]float64, len(weights)), 1/stat.Mean(weights, nil), weights), nil
}

package survey

import (
	"errors"

	"github.com/pecten-engine/pecten/pipeline"
)

// minReplicates is the least number from which percentile limits mean anything.
const minReplicates = 20

// Check reports arguments that contradict one another.
func (a *Args) Check() error {
	var errs []error
	refuse := func(wrong bool, argument, summary, detail string) {
		if wrong {
			errs = append(errs, pipeline.Invalidf(argument, summary, "%s", detail))
		}
	}
	hasTowArea := a.TowArea != nil || a.SweptArea != ""
	refuse(hasTowArea == (a.QuadratArea != nil), "tow_area", "Sampled area is unclear",
		"Give either tow_area or swept_area, for a dredge or trawl, or quadrat_area, for a drop camera.")
	refuse(a.SweptArea != "" && a.TowLength != nil, "tow_length", "Tows are standardised twice", "A swept area includes the tow's length. Remove tow_length or swept_area.")
	refuse(a.SweptArea == "" && a.SweptUnit != "", "swept_unit", "No swept areas", "Name their column in swept_area, or remove swept_unit.")
	refuse(a.Heights != "" && (a.Catches == nil || a.Bins == nil), "heights", "No heights", "heights describes the sizes in catches. Give catches and bins, or remove it.")
	refuse(a.Raise == "totals" && a.Bins == nil, "raise", "No sizes to raise", "Without bins, number and kg are the catch. Give bins, or remove raise.")
	refuse(a.QuadratArea != nil && a.TowLength != nil, "tow_length", "A camera has no tow length",
		"Remove tow_length, or give tow_area in place of quadrat_area.")
	refuse(a.TowLength != nil && a.TowLength.Measured == "" && len(a.TowLength.Vessels) == 0, "tow_length", "No tow lengths",
		"Name the column of measured lengths, or add a vessel block with a regression.")
	refuse(a.StationArea != nil && (a.Unsampled != "error" || a.MinCoverage > 0), "station_area", "A grid has no unsampled area",
		"With station_area, a stratum without stations has no area, so unsampled and min_coverage cannot act. Remove them, or give the strata their areas in place of station_area.")
	_, hasOverallValue := a.Efficiency[allBottoms]
	refuse(len(a.Efficiency) == 0 || (hasOverallValue && len(a.Efficiency) > 1), "efficiency", "Efficiency is unclear",
		"Give a value for each bottom type, or { all = x } alone.")
	refuse(a.Bootstrap > 0 && a.Bootstrap < minReplicates, "bootstrap", "Too few replicates", "Set draws to 0, or to 20 or more.")
	refuse(len(a.ReplicateYears) > 0 && a.Bootstrap == 0, "replicate_years", "No replicates", "Set draws to the number of replicates.")
	for _, adjust := range a.Adjustments {
		argument := adjust.argument()
		hasFactor := adjust.Factor != 0
		hasSizes := adjust.BySize != nil
		refuse(hasFactor == hasSizes || (hasSizes && adjust.CV > 0), argument, "Factor is unclear", "Give either factor and cv, or by_size.")
		refuse(hasSizes && a.Bins == nil, argument, "Size bins are needed", "by_size works on sizes. Give the bins of the data, or one factor.")
		refuse(adjust.FirstYear != nil && adjust.LastYear != nil && *adjust.FirstYear > *adjust.LastYear,
			argument, "Years are out of order", "first_year is after last_year.")
		refuse(isEmptyList(adjust.Strata) || isEmptyList(adjust.Vessels),
			argument, "Empty list", "Name some strata or vessels, or leave the list out to adjust them all.")
	}
	if a.Bins == nil {
		needsSizes := a.MinSize > 0 || a.MaxSize != nil || a.Selectivity != nil || a.hasWeightRelation() || len(a.ReplicateYears) > 0
		refuse(needsSizes, "bins", "Size bins are needed",
			"min_size, max_size, selectivity, weight, stratum_weights and replicate_years work on sizes. Give the bins of the data.")
		return errors.Join(errs...)
	}
	_, err := a.sizeClasses()
	return errors.Join(append(errs, err)...)
}

// isEmptyList reports whether a list was given as [], rather than left out.
func isEmptyList(list []string) bool { return list != nil && len(list) == 0 }

// hasWeightRelation reports whether weights come from a height-weight relation.
func (a *Args) hasWeightRelation() bool { return a.Weight != nil || len(a.StratumWeights) > 0 }

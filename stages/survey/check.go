package survey

import (
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// minReplicates is the least number from which percentile limits mean anything.
const minReplicates = 20

// Check reports arguments that contradict one another.
func (a *Args) Check() error {
	var errs []error
	refuse := func(wrong bool, code finding.Error, argument, detail string) {
		if wrong {
			errs = append(errs, code.Invalidf(argument, "%s", detail))
		}
	}
	missing, conflict := finding.MissingArgument, finding.ConflictingArguments
	hasTowArea := a.TowArea != nil || a.SweptArea != ""
	refuse(!hasTowArea && a.QuadratArea == nil, missing, "tow_area",
		"The area that a tow samples is not given.\nGive tow_area or swept_area for a dredge or trawl, or quadrat_area for a drop camera.")
	refuse(hasTowArea && a.QuadratArea != nil, conflict, "tow_area",
		"quadrat_area is for a drop camera, but tow_area and swept_area are for a dredge or trawl.\nKeep the one for your gear.")
	refuse(a.SweptArea != "" && a.TowLength != nil, conflict, "tow_length",
		"A swept area includes the tow's length, so the tows would be standardised twice.\nRemove tow_length or swept_area.")
	refuse(a.SweptArea == "" && a.SweptUnit != "", missing, "swept_unit",
		"swept_unit is set, but there are no swept areas.\nName their column in swept_area, or remove swept_unit.")
	refuse(a.Heights != "" && (a.Catches == nil || a.Bins == nil), missing, "heights",
		"heights describes the sizes in catches, but there are none.\nGive catches and bins, or remove heights.")
	refuse(a.Raise == "totals" && a.Bins == nil, missing, "raise",
		"There are no sizes to raise. Without bins, number and kg are the catch.\nGive bins, or remove raise.")
	refuse(a.QuadratArea != nil && a.TowLength != nil, conflict, "tow_length",
		"A drop camera has no tow length.\nRemove tow_length, or give tow_area in place of quadrat_area.")
	refuse(a.TowLength != nil && a.TowLength.Measured == "" && len(a.TowLength.Vessels) == 0, missing, "tow_length",
		"tow_length does not say how long the tows were.\nName the column of lengths in measured, or add a vessel block with a regression.")
	refuse(a.StationArea != nil && (a.Unsampled != "error" || a.MinCoverage > 0), conflict, "station_area",
		"With station_area, a stratum without stations has no area, so unsampled and min_coverage do not apply.\nRemove them, or give the strata their areas in place of station_area.")
	_, hasOverallValue := a.Efficiency[allBottoms]
	refuse(len(a.Efficiency) == 0, missing, "efficiency",
		"efficiency is empty.\nGive a value for each bottom type, or { all = x }.")
	refuse(hasOverallValue && len(a.Efficiency) > 1, conflict, "efficiency",
		"efficiency has a value for all bottom types, and others besides.\nGive a value for each bottom type, or { all = x } alone.")
	refuse(a.Bootstrap > 0 && a.Bootstrap < minReplicates, finding.OutOfRange, "bootstrap",
		"There are too few bootstrap replicates for confidence limits.\nSet draws to 0, or to 20 or more.")
	refuse(len(a.ReplicateYears) > 0 && a.Bootstrap == 0, missing, "replicate_years",
		"replicate_years needs bootstrap replicates.\nSet draws to their number.")
	for _, adjust := range a.Adjustments {
		argument := adjust.argument()
		hasFactor := adjust.Factor != 0
		hasSizes := adjust.BySize != nil
		refuse(!hasFactor && !hasSizes, missing, argument,
			"The adjustment has no factor.\nGive either factor and cv, or by_size.")
		refuse(hasSizes && (hasFactor || adjust.CV > 0), conflict, argument,
			"by_size has its own factors and CVs.\nGive either factor and cv, or by_size.")
		refuse(hasSizes && a.Bins == nil, missing, argument,
			"by_size needs size bins.\nGive the bins of the data, or one factor.")
		refuse(adjust.FirstYear != nil && adjust.LastYear != nil && *adjust.FirstYear > *adjust.LastYear, codes.WrongYears, argument,
			"first_year is after last_year.\nCorrect one of them.")
		refuse(isEmptyList(adjust.Strata) || isEmptyList(adjust.Vessels), finding.OutOfRange, argument,
			"The list of strata or vessels is empty.\nName some, or leave the list out to adjust them all.")
	}
	if a.Bins == nil {
		needsSizes := a.MinSize > 0 || a.MaxSize != nil || a.Selectivity != nil || a.hasWeightRelation() || len(a.ReplicateYears) > 0
		refuse(needsSizes, missing, "bins",
			"min_size, max_size, selectivity, weight, stratum_weights and replicate_years need size bins.\nGive the bins of the data.")
		return errors.Join(errs...)
	}
	_, err := a.sizeClasses()
	return errors.Join(append(errs, err)...)
}

// isEmptyList reports whether a list was given as [], rather than left out.
func isEmptyList(list []string) bool { return list != nil && len(list) == 0 }

// hasWeightRelation reports whether weights come from a height-weight relation.
func (a *Args) hasWeightRelation() bool { return a.Weight != nil || len(a.StratumWeights) > 0 }

// correctsBySize reports whether the counts are multiplied by a factor that depends on size.
func (a *Args) correctsBySize() bool {
	return a.Selectivity != nil || slices.ContainsFunc(a.Adjustments, func(adjust Adjustment) bool { return adjust.BySize != nil })
}

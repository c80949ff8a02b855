package survey

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// allBottoms is the key of an efficiency that applies everywhere.
const allBottoms = "all"

type stratumRow struct {
	Stratum   string   `col:"stratum"`
	AreaNm2   *float64 `col:"area_nm2,optional" unit:"nm2" above:"0"`
	AreaKm2   *float64 `col:"area_km2,optional" unit:"km2" above:"0"`
	Bottom    string   `col:"bottom,optional"`
	Neighbour string   `col:"neighbour,optional" like:"neighbor,neighbors,neighbours" doc:"The stratum that stands in for one with too few tows."`
	Place     pipeline.Place
}

// readStrata returns the strata to estimate and the labels of all in the table.
func (a *Args) readStrata() ([]*stratum, []string, error) {
	rows, err := schema.Rows[stratumRow](a.Strata)
	if err != nil {
		return nil, nil, err
	}
	excluded, err := a.excludedStrata()
	if err != nil {
		return nil, nil, pipeline.At("within", err)
	}
	stations, err := a.readStations()
	if err != nil {
		return nil, nil, err
	}
	var strata []*stratum
	var labels []string
	for i, row := range rows {
		if j := slices.Index(labels, row.Stratum); j >= 0 {
			return nil, nil, finding.RepeatedRow.Invalidf("", "%v and %v both have stratum %s.\nKeep one.", rows[j].Place, row.Place, row.Stratum)
		}
		labels = append(labels, row.Stratum)
		if excluded[i] || slices.Contains(a.LeaveOut, row.Stratum) {
			continue
		}
		h, err := a.newStratum(row)
		if err != nil {
			return nil, nil, err
		}
		if stations != nil {
			if stations[i] == nil || *stations[i] < 1 {
				return nil, nil, finding.BadCell.Invalidf("", "%v: stratum %s has no stations.\nGive the number of stations that could be sampled, which is 1 or more.", row.Place, h.label)
			}
			h.stations = *stations[i]
		}
		strata = append(strata, h)
	}
	if len(strata) == 0 {
		return nil, nil, finding.NoRows.Invalidf("", "No stratum is left to estimate.\nCheck strata, within and leave_out.")
	}
	slices.SortFunc(strata, func(a, b *stratum) int { return cmp.Compare(a.label, b.label) })

	return strata, labels, a.checkStratumLabels(strata, labels)
}

// checkStratumLabels refuses weights, omissions and neighbours that name no stratum of the table.
func (a *Args) checkStratumLabels(strata []*stratum, labels []string) error {
	errs := []error{
		checkLabels("stratum_weights", "stratum", slices.Sorted(maps.Keys(a.StratumWeights)), labels),
		checkLabels("leave_out", "stratum", a.LeaveOut, labels),
	}
	for _, h := range strata {
		if h.neighbour != "" {
			errs = append(errs, checkLabels("strata", "stratum", []string{h.neighbour}, labels))
		}
	}
	return errors.Join(errs...)
}

// excludedStrata marks the rows that do not match within.
func (a *Args) excludedStrata() ([]bool, error) {
	excluded := make([]bool, a.Strata.Len())
	for _, name := range slices.Sorted(maps.Keys(a.Within)) {
		labels, err := schema.Labels(a.Strata, name)
		if err != nil {
			return nil, err
		}
		if err := checkLabels("", name, []string{a.Within[name]}, labels); err != nil {
			return nil, err
		}
		for i, label := range labels {
			excluded[i] = excluded[i] || label != a.Within[name]
		}
	}
	return excluded, nil
}

func (a *Args) newStratum(row stratumRow) (*stratum, error) {
	h := &stratum{label: row.Stratum, neighbour: row.Neighbour, weight: a.Weight}
	switch {
	case a.StationArea != nil: // the area varies by year, and groupTows sets it
	case row.AreaNm2 != nil && row.AreaKm2 != nil && math.Abs(*row.AreaNm2*km2PerNm2 / *row.AreaKm2 - 1) > 0.01:
		return nil, finding.InconsistentRows.Invalidf("", "%v: stratum %s has %g nm2, which is %.6g km2, but also %g km2.\nKeep one of the two columns.",
			row.Place, h.label, *row.AreaNm2, *row.AreaNm2*km2PerNm2, *row.AreaKm2)
	case row.AreaNm2 != nil:
		h.area = *row.AreaNm2
	case row.AreaKm2 != nil:
		h.area = *row.AreaKm2 / km2PerNm2
	default:
		return nil, finding.BadCell.Invalidf("", "%v: stratum %s has no area.\nGive it in a column area_nm2 or area_km2.", row.Place, h.label)
	}

	h.efficiency = cmp.Or(a.Efficiency[allBottoms], a.Efficiency[row.Bottom])
	if h.efficiency == 0 {
		bottoms := slices.Sorted(maps.Keys(a.Efficiency))
		return nil, finding.MissingArgument.Invalidf("efficiency",
			"%v: stratum %s has bottom %q, but efficiency is given for %s.%s\nAdd that bottom type. For one value everywhere, write { all = x }.",
			row.Place, h.label, row.Bottom, words.List(bottoms, 10), words.Suggest(row.Bottom, bottoms))
	}

	if w, ok := a.StratumWeights[h.label]; ok {
		h.weight = &w
	}
	if a.hasWeightRelation() && h.weight == nil {
		return nil, finding.MissingArgument.Invalidf("stratum_weights", "Stratum %s has no height-weight relation.\nAdd it to stratum_weights, or give weight for the strata not named there.", h.label)
	}
	return h, nil
}

// checkLabels refuses the first label that is not among the known ones.
func checkLabels(argument, noun string, labels, known []string) error {
	for _, label := range labels {
		if !slices.Contains(known, label) {
			known = slices.Compact(slices.Sorted(slices.Values(known)))
			return finding.NoMatch.Invalidf(argument, "There is no %s %q.%s\nChoose among %s.", noun, label, words.Suggest(label, known), words.List(known, 10))
		}
	}
	return nil
}

package discards

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// dated is the columns that place a row in a quarter.
type dated struct {
	Year    int  `col:"year" doc:"Year."`
	Quarter *int `col:"quarter,optional" min:"1" max:"4" doc:"Calendar quarter."`
	Month   *int `col:"month,optional" min:"1" max:"12" doc:"Month."`
	Place   pipeline.Place
}

type trip struct {
	Trip    string  `col:"trip" doc:"Identifies the trip within its year."`
	Discard float64 `col:"discard" min:"0" doc:"Weight discarded."`
	Kept    float64 `col:"kept" min:"0" doc:"Weight kept."`
}

type landing struct {
	Trips    int     `col:"trips" min:"0" doc:"Trips, observed or not."`
	Landings float64 `col:"landings" unit:"t" min:"0" doc:"Landings."`
}

// stratum is the fleet, year and quarter of one row of a table.
type stratum struct {
	fleetYear
	key            string // of the fleet and year
	quarter, month int    // from 1; month is 0 if not given
	place          pipeline.Place
}

// overlaps reports whether two rows of one fleet and year cover the same time.
func (s stratum) overlaps(other stratum) bool {
	wholeQuarter := s.month == 0 || other.month == 0
	return s.quarter == other.quarter && (wholeQuarter || s.month == other.month)
}

// strata finds the stratum of each row of a table.
func (a *Args) strata(t *pipeline.Table) ([]stratum, error) {
	dates, err := schema.Rows[dated](t)
	columns := make([][]*string, len(a.By))
	for j, name := range a.By {
		var missing error
		columns[j], missing = schema.NullableLabels(t, name)
		err = errors.Join(err, missing)
	}
	if err != nil {
		return nil, err
	}
	strata := make([]stratum, len(dates))
	for i, d := range dates {
		s := &strata[i]
		s.fleetYear = fleetYear{year: d.Year, labels: make([]string, len(columns)), source: i}
		s.place = d.Place
		for j, column := range columns {
			if column[i] != nil {
				s.labels[j] = *column[i]
			}
		}
		s.key = fmt.Sprintf("%d%q", s.year, s.labels)
		switch {
		case d.Month != nil:
			s.month = *d.Month
			s.quarter = (s.month + 2) / 3
		case d.Quarter != nil:
			s.quarter = *d.Quarter
		default:
			return nil, finding.BadCell.Invalidf("", "%v has no quarter or month.\nGive a value in a column named quarter or month.", d.Place)
		}
		if d.Quarter != nil && *d.Quarter != s.quarter {
			return nil, finding.InconsistentRows.Invalidf("", "%v has month %d, which is not in its quarter %d.\nCorrect one of them.", d.Place, s.month, *d.Quarter)
		}
	}
	return strata, nil
}

// read sorts the landings and the observed trips into fleets and years.
func (a *Args) read() ([]*fleetYear, error) {
	fleets, byKey, err := a.readLandings()
	if err != nil {
		return nil, pipeline.At("landings", err)
	}
	if err := a.readTrips(fleets, byKey); err != nil {
		return nil, pipeline.At("trips", err)
	}
	return fleets, nil
}

// readLandings sums the landings by quarter. It returns the fleets in order of year
// and labels, and also by their strata's key.
func (a *Args) readLandings() (fleets []*fleetYear, byKey map[string]*fleetYear, err error) {
	rows, rowErr := schema.Rows[landing](a.Landings)
	strata, err := a.strata(a.Landings)
	if err := errors.Join(rowErr, err); err != nil {
		return nil, nil, err
	}
	if len(rows) == 0 {
		return nil, nil, finding.NoRows.Invalidf("", "The table of landings has no rows.\nCheck the filters that lead to it.")
	}
	byKey = map[string]*fleetYear{}
	seen := map[string][]stratum{}
	var repeated []string
	for i, s := range strata {
		if rows[i].Trips == 0 && rows[i].Landings > 0 {
			return nil, nil, finding.InconsistentRows.Invalidf("", "%v has %g t of landings from no trips.\nCorrect the number of trips.", s.place, rows[i].Landings)
		}
		for _, earlier := range seen[s.key] {
			if s.overlaps(earlier) {
				repeated = append(repeated, fmt.Sprintf("%v (as %v)", s.place, earlier.place))
				break
			}
		}
		seen[s.key] = append(seen[s.key], s)
		if byKey[s.key] == nil {
			byKey[s.key] = &s.fleetYear
			fleets = append(fleets, &s.fleetYear)
		}
		q := &byKey[s.key].quarters[s.quarter-1]
		q.trips += rows[i].Trips
		q.landings += rows[i].Landings
	}
	if repeated != nil {
		return nil, nil, finding.RepeatedRow.Invalidf("", "The landings of a fleet and period are repeated at %s.\n"+
			"Add the column that tells the rows apart to by, or sum them with sum_by.", words.List(repeated, 5))
	}
	slices.SortFunc(fleets, func(f, g *fleetYear) int { return cmp.Or(f.year-g.year, slices.Compare(f.labels, g.labels)) })
	return fleets, byKey, nil
}

// readTrips adds each observed trip to its fleet's quarter.
func (a *Args) readTrips(fleets []*fleetYear, byKey map[string]*fleetYear) error {
	rows, rowErr := schema.Rows[trip](a.Trips)
	strata, err := a.strata(a.Trips)
	if err := errors.Join(rowErr, err); err != nil {
		return err
	}
	discardUnit, keptUnit := a.Trips.Column("discard").Unit, a.Trips.Column("kept").Unit
	if discardUnit != keptUnit && discardUnit != "" && keptUnit != "" {
		return finding.WrongUnit.Invalidf("", "Column \"discard\" is in %s and \"kept\" is in %s, but they need the same unit.\n"+
			"Convert one of them with convert.", discardUnit, keptUnit)
	}
	schema.NeedUnit(a.Trips, "discard", schema.UnitOf(a.Trips, "kept"))
	schema.NeedUnit(a.Trips, "kept", discardUnit)
	seen := map[[2]string]pipeline.Place{}
	var repeated, unmatched []string
	for i, s := range strata {
		id := [2]string{s.key, rows[i].Trip}
		if first, ok := seen[id]; ok {
			repeated = append(repeated, fmt.Sprintf("trip %s at %v and %v", rows[i].Trip, first, s.place))
			continue
		}
		seen[id] = s.place
		f := byKey[s.key]
		if f == nil || len(f.quarters[s.quarter-1].kept) == f.quarters[s.quarter-1].trips {
			unmatched = append(unmatched, fmt.Sprintf("%v (%s, %d, quarter %d)", s.place, s.name(), s.year, s.quarter))
			continue
		}
		q := &f.quarters[s.quarter-1]
		q.discard = append(q.discard, rows[i].Discard)
		q.kept = append(q.kept, rows[i].Kept)
	}
	if repeated != nil {
		err = finding.RepeatedRow.Invalidf("", "A trip has two rows in one fleet and year: %s.\n"+
			"Delete the copy, or sum the hauls of the trip into one row.", words.List(repeated, 5))
	}
	if unmatched != nil {
		var names []string
		for _, f := range fleets {
			names = append(names, f.name())
		}
		slices.Sort(names)
		err = errors.Join(err, finding.InconsistentRows.Invalidf("", "More trips were observed than the landings list, at %s. The fleets in the landings are %s.\n"+
			"Correct the labels or the numbers of trips, or remove those rows.", words.List(unmatched, 5), words.List(slices.Compact(names), 12)))
	}
	return err
}

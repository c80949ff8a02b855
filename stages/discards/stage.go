// Package discards estimates a fleet's discards from its observed trips and its
// landings, with the combined ratio estimator (NEFSC 2014, appendix B2).
package discards

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Kind is the discards stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "discards",
	Doc: "Estimates discards by fleet and year from observed trips and fleet landings. " +
		"The ratio of discards to kept weight is combined over quarters, and a quarter with few observed trips is imputed from the whole year. " +
		"A fleet that cannot be estimated gets a null, never a zero.",
	Figures: []pipeline.Figure{{
		Name: "discards", Title: "Discards by fleet", Section: "Catch and biology", Rank: 90, Panels: "fleet",
		Caption: "Estimated discards in each year with 95% intervals, one panel for each fleet. A year without a point has no estimate.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "fleets", X: "year", Y: "discards", SE: "discards_se"}},
	}},
}, run)

// Args are the arguments of a discards stage.
type Args struct {
	Trips       *pipeline.Table `arg:"trips" doc:"Observed trips: trip, year, quarter or month, the columns in by, and the weights discard and kept in any one unit."`
	Landings    *pipeline.Table `arg:"landings" doc:"The whole fleet: year, quarter or month, the columns in by, trips (how many, observed or not) and landings (t, of the species and product that kept counts)."`
	By          []string        `arg:"by,optional" doc:"Columns that define a fleet, such as gear, region, mesh and access area. An empty cell is a value of its own."`
	TotalBy     []string        `arg:"total_by,optional" doc:"Those of the columns in by that totals keeps apart."`
	ThinQuarter int             `arg:"thin_quarter" default:"2" min:"1" max:"1000000" doc:"A quarter with this many observed trips or fewer is imputed from the whole year, unless they are all its trips."`
	MinTrips    int             `arg:"min_trips" default:"3" min:"2" max:"1000000" doc:"A fleet with fewer observed trips in a year is unestimated, unless they are all its trips."`
}

// Result is what a discards stage gives.
type Result struct {
	Fleets   *pipeline.Table `out:"fleets" doc:"A row for each fleet and year: the columns in by, year, fleet, status (estimated, imputed, unestimated or no_fishing), discards (t), discards_se, cv, ratio, landings (t), trips, observed_trips and imputed_quarters."`
	Totals   *pipeline.Table `out:"totals" doc:"Fleets summed: the columns in total_by, year, discards (t), discards_se and cv, all null if a fleet is unestimated; then estimated_discards (t), unestimated_landings (t), landings (t), observed_trips and imputed."`
	Quarters *pipeline.Table `out:"quarters" doc:"A row for each quarter fished: the columns in by, year, quarter, trips, observed_trips, landings (t) and imputed."`
}

type fleetRow struct {
	Year            int      `col:"year" doc:"Year."`
	Fleet           string   `col:"fleet" doc:"The fleet's labels, joined."`
	Status          string   `col:"status" doc:"estimated, imputed (some quarter was), unestimated or no_fishing."`
	Discards        *float64 `col:"discards" unit:"t" doc:"Discards; null if unestimated."`
	SE              *float64 `col:"discards_se" unit:"t" doc:"Standard error of the discards."`
	CV              *float64 `col:"cv" doc:"CV of the discards; null if they are zero."`
	Ratio           *float64 `col:"ratio" doc:"Discards per unit of kept weight."`
	Landings        float64  `col:"landings" unit:"t" doc:"Landings."`
	Trips           int      `col:"trips" doc:"Trips, observed or not."`
	Observed        int      `col:"observed_trips" doc:"Observed trips."`
	ImputedQuarters int      `col:"imputed_quarters" doc:"Quarters imputed from the whole year."`
}

type quarterRow struct {
	Year     int     `col:"year" doc:"Year."`
	Quarter  int     `col:"quarter" doc:"Calendar quarter."`
	Trips    int     `col:"trips" doc:"Trips, observed or not."`
	Observed int     `col:"observed_trips" doc:"Observed trips."`
	Landings float64 `col:"landings" unit:"t" doc:"Landings."`
	Imputed  bool    `col:"imputed" doc:"Whether the quarter was imputed from the whole year."`
}

// Check refuses stratifying columns that are repeated or have another meaning.
func (a *Args) Check() error {
	taken := []string{"year", "quarter", "month", "trip", "discard", "kept", "trips", "landings", "fleet", "status", "discards", "ratio", "cv", "imputed"}
	by := columnNames(a.By)
	for i, name := range by {
		if slices.Contains(taken, name) || slices.Contains(by[:i], name) {
			return finding.RepeatedName.Invalidf("by", "%q is listed twice in by, or has another meaning in this stage.\n"+
				"List each column once. Year and quarter are always used; rename any other such column.", name)
		}
	}
	for i, name := range columnNames(a.TotalBy) {
		switch {
		case slices.Contains(columnNames(a.TotalBy[:i]), name):
			return finding.RepeatedName.Invalidf("total_by", "%q is listed twice in total_by.\nList it once.", name)
		case !slices.Contains(by, name):
			return finding.NoMatch.Invalidf("total_by", "%q is in total_by, but not in by.%s\nAdd it to by, or remove it from total_by.", name, words.Suggest(name, by))
		}
	}
	return nil
}

func columnNames(headers []string) []string {
	names := make([]string, len(headers))
	for i, header := range headers {
		names[i] = pipeline.ColumnName(header)
	}
	return names
}

func run(env *pipeline.Env, a Args) (Result, error) {
	fleets, err := a.read()
	if err != nil {
		return Result{}, err
	}
	rows := make([]fleetRow, len(fleets))
	fleetSources := make([]int, len(fleets))
	for i, f := range fleets {
		rows[i] = a.estimate(f)
		fleetSources[i] = f.source
	}
	a.reportStatuses(env, rows)
	review(env, fleets, rows)

	var r Result
	r.Fleets, err = labelled(rows, a.Landings.Take(fleetSources), a.By)
	if err != nil {
		return r, err
	}
	quarters, quarterSources := a.quarterRows(fleets, rows)
	r.Quarters, err = labelled(quarters, a.Landings.Take(quarterSources), a.By)
	if err != nil {
		return r, err
	}
	totals, totalSources := a.total(fleets, rows)
	r.Totals, err = labelled(totals, a.Landings.Take(totalSources), a.TotalBy)
	return r, err
}

// reportStatuses names the fleets that are imputed or unestimated.
func (a *Args) reportStatuses(env *pipeline.Env, rows []fleetRow) {
	var imputed []string
	for _, row := range rows {
		switch row.Status {
		case "imputed":
			imputed = append(imputed, fmt.Sprint(row.Fleet, " in ", row.Year))
		case "unestimated":
			codes.NoEstimate.About(subject(row.Fleet, row.Year)).Warnf(env, "Discards are unestimated for %s in %d, so the totals that include them are null.\n"+
				"An estimate needs %d observed trips and some kept weight. Add trips, lower min_trips, or merge fleets with a shorter list in by.", row.Fleet, row.Year, a.MinTrips)
		}
	}
	if imputed != nil {
		env.Notef("Quarters with %d or fewer observed trips are imputed from the whole year for %s.", a.ThinQuarter, words.List(imputed, 6))
	}
}

// quarterRows lists the quarters that were fished. With each comes a row of the
// landings that has its labels.
func (a *Args) quarterRows(fleets []*fleetYear, rows []fleetRow) (quarters []quarterRow, sources []int) {
	for i, f := range fleets {
		for h, q := range f.quarters {
			if q.trips == 0 {
				continue
			}
			quarters = append(quarters, quarterRow{
				Year:     f.year,
				Quarter:  h + 1,
				Trips:    q.trips,
				Observed: len(q.kept),
				Landings: q.landings,
				Imputed:  rows[i].Discards != nil && q.isThin(a.ThinQuarter),
			})
			sources = append(sources, f.source)
		}
	}
	return quarters, sources
}

// estimate gives one fleet's discards in one year: its ratio times its landings.
func (a *Args) estimate(f *fleetYear) fleetRow {
	year := f.pooled()
	row := fleetRow{Year: f.year, Fleet: f.name(), Landings: year.landings, Trips: year.trips, Observed: len(year.kept)}
	switch {
	case year.trips == 0:
		row.Status = "no_fishing"
		row.Discards = new(0.0)
		row.SE = new(0.0)
		return row
	case row.Observed < min(a.MinTrips, year.trips) || floats.Sum(year.kept) == 0:
		row.Status = "unestimated"
		return row
	}
	ratio, se := f.combinedRatio(a.ThinQuarter)
	row.Status = "estimated"
	row.Ratio = &ratio
	row.Discards = new(ratio * year.landings)
	row.SE = new(se * year.landings)
	row.CV = cv(*row.Discards, *row.SE)
	for _, q := range f.quarters {
		if q.isThin(a.ThinQuarter) {
			row.Status = "imputed"
			row.ImputedQuarters++
		}
	}
	return row
}

func cv(estimate, se float64) *float64 {
	if estimate == 0 {
		return nil
	}
	return new(se / estimate)
}

// labelled writes rows as a table, after the named columns of labels.
func labelled[T any](rows []T, labels *pipeline.Table, names []string) (*pipeline.Table, error) {
	t, err := schema.Table(rows)
	if err != nil {
		return nil, err
	}
	var columns []pipeline.Column
	for _, name := range names {
		columns = append(columns, labels.Column(name).Traced(nil).Described("", "Defines the fleet."))
	}
	return pipeline.NewTable(append(columns, t.Columns()...)...)
}

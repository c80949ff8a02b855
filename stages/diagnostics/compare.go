package diagnostics

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Compare is the kind that sets sensitivity runs side by side.
var Compare = pipeline.Define(pipeline.Spec{
	Name: "compare",
	Doc:  "Sets the year tables of several runs beside a base run, as a table and an overlay figure. The runs are usually the instances of a fit with for_each.",
	Figures: []pipeline.Figure{{
		Name: "sensitivity", Title: "Sensitivity runs", Section: section, Rank: 78, Panels: "label", YLabel: "Estimate",
		Caption: "Each quantity by year, with one line for each run. Where the lines part, the estimate depends on the assumption that differs.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "estimate", Group: "run"}},
	}},
}, compare)

// CompareArgs are the arguments of a compare stage.
type CompareArgs struct {
	Runs       map[string][]stock.Year `arg:"runs" doc:"Each run's year table, by name."`
	Base       string                  `arg:"base" default:"base" doc:"The run that the others are measured against."`
	Year       *int                    `arg:"year,optional" doc:"Year of the summary. The default is the last that every run has."`
	Objectives map[string]float64      `arg:"objectives,optional" doc:"Each run's negative log-likelihood. They can be compared only among runs with the same data, weights and priors."`
}

// CompareResult is what a compare stage gives.
type CompareResult struct {
	Summary []RunSummary `out:"summary" doc:"One row for each run, the base first."`
	Years   []RunYear    `out:"years" doc:"Every year of every run."`
}

// RunSummary is one run in the year of the summary.
type RunSummary struct {
	Run             string   `col:"run" doc:"The run."`
	Year            int      `col:"year" doc:"Year."`
	Biomass         float64  `col:"biomass" unit:"t" doc:"Stock biomass."`
	BiomassChange   *float64 `col:"biomass_change" doc:"Its ratio to the base run's, less 1."`
	F               float64  `col:"f" unit:"1/yr" doc:"Fishing mortality."`
	FChange         *float64 `col:"f_change" doc:"Its ratio to the base run's, less 1; null if that is zero."`
	Objective       *float64 `col:"objective" doc:"Negative log-likelihood, if given."`
	ObjectiveChange *float64 `col:"objective_change" doc:"That, less the base run's."`
}

// RunYear is a quantity in one year of one run.
type RunYear struct {
	Run string `col:"run" doc:"The run."`
	Estimate
	SE     *float64 `col:"se" doc:"Its standard error."`
	Change *float64 `col:"change" doc:"Its ratio to the base run's, less 1; null if that is zero or missing."`
}

// Check reports names that are not among the runs.
func (a *CompareArgs) Check() error {
	names := slices.Sorted(maps.Keys(a.Runs))
	check := func(argument, name string) error {
		if slices.Contains(names, name) {
			return nil
		}
		return finding.NoMatch.Invalidf(argument, "There is no run %q.%s\nUse one of %s.", name, words.Suggest(name, names), words.List(names, 12))
	}
	errs := []error{check("base", a.Base)}
	for _, name := range slices.Sorted(maps.Keys(a.Objectives)) {
		errs = append(errs, check("objectives", name))
	}
	return errors.Join(errs...)
}

// yearColumns are the quantities of a year table, each with its standard error.
var yearColumns = []struct {
	Quantity
	get func(stock.Year) (value, se *float64)
}{
	{Quantity{"biomass", "biomass (t)"}, func(y stock.Year) (_, _ *float64) { return &y.Biomass, y.BiomassSE }},
	{Quantity{"abundance", "abundance (millions)"}, func(y stock.Year) (_, _ *float64) { return y.Abundance, y.AbundanceSE }},
	{Quantity{"recruits", "recruits (millions)"}, func(y stock.Year) (_, _ *float64) { return y.Recruits, y.RecruitsSE }},
	{Quantity{"f", "f (1/yr)"}, func(y stock.Year) (_, _ *float64) { return &y.F, y.FSE }},
}

func compare(env *pipeline.Env, a CompareArgs) (CompareResult, error) {
	var result CompareResult
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(a.Runs)), func(name string) bool { return name == a.Base })
	names = slices.Insert(names, 0, a.Base)
	runs, err := a.rowsByYear(names)
	if err != nil {
		return result, err
	}
	year, err := a.summaryYear(runs)
	if err != nil {
		return result, err
	}
	base := runs[0]
	for i, name := range names {
		result.Summary = append(result.Summary, a.summarise(name, runs[i][year], base[year]))
		result.Years = append(result.Years, runYears(name, runs[i], base)...)
	}
	lastOfBase := slices.Max(slices.Collect(maps.Keys(base)))
	a.remark(env, result.Summary, lastOfBase)
	return result, nil
}

// rowsByYear indexes the table of each named run by year.
func (a *CompareArgs) rowsByYear(names []string) ([]map[int]stock.Year, error) {
	runs := make([]map[int]stock.Year, len(names))
	for i, name := range names {
		runs[i] = map[int]stock.Year{}
		for _, y := range a.Runs[name] {
			if _, twice := runs[i][y.Year]; twice {
				return nil, finding.RepeatedRow.Invalidf(fmt.Sprintf("runs[%q]", name), "The run %q has two rows for %d.\nGive the years of one stock.", name, y.Year)
			}
			runs[i][y.Year] = y
		}
	}
	return runs, nil
}

// summarise compares one year of a run with the same year of the base.
func (a *CompareArgs) summarise(name string, own, base stock.Year) RunSummary {
	row := RunSummary{
		Run: name, Year: own.Year,
		Biomass: own.Biomass, BiomassChange: relativeChange(own.Biomass, base.Biomass),
		F: own.F, FChange: relativeChange(own.F, base.F),
	}
	if objective, ok := a.Objectives[name]; ok {
		row.Objective = &objective
		if reference, ok := a.Objectives[a.Base]; ok {
			row.ObjectiveChange = new(objective - reference)
		}
	}
	return row
}

// doubtfulRatio suggests a wrong unit. No assumption changes a biomass by this factor, but kg or lb in place of t do.
const doubtfulRatio = 200

// remark says what the summary leaves out, and which runs cannot be in the base's unit.
func (a *CompareArgs) remark(env *pipeline.Env, summary []RunSummary, lastOfBase int) {
	if year := summary[0].Year; a.Year == nil && year < lastOfBase {
		env.Notef("The summary is of %d, the last year that every run has, though the base goes on to %d.", year, lastOfBase)
	}
	if len(a.Objectives) > 0 && summary[0].Objective == nil {
		codes.NoEstimate.About("objective_change").Warnf(env, "objectives has no value for the base run, %q, so objective_change is null.\nAdd that value.", a.Base)
	}
	for _, run := range summary {
		if c := run.BiomassChange; c != nil && (1+*c > doubtfulRatio || 1+*c < 1.0/doubtfulRatio) {
			codes.SuspectUnit.About(run.Run).Warnf(env, "The biomass of run %q is %.3g times that of the base run.\n"+
				"Check that both are in t, and that the run has data that set its scale.", run.Run, 1+*c)
		}
	}
}

// summaryYear is the year that was asked for, or else the last that every run has.
func (a *CompareArgs) summaryYear(runs []map[int]stock.Year) (int, error) {
	shared := slices.DeleteFunc(slices.Sorted(maps.Keys(runs[0])), func(year int) bool {
		return slices.ContainsFunc(runs, func(run map[int]stock.Year) bool {
			_, ok := run[year]
			return !ok
		})
	})
	switch {
	case len(shared) == 0:
		return 0, codes.WrongYears.Invalidf("runs", "No year is in every run's table, so they cannot be compared.\nGive runs with at least one year in common.")
	case a.Year == nil:
		return shared[len(shared)-1], nil
	case !slices.Contains(shared, *a.Year):
		return 0, codes.WrongYears.Invalidf("year", "Not every run has %d. The years that they share lie from %d to %d.\nSet year to one of those, or leave it out.",
			*a.Year, shared[0], shared[len(shared)-1])
	}
	return *a.Year, nil
}

// runYears lists one run's quantities, with their changes from the base.
func runYears(name string, run, base map[int]stock.Year) []RunYear {
	var rows []RunYear
	for _, column := range yearColumns {
		for _, year := range slices.Sorted(maps.Keys(run)) {
			value, se := column.get(run[year])
			if value == nil {
				continue
			}
			row := RunYear{Run: name, Estimate: Estimate{column.Quantity, year, *value}, SE: se}
			if reference, _ := column.get(base[year]); reference != nil {
				row.Change = relativeChange(*value, *reference)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

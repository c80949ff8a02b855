package klamz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// leastYears is the shortest series that says anything about the dynamics.
const leastYears = 3

// mostYears bounds the Hessian, which has a row for each year.
const mostYears = 1000

// years returns the calendar years of the model. The catch table must have a row.
func (a *Args) years() []int {
	byYear := func(a, b Catch) int { return cmp.Compare(a.Year, b.Year) }
	first := cmp.Or(a.FirstYear, new(slices.MinFunc(a.Catch, byYear).Year))
	last := cmp.Or(a.LastYear, new(slices.MaxFunc(a.Catch, byYear).Year))
	var years []int
	for year := *first; year <= *last; year++ {
		years = append(years, year)
	}
	return years
}

// checkData tests the tables against each other and against the model's years.
func (a *Args) checkData() error {
	if len(a.Catch) == 0 {
		return finding.NoRows.Invalidf("catch", "The catch table has no rows.\nIf a filter made it, check that the filter matches.")
	}
	years := a.years()
	if err := capacity.Count("", len(years), mostYears, "years"); err != nil {
		return err
	}
	lag := *cmp.Or(a.Recruitment.Lag, new(0))
	least := max(leastYears, a.RecentYears, a.Initial.GrowthYears+1, lag+2)
	if len(years) < least {
		return codes.TooFew.Invalidf("", "The model has %s, but needs at least %d.\nAdd years, or lower recent_years, growth_years or lag.",
			words.Count(len(years), "year"), least)
	}
	var f faults
	a.checkCatch(&f, years)
	if f != nil {
		return errors.Join(f...)
	}
	first, last := years[0], years[len(years)-1]
	if y := a.Recruitment.ChangeYear; y != nil {
		f.add(*y <= first || *y > last, codes.WrongYears, "recruitment.change_year", "change_year is %d, which leaves no years on one side of it.\nSet it to a year from %d to %d.", *y, first+1, last)
	}
	if y := a.ReferenceYear; y != nil {
		f.add(*y < first || *y > last, codes.WrongYears, "reference_year", "reference_year is %d, which is outside the model.\nSet it to a year from %d to %d.", *y, first, last)
	}
	if g := a.Growth; g != nil && g.YearlyJ != nil {
		checkYears(&f, "growth.yearly_j", g.YearlyJ, years)
		for _, v := range g.YearlyJ {
			f.add(v.Value < 0 || v.Value > 1, finding.BadCell, "growth.yearly_j", "%v: j is %g, but must be from 0 to 1.\nGive the weight a year before recruitment over the weight at recruitment.", v.Place, v.Value)
		}
	}
	checkYears(&f, "recruitment.year_weights", a.Recruitment.YearWeights, nil)
	for _, v := range a.Recruitment.YearWeights {
		f.add(v.Value < 0, finding.BadCell, "recruitment.year_weights", "%v: the weight is %g.\nGive a weight of 0 or more.", v.Place, v.Value)
	}
	checkCovariates(&f, "mortality", a.Mortality.Covariates, years)
	for _, s := range a.Surveys {
		s.checkIndex(&f, s.argument(), years)
	}
	for _, e := range a.Efforts {
		a.checkEffort(&f, &e, years)
	}
	return errors.Join(f...)
}

// dated is a row of a table with one row a year.
type dated interface{ when() (int, pipeline.Place) }

func (c Catch) when() (int, pipeline.Place)       { return c.Year, c.Place }
func (v Value) when() (int, pipeline.Place)       { return v.Year, v.Place }
func (o Observation) when() (int, pipeline.Place) { return o.Year, o.Place }

// find returns the row of a year.
func find[R dated](rows []R, year int) (row R, found bool) {
	for _, row := range rows {
		if y, _ := row.when(); y == year {
			return row, true
		}
	}
	return row, false
}

// checkYears tests that no year has two rows, and that each needed year has one.
func checkYears[R dated](f *faults, argument string, rows []R, needed []int) {
	seen := map[int]bool{}
	for _, row := range rows {
		year, place := row.when()
		f.add(seen[year], finding.RepeatedRow, argument, "%v is a second row for %d.\nKeep one.", place, year)
		seen[year] = true
	}
	missing := slices.DeleteFunc(slices.Clone(needed), func(year int) bool { return seen[year] })
	f.add(len(missing) > 0, finding.MissingRow, argument, "%s has no row for %s.\nAdd a row for each of those years.", argument, words.List(missing, 8))
}

func (a *Args) checkCatch(f *faults, years []int) {
	checkYears(f, "catch", a.Catch, years)
	column, other := "landings", "landings_number and discards_number belong to a model in numbers"
	if a.numbers() {
		column, other = "landings_number", "landings and discards are in t, and belong to a model in biomass"
	}
	anyDiscards := slices.ContainsFunc(a.Catch, func(c Catch) bool {
		_, discards := c.cells(a.numbers())
		return discards != nil || c.DiscardRatio != nil
	})
	const mostFaults = 5 // a mistake in a column would otherwise be reported for every row
	for _, c := range a.Catch {
		isUsed := c.Year >= years[0]-1 && c.Year <= years[len(years)-1]
		if !isUsed || len(*f) >= mostFaults {
			continue
		}
		landings, discards := c.cells(a.numbers())
		_, otherDiscards := c.cells(!a.numbers())
		f.add(landings == nil, finding.BadCell, "catch", "%v has no %s for %d.\nEnter the amount, or 0 if nothing was landed. Note that %s.", c.Place, column, c.Year, other)
		f.add(otherDiscards != nil && discards == nil && c.DiscardRatio == nil, finding.BadCell, "catch", "%v has discards in the wrong unit: %s.\nGive them in the unit of the landings, or as discard_ratio.", c.Place, other)
		f.add(c.Weight != 1 && a.CatchCV == nil, finding.ConflictingArguments, "catch",
			"%v gives the catch of %d a likelihood_weight, but without catch_cv every catch is taken as exact.\nSet catch_cv, or remove the column.", c.Place, c.Year)
		f.add(anyDiscards && (discards == nil) == (c.DiscardRatio == nil), finding.BadCell, "catch",
			"%v must give the discards of %d either as an amount or as discard_ratio.\nEnter 0 if there were none.", c.Place, c.Year)
	}
}

func (s *Survey) checkIndex(f *faults, at string, years []int) {
	checkYears(f, at+".index", s.Index, nil)
	var used []int
	var noCV, noTiming []int
	active := false // whether any value has a weight
	for _, o := range within(s.Index, years) {
		used = append(used, o.Year)
		active = active || o.Weight > 0
		f.add(o.Value <= 0, finding.BadCell, at+".index",
			"%v: %q is %g in %d, but a lognormal index must be above zero.\nLeave that year out, or enter a small value that you can defend.", o.Place, s.Name, o.Value, o.Year)
		if cv := cmp.Or(s.CV, o.CV); !s.EstimateSD && (cv == nil || *cv == 0) {
			noCV = append(noCV, o.Year)
		}
		if s.Measures == ofStock && s.Timing == nil && o.Timing == nil {
			noTiming = append(noTiming, o.Year)
		}
	}
	f.add(!active, finding.NoRows, at+".index", "%q has no value with a weight above zero from %d to %d.\nCheck its years and weights, or remove the block.", s.Name, years[0], years[len(years)-1])
	f.add(noCV != nil, finding.MissingArgument, at, "%q has no CV above zero for %s.\nFill the column cv, or set cv. A survey may also set estimate_sd.", s.Name, words.List(noCV, 5))
	f.add(noTiming != nil, finding.MissingArgument, at, "%q has no timing for %s.\nSet timing to the fraction of the year that has passed at the survey.", s.Name, words.List(noTiming, 5))
	if active {
		checkCovariates(f, at, s.Covariates, used)
	}
}

func (a *Args) checkEffort(f *faults, e *Effort, years []int) {
	s := e.survey()
	s.checkIndex(f, e.argument(), years)
	for _, o := range within(e.Index, years) {
		c, _ := find(a.Catch, o.Year)
		landings, _ := c.amounts(a.numbers())
		f.add(landings == 0, finding.InconsistentRows, e.argument()+".index", "%v has effort in %d, when nothing was landed.\nLeave that year out.", o.Place, o.Year)
	}
}

func checkCovariates(f *faults, owner string, covariates []Covariate, years []int) {
	for _, c := range covariates {
		at := fmt.Sprintf("%s.covariate[%q]", owner, c.Name)
		faultsBefore := len(*f)
		checkYears(f, at, c.Values, years)
		if len(*f) == faultsBefore {
			values := valuesIn(c.Values, years)
			f.add(slices.Min(values) == slices.Max(values), codes.NotDetermined, at, "%q is %g in every year that uses it, so its effect cannot be estimated.\nRemove the covariate.", c.Name, values[0])
		}
	}
}

// within returns the observations in the model's years, in order.
func within(index []Observation, years []int) []Observation {
	var kept []Observation
	for _, year := range years {
		if o, found := find(index, year); found {
			kept = append(kept, o)
		}
	}
	return kept
}

// valuesIn returns a series' value in each of the years. A year that it lacks gives zero.
func valuesIn(series []Value, years []int) []float64 {
	values := make([]float64, len(years))
	for i, year := range years {
		v, _ := find(series, year)
		values[i] = v.Value
	}
	return values
}

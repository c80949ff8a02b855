package catchsurvey

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

const fewestYears = 5

// Survey is one year's indices, both in the same unit.
type Survey struct {
	Year       int      `col:"year" doc:"Year of the survey."`
	Recruited  float64  `col:"recruited" ignores:"cv,cv_*,*_cv,*_se" instead:"All years of an index have the same weight; set recruits_weight to the variance of the log of recruited over that of recruits." min:"0" doc:"Index of the number fully recruited."`
	Recruits   float64  `col:"recruits" min:"0" doc:"Index of the number that will recruit before the next survey."`
	MeanWeight *float64 `col:"mean_weight,optional" unit:"g" above:"0" doc:"Mean weight of the fully recruited, to give their biomass."`
	Place      pipeline.Place
}

// Catch is the catch that follows one year's survey.
type Catch struct {
	Year  int     `col:"year" doc:"Year of the survey that the catch follows."`
	Catch float64 `col:"catch" unit:"millions" ignores:"*discard*,*bycatch*,*by_catch*,catch_cv" instead:"The model takes the catch as exact, and as all that fishing kills, so add any dead discards and bycatch to it." min:"0" doc:"Number caught before the next survey."`
	Place pipeline.Place
}

// Mortality is the natural mortality that follows one year's survey.
type Mortality struct {
	Year  int     `col:"year" doc:"Year of the survey at the start of the period."`
	M     float64 `col:"m" unit:"1/yr" min:"0" doc:"Natural mortality until the next survey."`
	Place pipeline.Place
}

// yearly is a value of one year, from any of the tables.
type yearly struct {
	year  int
	value float64
	place pipeline.Place
}

func tooFewYears(argument string, years int) error {
	return codes.TooFew.Invalidf(argument, "Catch-survey analysis needs at least %d years of surveys, and has %d.\nUse more years.", fewestYears, max(0, years))
}

// newModel checks the tables, and lays them out by the years of the survey.
func newModel(a Args) (*model, error) {
	if len(a.Survey) < fewestYears {
		return nil, tooFewYears("survey", len(a.Survey))
	}
	var problems []error
	var recruited, recruits, weights, catch, mortality []yearly
	for _, s := range a.Survey {
		if s.Recruited == 0 || s.Recruits == 0 {
			problems = append(problems, finding.BadCell.Invalidf("survey",
				"An index is zero in %d (%v), and zero has no logarithm.\nReplace it with a small value that you can defend, or start after that year.", s.Year, s.Place))
		}
		recruited = append(recruited, yearly{s.Year, s.Recruited, s.Place})
		recruits = append(recruits, yearly{s.Year, s.Recruits, s.Place})
		if s.MeanWeight != nil {
			weights = append(weights, yearly{s.Year, *s.MeanWeight, s.Place})
		}
	}
	for _, c := range a.Catch {
		catch = append(catch, yearly{c.Year, c.Catch, c.Place})
	}
	for _, m := range a.Mortality {
		mortality = append(mortality, yearly{m.Year, m.M, m.Place})
	}

	byYear := func(x, y yearly) int { return cmp.Compare(x.year, y.year) }
	first := slices.MinFunc(recruited, byYear).year
	years := slices.MaxFunc(recruited, byYear).year - first + 1
	read := func(argument, what string, rows []yearly, years int) []float64 {
		values, err := lineUp(what, rows, first, years)
		problems = append(problems, pipeline.At(argument, err))
		return values
	}
	m := &model{FirstYear: first, CatchDate: a.CatchDate, QRatio: a.QRatio, Fitting: a.Args}
	m.Terms[recruitedTerm] = newTerm("recruited", read("survey", "survey", recruited, years), 1)
	if err := errors.Join(problems...); err != nil {
		return nil, err
	}
	m.Terms[recruitsTerm] = newTerm("recruits", read("survey", "survey", recruits, years), a.RecruitsWeight)
	m.Terms[processTerm] = newTerm("process", slices.Repeat([]float64{1}, years-1), a.ProcessWeight)
	m.Catch = read("catch", "catch", catch, years)
	if weights != nil {
		m.MeanWeight = read("survey", "mean weight", weights, years)
	}
	switch {
	case a.NaturalMortality != nil:
		m.Mortality = slices.Repeat([]float64{*a.NaturalMortality}, years)
	case a.CatchDate > 0:
		m.Mortality = read("mortality", "natural mortality", mortality, years)
	default: // the catch comes straight after the survey, so nothing depends on the last year's M
		m.Mortality = append(read("mortality", "natural mortality", mortality, years-1), 0)
	}
	if err := errors.Join(problems...); err != nil {
		return nil, err
	}
	if slices.Max(m.Catch[:years-1]) == 0 {
		return nil, codes.NotDetermined.Invalidf("catch", "The catch between surveys is zero in every year, and nothing else sets the size of the stock.\nCheck the catch, or use a model that takes a prior on q.")
	}
	return m, nil
}

// lineUp gives one value for each of the model's years. Other years are not used.
func lineUp(what string, rows []yearly, first, years int) ([]float64, error) {
	byYear := make(map[int]yearly, len(rows))
	for _, row := range rows {
		if earlier, repeated := byYear[row.year]; repeated {
			return nil, finding.RepeatedRow.Invalidf("", "The %s of %d is at %v and at %v.\nKeep one row for each year.", what, row.year, earlier.place, row.place)
		}
		byYear[row.year] = row
	}
	var values []float64
	var missing []int
	for year := first; year < first+years; year++ {
		if row, ok := byYear[year]; ok {
			values = append(values, row.value)
		} else {
			missing = append(missing, year)
		}
	}
	last := first + years - 1
	if what == "catch" && slices.Equal(missing, []int{last}) {
		return nil, finding.MissingRow.Invalidf("", "There is no catch for %d, the year of the last survey.\n"+
			"Add a provisional catch, or 0. It changes only that year's F.", last)
	}
	if missing != nil {
		return nil, finding.MissingRow.Invalidf("", "There is no %s for %s.\nGive it for every year from %d to %d.", what, words.List(missing, 8), first, last)
	}
	return values, nil
}

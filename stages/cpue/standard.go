package cpue

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/formula"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// checkStandard requires one standard value for each of the terms' columns but the period.
func checkStandard(a *Args, columns []string) error {
	if !slices.Contains(columns, a.Period) {
		return finding.NoMatch.Invalidf("terms", "The period %s is not among the terms.\n"+
			"Add factor(%[1]s) to the terms, or set period to one of %s.", a.Period, words.List(columns, 10))
	}
	others := slices.DeleteFunc(slices.Clone(columns), func(c string) bool { return c == a.Period })
	for _, column := range slices.Sorted(maps.Keys(a.Standard)) {
		if !slices.Contains(others, column) {
			return finding.NoMatch.Invalidf("standard", "standard sets %s, but the terms other than the period use %s.%s\n"+
				"Correct the name, or remove it from standard.", column, words.List(others, 10), words.Suggest(column, others))
		}
	}
	for _, column := range others {
		if _, given := a.Standard[column]; !given {
			return finding.MissingArgument.Invalidf("standard", "The terms use %s, but standard has no value for it.\n"+
				"Say at which value to predict the rates: standard = { %[1]s = … }.", column)
		}
	}
	return nil
}

// standardDesign codes the records with each factor's standard level as its baseline.
func standardDesign(f *formula.Formula, t *pipeline.Table, a Args) (*formula.Design, *mat.Dense, error) {
	// A first coding shows which columns are factors.
	design, _, err := f.Design(t, nil)
	if err != nil {
		return nil, nil, err
	}
	if design.Levels[a.Period] == nil {
		return nil, nil, finding.WrongType.Invalidf("", "The period %s is a number in the terms, so it gives only a trend.\nWrite factor(%[1]s).", a.Period)
	}
	baselines := maps.Clone(a.Standard)
	maps.DeleteFunc(baselines, func(column, _ string) bool { return design.Levels[column] == nil })
	design, x, err := f.Design(t, baselines)
	return design, x, pipeline.At("standard", err)
}

// checkCovariates requires a number for each covariate's standard value, and
// warns of one that lies outside the records.
func checkCovariates(env *pipeline.Env, design *formula.Design, t *pipeline.Table, standard map[string]string) error {
	for _, column := range slices.Sorted(maps.Keys(standard)) {
		if design.Levels[column] != nil {
			continue
		}
		values, err := schema.Numbers(t, column, "")
		if err != nil {
			return err
		}
		value, err := strconv.ParseFloat(standard[column], 64)
		if err != nil {
			return finding.WrongType.Invalidf("", "The column %s is a number, but its standard value is %q.\nGive a number.", column, standard[column])
		}
		if least, most := slices.Min(values), slices.Max(values); value < least || value > most {
			codes.Extrapolation.About(column).Warnf(env, "The standard %s is %g, outside the records (%g to %g), so the rates are an extrapolation.\n"+
				"Choose a value within that range.", column, value, least, most)
		}
	}
	return nil
}

// standardRates predicts each period under the standard conditions.
func standardRates(r *regression, design *formula.Design, data *records, a Args) ([]Rate, error) {
	periods := design.Levels[a.Period]
	columns := []pipeline.Column{pipeline.TextColumn(a.Period, periods, nil)}
	for _, name := range slices.Sorted(maps.Keys(a.Standard)) {
		columns = append(columns, pipeline.TextColumn(name, slices.Repeat([]string{a.Standard[name]}, len(periods)), nil))
	}
	conditions, err := pipeline.NewTable(columns...)
	if err != nil {
		return nil, err
	}
	x, err := design.Matrix(conditions)
	if err != nil {
		return nil, err
	}

	rates := make([]Rate, len(periods))
	for i, period := range periods {
		rate := data.periods[period]
		var se float64
		rate.Rate, rate.Low, rate.High, se = r.rate(x.RowView(i))
		if rate.Rate <= 0 {
			return nil, codes.NotDetermined.Failf("For %s %s the log rate has a standard error of %.3g, so the rate cannot be estimated.\n"+
				"Choose standard values nearer to the records.", a.Period, period, se)
		}
		rate.Period = period
		rate.Year = startYear(period)
		rate.CV = stats.LognormalCV(se)
		rate.Nominal = rate.Catch / rate.Effort
		rate.StandardEffort = rate.Catch / rate.Rate
		rates[i] = rate
	}
	return rates, nil
}

// startYear is 1999 for a period such as 1999, 1999-2000 or 1999/00, and nil if there is no such number.
func startYear(period string) *int {
	start, _, _ := strings.Cut(strings.ReplaceAll(period, "/", "-"), "-")
	year, err := strconv.Atoi(start)
	if err != nil {
		return nil
	}
	return &year
}

// warnOfExtremeRates warns of periods whose catch or effort may be in another unit.
func warnOfExtremeRates(env *pipeline.Env, rates []Rate) {
	const factor = 50
	values := make([]float64, len(rates))
	for i, r := range rates {
		values[i] = r.Rate
	}
	median := stats.Quantiles(values, 0.5)[0]
	for _, r := range rates {
		if max(r.Rate/median, median/r.Rate) > factor {
			codes.SuspectUnit.About("rate "+r.Period).Warnf(env, "The rate of %s differs from the median by a factor of over %d.\n"+
				"Check that catch and effort have the same units in all periods.", r.Period, factor)
		}
	}
}

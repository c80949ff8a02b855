package catchatage

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// ForecastKind is the age_forecast stage.
var ForecastKind = pipeline.Define(pipeline.Spec{
	Name: "age_forecast",
	Doc: "Makes the catch-option table of a catch_at_age fit: a short-term forecast under no catch, the status quo, and given F's and catches. " +
		"It draws the last year's N and F from the fit's uncertainty, and every option has the same draws.",
	Tables: optionListings,
	Figures: []pipeline.Figure{{
		Name: "age_forecast", Title: "Forecast of spawning biomass", Section: "Projections", Rank: 60, Lead: true, Panels: "option", SameY: true, XLabel: "Year", YLabel: "SSB (t)",
		Caption: "The median SSB under each catch option, in its 90% interval, from the fit's last year to the year after the advice.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "biomass", Low: "biomass_low", High: "biomass_high"}},
	}},
}, forecast)

// ForecastArgs are the arguments of an age_forecast stage.
type ForecastArgs struct {
	Outlook
	TargetF         map[string]float64 `arg:"target_f,optional" unit:"1/yr" min:"0" max:"5" doc:"Options by name, each with its Fbar in the year of the advice."`
	TargetCatch     map[string]float64 `arg:"target_catch,optional" unit:"t" min:"0" doc:"Options by name, each with its catch, discards included."`
	Limit           *float64           `arg:"limit,optional" unit:"t" above:"0" doc:"The SSB below which the risk is counted, such as B_lim."`
	AdviceYear      *int               `arg:"advice_year,optional" max:"9999" doc:"The year of the options. The default is two years after the last catch, and at least the year after the model's last."`
	InterimF        *float64           `arg:"interim_f,optional" unit:"1/yr" min:"0" max:"5" doc:"Fbar in the years between the last catch and the advice. The default is the status quo."`
	InterimCatch    *float64           `arg:"interim_catch,optional" unit:"t" min:"0" doc:"The catch in each of those years, in place of interim_f."`
	RecruitYears    int                `arg:"recruit_years" default:"10" min:"1" max:"2000" doc:"Future recruits are drawn from the estimates of this many last years, or of all if the model has fewer."`
	RecruitYearList []int              `arg:"recruit_years,optional" max:"9999" doc:"A list names the years whose estimates they are drawn from."`
	Recruits        *float64           `arg:"recruits,optional" unit:"millions" min:"0" doc:"Recruits in every future year, in place of those draws."`
	Uncertainty     bool               `arg:"uncertainty" default:"true" doc:"If false, there is one path: from the estimates, with geometric mean recruits and no process error."`
	Draws           int                `arg:"draws" default:"2000" min:"10" max:"100000" doc:"Number of paths."`
	Seed            int                `arg:"seed" default:"1" doc:"Seed of the random numbers."`
}

// The limits on a forecast.
const (
	mostOptions    = 200
	mostYearsAhead = 10
)

// toleratedShortfall is the share of draws that may miss a catch without a warning.
// So few lie beyond the percentiles that are reported.
const toleratedShortfall = 0.01

// Check reports an interim year that is given twice, and options that cannot be told apart.
func (a *ForecastArgs) Check() error {
	if a.InterimF != nil && a.InterimCatch != nil {
		return finding.ConflictingArguments.Invalidf("interim_catch", "Both interim_f and interim_catch are set.\nRemove one of them.")
	}
	options := a.options()
	if len(options) > mostOptions {
		return finding.TooLarge.Invalidf("", "There are %d options, and the limit is %d.\nSplit them between several stages.", len(options), mostOptions)
	}
	for i, o := range options {
		if slices.ContainsFunc(options[:i], func(p option) bool { return p.name == o.name }) {
			return finding.RepeatedName.Invalidf("", "Two options are named %q.\nRename one. no_catch and status_quo are always there.", o.name)
		}
	}
	return nil
}

// option sets a year's Fbar or its catch in t. With neither, it keeps the last year's F.
type option struct {
	name     string
	f, catch *float64
}

func (a *ForecastArgs) options() []option {
	options := []option{{name: "no_catch", f: new(0.0)}, {name: "status_quo"}}
	for _, name := range slices.Sorted(maps.Keys(a.TargetF)) {
		options = append(options, option{name: name, f: new(a.TargetF[name])})
	}
	for _, name := range slices.Sorted(maps.Keys(a.TargetCatch)) {
		options = append(options, option{name: name, catch: new(a.TargetCatch[name])})
	}
	return options
}

// ForecastResult is what an age_forecast stage gives. Its numbers are medians over the draws, so the parts need not add up exactly.
type ForecastResult struct {
	Options []Option       `out:"options" doc:"The catch-option table. Its numbers are medians over the draws, with the 90% interval of next_biomass."`
	Years   []ForecastYear `out:"years" doc:"Each option from the fit's last year to the year after the advice, in which its F goes on. SSB has its 90% interval."`
}

// Option is a row of the catch-option table.
type Option struct {
	Option      string   `col:"option" doc:"The option."`
	Year        int      `col:"year" doc:"The year of the advice."`
	F           float64  `col:"f" unit:"1/yr" doc:"Fbar in that year."`
	Catch       float64  `col:"catch" unit:"t" doc:"Catch."`
	Landings    float64  `col:"landings" unit:"t" doc:"Landings."`
	Discards    float64  `col:"discards" unit:"t" doc:"Discards."`
	Biomass     float64  `col:"biomass" unit:"t" doc:"SSB in that year."`
	NextBiomass float64  `col:"next_biomass" unit:"t" doc:"SSB in the year after."`
	NextLow     float64  `col:"next_biomass_low" unit:"t" doc:"Its 5th percentile."`
	NextHigh    float64  `col:"next_biomass_high" unit:"t" doc:"Its 95th percentile."`
	Change      *float64 `col:"biomass_change" doc:"next_biomass / biomass − 1."`
	Risk        *float64 `col:"risk" doc:"Probability that next_biomass is below the limit; null without a limit or without uncertainty."`
}

// ForecastYear is one year of one option.
type ForecastYear struct {
	Option   string   `col:"option" doc:"The option."`
	Year     int      `col:"year" doc:"Year."`
	F        float64  `col:"f" unit:"1/yr" doc:"Fbar."`
	Recruits float64  `col:"recruits" unit:"millions" doc:"Number at the first age."`
	Catch    float64  `col:"catch" unit:"t" doc:"Catch."`
	Landings float64  `col:"landings" unit:"t" doc:"Landings."`
	Discards float64  `col:"discards" unit:"t" doc:"Discards."`
	Biomass  float64  `col:"biomass" unit:"t" doc:"SSB."`
	Low      float64  `col:"biomass_low" unit:"t" doc:"Its 5th percentile."`
	High     float64  `col:"biomass_high" unit:"t" doc:"Its 95th percentile."`
	Risk     *float64 `col:"risk" doc:"Probability that SSB is below the limit; null without a limit or without uncertainty."`
}

func forecast(env *pipeline.Env, a ForecastArgs) (r ForecastResult, err error) {
	p, err := newProjector(env, &a)
	if err != nil {
		return r, err
	}
	for i, o := range a.options() {
		if err := env.Context().Err(); err != nil {
			return r, err
		}
		paths := make([][]step, len(p.draws))
		for d := range paths {
			paths[d] = p.path(&p.draws[d], o)
		}
		for k := range p.steps {
			year, short := p.summarise(paths, k)
			year.Option = o.name
			r.Years = append(r.Years, year)
			// The options share the years before the advice, so only the first reports on those.
			if year.Year >= p.adviceYear || i == 0 {
				warnOfShortfall(env, year, short)
			}
		}
		r.Options = append(r.Options, optionRow(r.Years[len(r.Years)-2], r.Years[len(r.Years)-1]))
	}
	return r, nil
}

// warnOfShortfall reports the share of draws that miss a year's catch. If they
// are half or more, the medians miss it too, and the results are flagged.
func warnOfShortfall(env *pipeline.Env, y ForecastYear, short float64) {
	if short <= toleratedShortfall {
		return
	}
	warning := projection.CatchNotReached.About(fmt.Sprint(y.Option, " ", y.Year))
	say := warning.Warnf
	if short >= 0.5 {
		say = warning.Flagf
	}
	say(env, "In %s%% of the draws of %s, the stock cannot give the catch of %d at an Fbar of %g. Those draws take less.\nCheck that the catch is in t, or lower it.", words.Digits(100*short, 2), y.Option, y.Year, maxFbar)
}

// optionRow makes a row of the catch-option table from the year of the advice and the next.
func optionRow(advice, next ForecastYear) Option {
	return Option{
		Option: advice.Option, Year: advice.Year, F: advice.F,
		Catch: advice.Catch, Landings: advice.Landings, Discards: advice.Discards,
		Biomass: advice.Biomass, NextBiomass: next.Biomass, NextLow: next.Low, NextHigh: next.High,
		Change: stats.Ratio(next.Biomass-advice.Biomass, advice.Biomass), Risk: next.Risk,
	}
}

// summarise describes the k-th year of the paths, and gives the share that fell short of a catch.
func (p *projector) summarise(paths [][]step, k int) (y ForecastYear, short float64) {
	values := make([]float64, len(paths))
	quantiles := func(factor float64, of func(s *step) float64) []float64 {
		for i := range paths {
			values[i] = factor * of(&paths[i][k])
		}
		return stats.Quantiles(values, 0.5, 0.05, 0.95)
	}
	_, last := p.Years()
	ssb := quantiles(p.tonnes(), func(s *step) float64 { return s.spawners })
	y = ForecastYear{
		Year: last + k, Biomass: ssb[0], Low: ssb[1], High: ssb[2],
		F:        quantiles(1, func(s *step) float64 { return s.f })[0],
		Recruits: quantiles(p.millions(), func(s *step) float64 { return s.recruits })[0],
		Catch:    quantiles(p.tonnes(), func(s *step) float64 { return s.caught })[0],
		Landings: quantiles(p.tonnes(), func(s *step) float64 { return s.landed })[0],
		Discards: quantiles(p.tonnes(), func(s *step) float64 { return s.discarded })[0],
	}
	below := 0.0
	for _, path := range paths {
		if path[k].short {
			short++
		}
		if p.args.Limit != nil && p.tonnes()*path[k].spawners < *p.args.Limit {
			below++
		}
	}
	if p.args.Limit != nil && p.args.Uncertainty {
		y.Risk = new(below / float64(len(paths)))
	}
	return y, short / float64(len(paths))
}

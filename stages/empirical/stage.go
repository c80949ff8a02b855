// Package empirical estimates abundance and fishing mortality straight from
// surveys and catches, as a check on a population model (NEFSC 2014, appendix B5).
package empirical

import (
	"errors"
	"fmt"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the empirical stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "empirical",
	Doc: "Abundance and fishing mortality without a population model: the mean of the surveys, and the number landed over that. " +
		"Both are given by size where sizes exist, by region and for the whole stock. The Beverton-Holt length-based estimator gives a second F.",
	Figures: []pipeline.Figure{
		{
			Name: "abundance", Title: "Empirical abundance", Section: "Diagnostics", Rank: 78, Panels: "region",
			Caption: "The mean of the surveys' abundances in each year, with 95% limits.",
			Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "years", X: "year", Y: "abundance", SE: "abundance_se"}},
		},
		{
			Name: "f", Title: "Empirical fishing mortality", Section: "Diagnostics", Rank: 78, Panels: "region", YLabel: "F (1/yr)",
			Caption: "The number landed over the surveys' abundance, with 95% limits. It averages over all sizes, so it lies below a fully recruited F, which is drawn where sizes give one.",
			Layers: []pipeline.Layer{
				{Mark: pipeline.Points, Table: "years", X: "year", Y: "f", SE: "f_se", Label: "All sizes"},
				{Mark: pipeline.Line, Table: "years", X: "year", Y: "full_f", Label: "Fully recruited"},
				{Mark: pipeline.Line, Table: "beverton_holt", X: "year", Y: "f", Label: "Beverton-Holt"},
			},
		},
		{
			Name: "f_at_size", Title: "Empirical fishing mortality at size", Section: "Diagnostics", Rank: 79, Split: "region", Panels: "year",
			XLabel: "Lower edge of the size bin (mm)", YLabel: "F (1/yr)",
			Caption: "The number landed over the surveys' abundance in each size bin, with the smooth curve whose peak is the fully recruited F.",
			Layers: []pipeline.Layer{
				{Mark: pipeline.Points, Table: "sizes", X: "lower", Y: "f"},
				{Mark: pipeline.Line, Table: "sizes", X: "lower", Y: "smooth_f"},
			},
		},
	},
}, run)

// Args are the arguments of an empirical stage.
type Args struct {
	Regions      []Region    `block:"region" doc:"A part of the stock, with its own surveys and landings."`
	Bins         *stock.Bins `arg:"bins,optional" doc:"Bins of the results by size. They start at the least size that the surveys' abundances count."`
	MinSurveys   int         `arg:"min_surveys" default:"1" min:"1" max:"1000" doc:"Leaves out a region's years with fewer surveys than this."`
	CatchCV      float64     `arg:"catch_cv" default:"0.1" min:"0" max:"3" doc:"CV of the number landed."`
	SharedErrors bool        `arg:"shared_errors" default:"false" doc:"Whether the extra_cv of surveys with one name is one error common to the regions, as a gear's efficiency is. Otherwise the total takes the regions as independent."`
}

// Region is the data of one part of the stock.
type Region struct {
	Name         string        `label:"name" doc:"The region."`
	Surveys      []Survey      `block:"survey" doc:"A survey, expanded to the region and corrected for efficiency and selectivity."`
	Landings     []Landing     `arg:"landings,optional" years:"any" doc:"Landings for every year estimated: as a number, or as a weight with a way to the mean weight. Without them there is no catch-based F."`
	LandedSizes  []stock.Size  `arg:"landed_sizes,optional" years:"any" doc:"Size composition of the landings."`
	Weight       *stock.Weight `arg:"weight,optional" doc:"Height-weight relation, for the mean weight of landed_sizes."`
	BevertonHolt *BevertonHolt `block:"beverton_holt" doc:"Estimates mortality from the mean size."`
}

// Survey is one series of absolute abundance.
type Survey struct {
	Name    string        `label:"name" doc:"The survey."`
	Index   []stock.Index `arg:"index" years:"needed" doc:"Abundance and its CV by year."`
	Sizes   []SurveySize  `arg:"sizes,optional" years:"any" doc:"Size compositions, on bins that nest within the stage's."`
	ExtraCV float64       `arg:"extra_cv" default:"0" min:"0" max:"3" doc:"A further error, such as the efficiency's, that the index's CVs leave out."`
}

// SurveySize is a bin of a composition, perhaps with its CV.
type SurveySize struct {
	stock.Size
	CV *float64 `col:"cv,optional" min:"0" doc:"CV of the number."`
}

// Landing is one year's landings.
type Landing struct {
	Year       int      `col:"year" doc:"Year."`
	Number     *float64 `col:"number,optional" unit:"millions" min:"0" doc:"Number landed; used if present."`
	Landings   *float64 `col:"landings,optional" unit:"t" ignores:"*discard*,*bycatch*,*by_catch*" instead:"F counts only the landings, so add any dead discards and bycatch that should count to them." min:"0" doc:"Weight landed."`
	MeanWeight *float64 `col:"mean_weight,optional" unit:"g" above:"0" doc:"Mean weight landed; from landed_sizes if absent."`
	Anomaly    float64  `col:"anomaly,optional" above:"-1" doc:"Fraction by which landed meats outweigh the relation; for a mean weight from landed_sizes."`
	Place      pipeline.Place
}

// BevertonHolt is the input of the length-based estimator.
type BevertonHolt struct {
	Sizes            []stock.Size `arg:"sizes" years:"any" doc:"Size compositions of a survey or of the catch."`
	Linf             float64      `arg:"linf" unit:"mm" above:"0" doc:"Von Bertalanffy asymptotic size."`
	K                float64      `arg:"k" unit:"1/yr" above:"0" doc:"Von Bertalanffy growth coefficient."`
	FullSize         float64      `arg:"full_size" unit:"mm" above:"0" doc:"Least size that is fully fished; the edge of a bin."`
	NaturalMortality float64      `arg:"natural_mortality" unit:"1/yr" min:"0" doc:"Taken from Z to give F."`
	PlusSize         *float64     `arg:"plus_size,optional" unit:"mm" above:"0" doc:"Mean size in a plus group; by default, its midpoint if it were as wide as the bin below."`
}

// Result holds the tables of an empirical stage.
type Result struct {
	Years        []Year        `out:"years" doc:"Each region and the total, for each year."`
	Sizes        []Size        `out:"sizes" doc:"The same by size, for the years with survey sizes."`
	BevertonHolt []Equilibrium `out:"beverton_holt" doc:"Mortality from mean size."`
}

// Year is one year of a region or of the total.
type Year struct {
	Year        int      `col:"year" doc:"Year."`
	Region      string   `col:"region" doc:"A region, or total."`
	Surveys     int      `col:"surveys" doc:"Surveys averaged; for the total, the fewest of any region."`
	Abundance   float64  `col:"abundance" unit:"millions" doc:"Mean of the surveys."`
	AbundanceSE float64  `col:"abundance_se" unit:"millions" doc:"Its standard error."`
	AbundanceCV *float64 `col:"abundance_cv" doc:"Its CV."`
	Landed      *float64 `col:"landed" unit:"millions" doc:"Number landed, if landings are given."`
	F           *float64 `col:"f" unit:"1/yr" doc:"Number landed over abundance; null if that is zero."`
	FSE         *float64 `col:"f_se" unit:"1/yr" doc:"Its standard error."`
	FCV         *float64 `col:"f_cv" doc:"Its CV."`
	FullF       *float64 `col:"full_f" unit:"1/yr" doc:"Fully recruited F: the peak of the smoothed F at size."`
	Fishable    *float64 `col:"fishable" unit:"millions" doc:"Abundance at size times selectivity, summed."`
}

// Size is one bin of one year.
type Size struct {
	Year   int    `col:"year" doc:"Year."`
	Region string `col:"region" doc:"A region, or total."`
	stock.Bin
	Number      float64  `col:"number" unit:"millions" doc:"Abundance."`
	CV          *float64 `col:"cv" doc:"Its CV, if a survey gives CVs at size."`
	Landed      *float64 `col:"landed" unit:"millions" doc:"Number landed, if the landings have sizes."`
	F           *float64 `col:"f" unit:"1/yr" doc:"Number landed over abundance."`
	FCV         *float64 `col:"f_cv" doc:"Its CV."`
	SmoothF     *float64 `col:"smooth_f" unit:"1/yr" doc:"F smoothed over size."`
	Selectivity *float64 `col:"selectivity" doc:"Smoothed F over its peak."`
}

// Equilibrium is the mortality that would keep a year's mean size steady.
type Equilibrium struct {
	Year     int      `col:"year" doc:"Year."`
	Region   string   `col:"region" doc:"Region."`
	MeanSize *float64 `col:"mean_size" unit:"mm" doc:"Mean size from full_size up; null if there are none so large."`
	Z        *float64 `col:"z" unit:"1/yr" doc:"Total mortality; null if the mean size is not below linf."`
	F        *float64 `col:"f" unit:"1/yr" doc:"Z less natural mortality, which may be negative."`
}

// total names the sum of the regions.
const total = "total"

// Check reports blocks that are missing or that contradict one another.
func (a *Args) Check() error {
	var errs []error
	if len(a.Regions) == 0 {
		errs = append(errs, finding.MissingArgument.Invalidf("", "The stage has no region.\nAdd a region block with a survey and landings."))
	}
	if a.Bins != nil {
		errs = append(errs, pipeline.At("bins", a.Bins.Check()))
	}
	for _, r := range a.Regions {
		refuse := func(wrong bool, code finding.Error, message string) {
			if wrong {
				errs = append(errs, code.Invalidf(r.argument(), "%s", message))
			}
		}
		refuse(r.Name == total, finding.RepeatedName, "The sum of the regions is called total.\nChoose another name for the region.")
		refuse(len(r.Surveys) < a.MinSurveys, codes.TooFew, "The region has fewer survey blocks than min_surveys.\nAdd a survey, or lower min_surveys.")
		refuse(r.Weight != nil && r.Weight.NeedsDepth(), finding.ConflictingArguments, "The landings have no depth, but weight depends on it.\nGive a weight without depth terms.")
		refuse(r.BevertonHolt != nil && r.BevertonHolt.FullSize >= r.BevertonHolt.Linf, finding.OutOfRange, "full_size is not below linf.\nCheck that both are in mm.")
	}
	return errors.Join(errs...)
}

func (r *Region) argument() string { return fmt.Sprintf("region[%q]", r.Name) }

func run(env *pipeline.Env, a Args) (Result, error) {
	var result Result
	var regions [][]estimate
	for _, r := range a.Regions {
		estimates, err := a.estimateRegion(env, &r)
		if err != nil {
			return Result{}, pipeline.At(r.argument(), err)
		}
		equilibria, err := r.bevertonHolt(env)
		if err != nil {
			return Result{}, pipeline.At(r.argument()+".beverton_holt", err)
		}
		regions = append(regions, estimates)
		result.BevertonHolt = append(result.BevertonHolt, equilibria...)
	}
	totals := a.sumRegions(env, regions)
	for _, estimates := range append(regions, totals) {
		a.addRows(env, estimates, &result)
	}
	return result, nil
}

// addRows adds the years of one region, or of the total, to the result.
func (a *Args) addRows(env *pipeline.Env, estimates []estimate, result *Result) {
	var rates plausible.Catches
	for _, e := range estimates {
		year := a.yearRow(e)
		sizes := a.sizeRows(e)
		subject := fmt.Sprint(e.region, " ", e.year)
		if err := a.smooth(&year, sizes); err != nil {
			codes.NoEstimate.About(subject+" full_f").Warnf(env, "There is no fully recruited F for %s in %d: %v.\nUse narrower bins.", e.region, e.year, err)
		}
		if f, ok := peakOfCommonSizes(year, sizes); ok && *year.FullF > 1.1*f {
			rarePeak.About(subject).Warnf(env,
				"The fully recruited F of %s in %d, %.3g, comes from sizes that the surveys hardly saw; elsewhere it peaks at %.3g.\nStart the plus group lower.",
				e.region, e.year, *year.FullF, f)
		}
		rates.Add(e.year, year.F)
		if year.F == nil && e.landed != nil && *e.landed > 0 {
			codes.NoEstimate.About(subject+" f").Warnf(env,
				"There is no F for %s in %d: it has a catch, but the surveys give no abundance.\nCheck that the surveys cover the fished area.", e.region, e.year)
		}
		result.Years = append(result.Years, year)
		result.Sizes = append(result.Sizes, sizes...)
	}
	if len(estimates) > 0 && estimates[0].region != total {
		rates.Report(env, estimates[0].region)
	}
}

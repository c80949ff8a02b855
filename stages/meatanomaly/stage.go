// Package meatanomaly measures how the meats that a fishery lands differ, month
// by month, from those that a survey's height-weight model predicts (NEFSC
// 2014, appendix B3).
package meatanomaly

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/meatweight"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the meat_anomaly stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "meat_anomaly",
	Doc: "Compares observers' meat samples with a height-weight model, and gives the yearly anomalies of a fishery's meat weights. " +
		"An anomaly is (observed − predicted)/predicted. Monthly medians are smoothed around the year and weighted by each year's monthly landings.",
	Figures: []pipeline.Figure{{
		Name: "monthly_anomaly", Title: "Meat-weight anomaly by month", Section: "Catch and biology", Rank: 93, YLabel: "Anomaly",
		Caption: "Points are the monthly medians of the samples, and the line is their smooth. Above zero, landed meats are heavier than the model predicts.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "months", X: "month", Y: "anomaly", Label: "Smooth"},
			{Mark: pipeline.Points, Table: "months", X: "month", Y: "median", Label: "Median"},
			{Mark: pipeline.HLine, At: new(0.0)},
		},
	}, {
		Name: "yearly_anomaly", Title: "Meat-weight anomaly by year", Section: "Catch and biology", Rank: 94,
		Caption: "The smoothed monthly anomalies, weighted by each year's landings in each month. It changes only as the season of fishing does.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "anomaly"}},
	}},
}, run)

// Args are the arguments of a meat_anomaly stage.
type Args struct {
	Model    *pipeline.Model `arg:"model,optional" model:"meat_weight" doc:"The model of a meat_weight stage. Give this or weight."`
	Weight   *stock.Weight   `arg:"weight,optional" doc:"A published relation, in place of model."`
	Samples  *pipeline.Table `arg:"samples" years:"any" doc:"A row for each sample: sample, month, volume (ml), optionally meats, and the model's covariates."`
	Heights  []Height        `arg:"heights" doc:"The samples' shell heights."`
	Landings []Landing       `arg:"landings,optional" years:"any" doc:"Landings by month. Without them, years has no rows."`

	Density       float64 `arg:"density" default:"1.05" above:"0" doc:"Density of meat in g per ml."`
	Meats         int     `arg:"meats" default:"100" min:"1" max:"1000000" doc:"Meats in each volume, if samples has no column meats."`
	MaxShells     *int    `arg:"max_shells,optional" min:"1" max:"1000000" doc:"A sample with more measured shells is left out, since it is not known which gave the meats. The default is the sample's number of meats."`
	LimitDepth    bool    `arg:"limit_depth" default:"true" doc:"Leave out samples deeper than any shell that model was fitted to, by area if both tables have that column."`
	Span          float64 `arg:"span" default:"0.25" above:"0" max:"1" doc:"The share of two years' medians in each local quadratic."`
	MissingMonths string  `arg:"missing_months" default:"error" oneof:"error,smooth,interpolate" doc:"Whether a month without samples is an error, takes the smooth of the others, or lies on the line between its neighbours' medians."`
}

// Height is one size bin of one sample.
type Height struct {
	Sample string  `col:"sample" doc:"The sample."`
	Lower  float64 `col:"lower" unit:"mm" min:"0" doc:"Lower edge of the size bin."`
	Upper  float64 `col:"upper" unit:"mm" doc:"Upper edge of the size bin."`
	Count  int     `col:"count" min:"0" max:"100000000" doc:"Shells in the bin."`
	Place  pipeline.Place
}

// Landing is one month's landings.
type Landing struct {
	Year     int     `col:"year" doc:"Year."`
	Month    int     `col:"month" min:"1" max:"12" doc:"Month."`
	Landings float64 `col:"landings" min:"0" doc:"Landings, in any one unit."`
	Place    pipeline.Place
}

// Result is what a meat_anomaly stage gives.
type Result struct {
	Years   []Year   `out:"years" doc:"Yearly anomalies, for the fishery of a casa stage. A year without landings has no row."`
	Months  []Month  `out:"months" doc:"Monthly anomalies."`
	Samples []Sample `out:"samples" doc:"Each sample, used or not."`
}

// Year is one year's anomaly.
type Year struct {
	Year    int     `col:"year" doc:"Year."`
	Anomaly float64 `col:"anomaly" doc:"Mean of the smoothed monthly anomalies, weighted by landings."`
}

// Month is one month's anomaly, over all years.
type Month struct {
	Month   int      `col:"month" doc:"Month."`
	Samples int      `col:"samples" doc:"Samples used."`
	Median  *float64 `col:"median" doc:"Their median anomaly."`
	Anomaly float64  `col:"anomaly" doc:"The smoothed median."`
}

// Sample is one sample's anomaly. Its weights are null if it was left out.
type Sample struct {
	Sample    string   `col:"sample" doc:"The sample."`
	Month     int      `col:"month" doc:"Month."`
	Shells    int      `col:"shells" doc:"Shells measured."`
	Fate      string   `col:"fate" doc:"used, missing_volume, too_many_shells or too_deep."`
	Observed  *float64 `col:"observed" unit:"g" doc:"Mean meat weight from the volume."`
	Predicted *float64 `col:"predicted" unit:"g" doc:"Mean meat weight from the heights."`
	Anomaly   *float64 `col:"anomaly" doc:"(observed − predicted)/predicted."`
}

// Check requires exactly one source of predicted weights.
func (a *Args) Check() error {
	switch {
	case a.Model == nil && a.Weight == nil:
		return finding.MissingArgument.Invalidf("model", "The predicted weights need model or weight.\nGive one of them.")
	case a.Model != nil && a.Weight != nil:
		return finding.ConflictingArguments.Invalidf("model", "model and weight are both given.\nRemove one of them.")
	}
	return nil
}

func (a *Args) model() (meatweight.Model, error) {
	if a.Weight != nil {
		return meatweight.FromWeight(*a.Weight), nil
	}
	m, err := meatweight.Open(*a.Model)
	return m, pipeline.At("model", err)
}

func run(env *pipeline.Env, a Args) (r Result, err error) {
	model, err := a.model()
	if err != nil {
		return r, err
	}
	r.Samples, err = a.compare(model)
	if err != nil {
		return r, err
	}
	a.reportFates(env, model, r.Samples)
	if a.Samples.Column("meats") != nil && a.Meats != schema.Defaults[Args]().Meats {
		finding.UnusedArgument.About("meats").Warnf(env, "meats = %d has no effect, because samples has a column meats.\nRemove the argument or the column.", a.Meats)
	}
	r.Months, err = a.monthly(env, r.Samples)
	if err != nil {
		return r, err
	}
	warnOfExtremes(env, r.Months)
	r.Years, err = yearly(env, r.Months, a.Landings)
	return r, err
}

// reportFates says how many samples were used, and why the others were not.
func (a *Args) reportFates(env *pipeline.Env, model meatweight.Model, samples []Sample) {
	fates := map[string]int{}
	for _, s := range samples {
		fates[s.Fate]++
	}
	env.Notef("Used %s. Left out: %d without a volume, %d with too many shells and %d deeper than the survey.",
		words.Count(fates[used], "sample"), fates[missingVolume], fates[tooManyShells], fates[tooDeep])
	if 2*fates[used] < len(samples) {
		finding.UnusedRows.About("most samples").Warnf(env, "Only %d of %d samples are used. The column fate of the result samples gives the reasons.\n"+
			"Check meats, max_shells and limit_depth.", fates[used], len(samples))
	}
	if a.LimitDepth && (!model.HasDepths() || a.Samples.Column("depth") == nil) {
		env.Notef("No depth limit applies: that needs a fitted model, and a column depth in both its shells and the samples.")
	}
}

package diagnostics

import (
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Variant is the kind that refits a model with some of its settings changed.
var Variant = pipeline.Define(pipeline.Spec{
	Name:       "variant",
	CheckModel: supportCheck(fit.Variant),
	Doc: "Refits a model with some settings changed, as a sensitivity run that need not repeat the model's block. " +
		"The data keep the weights that they had in the base fit. Give the year tables of several to compare.",
	Cost: pipeline.Heavy,
}, variant)

// VariantArgs are the arguments of a variant stage.
type VariantArgs struct {
	Model  pipeline.Model     `arg:"model" doc:"The model of a fitted stage."`
	Set    map[string]float64 `arg:"set,optional" doc:"New values for settings of the model, such as natural_mortality, incidental, q[dredge] or q_prior_cv[dredge]."`
	Priors bool               `arg:"priors" default:"true" doc:"Keep the priors on catchability."`
}

// VariantResult is what a variant stage gives.
type VariantResult struct {
	Years      []stock.Year `out:"years" doc:"The stock by year. Abundance and recruits are null unless the model counts them in millions."`
	Likelihood []Component  `out:"likelihood" doc:"The objective by component, and its total."`
}

// Component is one term of the objective.
type Component struct {
	Name  string  `col:"component" doc:"The term, or total."`
	Value float64 `col:"value" doc:"Its negative log-likelihood, with its weight."`
}

func variant(env *pipeline.Env, a VariantArgs) (VariantResult, error) {
	var result VariantResult
	model, err := a.changed(env)
	if err != nil {
		return result, err
	}
	a.warnOfPercentages(env)
	f, err := method{}.fit(env.Context(), model)
	if err != nil {
		return result, err
	}
	// A bound is only noted: the base fit's warning would come again for every variant.
	verdict := f.result.Verdict
	if verdict.AtBounds != nil {
		env.Notef("At a bound: %s.", words.List(verdict.AtBounds, 8))
		verdict.AtBounds = nil
	}
	if err := model.Minimizer().Judge(env, "The variant", verdict); err != nil {
		return result, err
	}
	for _, c := range f.Components {
		result.Likelihood = append(result.Likelihood, Component{c.Name, c.Value})
	}
	result.Likelihood = append(result.Likelihood, Component{"total", f.result.Objective})
	result.Years, err = f.yearTable()
	return result, err
}

// priorCVPrefix starts the name of the setting for the CV of a survey's prior on catchability.
const priorCVPrefix = "q_prior_cv["

// warnOfPercentages warns of a natural mortality or a CV that looks like a percentage.
func (a VariantArgs) warnOfPercentages(env *pipeline.Env) {
	for _, setting := range slices.Sorted(maps.Keys(a.Set)) {
		value := a.Set[setting]
		switch {
		case setting == "natural_mortality":
			plausible.Mortality(env, setting, &value)
		case strings.HasPrefix(setting, priorCVPrefix):
			schema.WarnIfPercent(env, setting, []float64{value})
		}
	}
}

// changed opens the model, and applies the settings in alphabetical order.
func (a VariantArgs) changed(env *pipeline.Env) (fit.Likelihood, error) {
	ctx := env.Context()
	model, err := openLikelihood(ctx, fit.Variant, a.Model)
	if err != nil {
		return nil, err
	}
	for _, setting := range slices.Sorted(maps.Keys(a.Set)) {
		adjustable, err := requireAbility[fit.Adjustable](model, "change its settings")
		if err != nil {
			return nil, err
		}
		if settings := adjustable.Settings(); !slices.Contains(settings, setting) {
			return nil, finding.NoMatch.Invalidf("set", "The model has no setting %q.%s\nUse one of %s.", setting, words.Suggest(setting, settings), words.List(settings, 12))
		}
		if !a.Priors && strings.HasPrefix(setting, priorCVPrefix) {
			return nil, finding.ConflictingArguments.Invalidf("set", "%s changes a prior that priors = false turns off.\nRemove one of them.", setting)
		}
		if model, err = adjustable.Set(ctx, setting, a.Set[setting]); err != nil {
			return nil, pipeline.At("set", err)
		}
	}
	if a.Priors {
		return model, nil
	}
	return withoutPriors(env, model)
}

// yearTable gives the fit's series as a year table, without those that are in other units.
func (f *fitted) yearTable() ([]stock.Year, error) {
	cell := func(name, unit string, k int) (value, se *float64) {
		if s := fit.Find(f.Series, name); s != nil && s.Unit == unit && k >= s.Placeholders {
			return at(s.Values, k), at(s.SE, k)
		}
		return nil, nil
	}
	first, last := f.model.Years()
	years := make([]stock.Year, last-first+1)
	for k := range years {
		biomass, biomassSE := cell("biomass", "t", k)
		fishing, fishingSE := cell("f", "1/yr", k)
		if biomass == nil || fishing == nil {
			return nil, unsupported.Invalidf("model", "A variant needs a model that gives biomass in t and F.\nRepeat the model's own stage with for_each instead.")
		}
		y := &years[k]
		*y = stock.Year{Year: first + k, Biomass: *biomass, BiomassSE: biomassSE, F: *fishing, FSE: fishingSE}
		y.Abundance, y.AbundanceSE = cell("abundance", "millions", k)
		y.Recruits, y.RecruitsSE = cell("recruits", "millions", k)
	}
	return years, nil
}

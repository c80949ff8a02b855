package diagnostics

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/mcmc"
)

// MCMC is the kind that samples the posterior of a fitted model.
var MCMC = pipeline.Define(pipeline.Spec{
	Name:       "mcmc",
	CheckModel: supportCheck(fit.MCMC),
	Doc: "Samples the posterior of a fitted model with the No-U-Turn sampler. The model's priors and penalties are the prior, which is otherwise flat within " +
		"each parameter's bounds. The stage fails unless R-hat, the effective sample size and the divergences are within their limits.",
	Cost: pipeline.Replicated,
	Figures: []pipeline.Figure{spreadFigure("posterior", "Posterior",
		"Each quantity by year: the posterior median in its {level%} credible interval, and the base fit, which is the posterior mode, as points.", 77), {
		Name: "traces", Title: "Traces of the chains", Section: section, Rank: 77, Panels: "name", XLabel: "Draw", YLabel: "Value",
		Caption: "The draws of each chain in order. Chains that mix overlap, and show no drift.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "draws", X: "draw", Y: "value", Group: "chain"}},
	}},
}, samplePosterior)

// MCMCArgs are the arguments of an mcmc stage.
type MCMCArgs struct {
	Subject
	mcmc.Args
	Level float64  `arg:"level" default:"0.95" above:"0" below:"1" doc:"Probability of the credible intervals."`
	Keep  []string `arg:"keep,optional" doc:"Numbers whose draws are kept, named as in q[dredge] or biomass[2013]. The default is each quantity in the last year."`
}

// MCMCResult is what an mcmc stage gives.
type MCMCResult struct {
	Summary    []MCMCSummary        `out:"summary" doc:"The worst mixing of any number, in one row."`
	Years      []PosteriorYear      `out:"years" doc:"The posterior of each yearly quantity. The interval from low to high has the probability given by level."`
	Parameters []PosteriorParameter `out:"parameters" doc:"The posterior of each parameter. The interval from low to high has the probability given by level."`
	Draws      []Draw               `out:"draws" doc:"The draws of the numbers named in keep."`
	Chains     []Chain              `out:"chains" doc:"What each chain did after its warm-up."`
}

// Mixing is how well the chains explored one number.
type Mixing struct {
	RHat    float64 `col:"rhat" doc:"Rank-normalised split R-hat."`
	BulkESS float64 `col:"bulk_ess" doc:"Effective sample size for the centre of the posterior."`
	TailESS float64 `col:"tail_ess" doc:"Effective sample size for its 5% and 95% quantiles."`
}

// PosteriorYear is the posterior of a quantity in one year.
type PosteriorYear struct {
	Year
	Spread
	Mixing
}

// PosteriorParameter is the posterior of a parameter.
type PosteriorParameter struct {
	Parameter
	Spread
	Mixing
}

// MCMCSummary is the worst mixing of any number, which the stage compares with its limits.
type MCMCSummary struct {
	MaxRHat     float64 `col:"max_rhat" doc:"The largest R-hat."`
	MinESS      float64 `col:"min_ess" doc:"The least bulk or tail effective sample size."`
	Divergences int     `col:"divergences" doc:"Divergent transitions in all chains."`
}

// Draw is one draw of one number.
type Draw struct {
	Chain int     `col:"chain" doc:"Number of the chain, from 1."`
	Draw  int     `col:"draw" doc:"Number of the draw in its chain, from 1."`
	Name  string  `col:"name" doc:"The number drawn."`
	Value float64 `col:"value" doc:"Its value."`
}

// Chain is one chain's tuning and its problems.
type Chain struct {
	Chain       int     `col:"chain" doc:"Number of the chain, from 1."`
	StepSize    float64 `col:"step_size" doc:"Leapfrog step, in units of the adapted metric."`
	Acceptance  float64 `col:"acceptance" doc:"Mean acceptance statistic."`
	Divergences int     `col:"divergences" doc:"Divergent transitions."`
	AtMaxDepth  int     `col:"at_max_depth" doc:"Transitions cut short by max_depth."`
	Gradients   int     `col:"gradients" doc:"Evaluations of the gradient, the warm-up's included."`
}

func samplePosterior(env *pipeline.Env, a MCMCArgs) (MCMCResult, error) {
	var result MCMCResult
	s, err := a.open(env, fit.MCMC)
	if err != nil {
		return result, err
	}
	posterior, err := newPosterior(env.Context(), s)
	if err != nil {
		return result, err
	}
	kept, err := a.kept(s, posterior.Names)
	if err != nil {
		return result, err
	}
	const bytesPerDraw = 150
	err = capacity.Product("draws", bytesPerDraw, "Use fewer draws, or name fewer numbers in keep.",
		capacity.Of(a.Chains, "chains"), capacity.Of(a.Draws, "draws"), capacity.Of(len(kept), "kept numbers"))
	if err != nil {
		return result, err
	}
	sample, err := a.Sample(env, posterior)
	if err != nil {
		return result, err
	}

	noteLevel(env, a.Level)
	result.addSpreads(s, sample, a.Level)
	for _, i := range kept {
		for k, value := range sample.Draws[i] {
			result.Draws = append(result.Draws, Draw{Chain: k/a.Draws + 1, Draw: k%a.Draws + 1, Name: sample.Names[i], Value: value})
		}
	}
	for k, c := range sample.Chains {
		result.Chains = append(result.Chains, Chain{
			Chain: k + 1, StepSize: c.StepSize, Acceptance: c.Acceptance,
			Divergences: c.Divergent, AtMaxDepth: c.AtMaxDepth, Gradients: c.Gradients,
		})
	}
	rHat, ess, divergences := sample.Worst()
	result.Summary = []MCMCSummary{{MaxRHat: rHat, MinESS: ess, Divergences: divergences}}
	return result, a.Judge(env, sample)
}

// addSpreads fills the tables years and parameters.
func (r *MCMCResult) addSpreads(s *study, sample *mcmc.Result, level float64) {
	base := s.base()
	for i, e := range s.entries {
		spread := spreadOf(base, i, sample.Draws[i], level)
		mixing := Mixing(sample.Mixing[i])
		switch {
		case e.isYearly():
			r.Years = append(r.Years, PosteriorYear{e.yearKey(), spread, mixing})
		case !e.fixed:
			r.Parameters = append(r.Parameters, PosteriorParameter{Parameter{e.Name}, spread, mixing})
		}
	}
}

// kept returns the positions of the entries whose draws are kept.
func (a MCMCArgs) kept(s *study, names []string) ([]int, error) {
	for _, name := range a.Keep {
		if !slices.Contains(names, name) {
			return nil, finding.NoMatch.Invalidf("keep", "The model has no parameter or yearly quantity %q.%s\nUse a name from the fit's parameters, or one in quantities.", name, words.Suggest(name, names))
		}
	}
	_, last := s.model.Years()
	var kept []int
	for i, e := range s.entries {
		isFirstOfName := slices.Index(names, names[i]) == i // a scalar may have a parameter's name
		isNamed := slices.Contains(a.Keep, names[i]) && isFirstOfName
		isDefault := a.Keep == nil && e.year == last
		if isNamed || isDefault {
			kept = append(kept, i)
		}
	}
	return kept, nil
}

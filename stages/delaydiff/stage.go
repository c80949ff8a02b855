// Package delaydiff is the Bayesian state-space delay-difference model of the
// Bay of Fundy scallop assessment (Smith and Lundy 2002), in which paired empty
// shells, or clappers, measure natural mortality. It also projects the posterior.
package delaydiff

import (
	"errors"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/listing"
	"github.com/pecten-engine/pecten/stages/internal/numeric/mcmc"
)

const kindName = "delay_difference"

// Kind is the delay_difference stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: kindName,
	Doc: "Samples a Bayesian state-space delay-difference model of biomass, recruits and natural mortality. " +
		"It is fitted to survey indices and to clappers, by the popcorn model of Smith and Lundy (2002).",
	Cost:    pipeline.Replicated,
	Tables:  listings,
	Figures: listing.Lead(figures, "biomass", "f", "recruits"),
}, run)

// Args are the arguments of delay_difference.
type Args struct {
	Survey []Observation `arg:"survey" years:"needed" doc:"The survey. The model runs from its first year to its last; a year between may be missing."`
	Catch  []Catch       `arg:"catch" doc:"The catch of every year of the model. The last year's only gives its F, and may be left out."`
	Rho    *float64      `arg:"rho,optional" min:"0" doc:"Slope of next year's meat weight on this year's. The growth factor is rho + alpha/mean_weight."`
	Alpha  *float64      `arg:"alpha,optional" unit:"g" above:"0" doc:"Intercept of that line."`
	Growth []Growth      `arg:"growth,optional" years:"any" doc:"Yearly growth factors, in place of rho and alpha."`

	CPUE            []CatchRate    `arg:"cpue,optional" json:",omitempty" doc:"The fishery's catch rates, as an index of the recruited biomass; the index of a cpue stage will do."`
	CPUETiming      float64        `arg:"cpue_timing" json:",omitempty" default:"0" min:"0" max:"1" doc:"When a catch rate measures the biomass: 0 at the survey of its year, 1 at the next."`
	RecruitClappers []RecruitCount `arg:"recruit_clappers,optional" json:",omitempty" doc:"Live and dead recruits, which give recruits a natural mortality of their own."`
	FFrom           string         `arg:"f_from" json:",omitempty" default:"biomass" oneof:"biomass,exploitation" doc:"Whether F is −ln(1 − catch/biomass) or −ln(1 − exploitation), here, in projections and in decision tables."`

	Priors Priors `block:"priors" doc:"The priors."`
	mcmc.Args
	fit.ReviewArgs
}

// Result is what delay_difference gives.
type Result struct {
	Years      []Year          `out:"years" doc:"Posterior medians by year, each with its 95% interval."`
	Parameters []Parameter     `out:"parameters" doc:"The posterior of k (t), s (yr), q_biomass, q_recruits and the variances; with their data, also q_cpue and s_recruits (yr). Each has its 95% interval."`
	Residuals  []Residual      `out:"residuals" doc:"Each observation and each year's process error, against the posterior. The replicate and the residual each have a 95% interval."`
	Checks     []Check         `out:"checks" doc:"A posterior predictive check of each series as a whole."`
	Densities  []Density       `out:"densities" doc:"Histograms of the parameters' posteriors, beside their priors."`
	Mixing     []Mixing        `out:"mixing" doc:"Convergence statistics of every parameter and state."`
	Review     []fit.Finding   `out:"review" doc:"Whether the fit can be believed: a row for each check and subject."`
	Draws      *pipeline.Table `out:"draws" doc:"The sample: chain, draw, a column for each parameter, and biomass_YEAR, recruits_YEAR, m_YEAR and any m_recruits_YEAR."`
	Posterior  pipeline.Model  `out:"posterior" model:"delay_difference posterior" doc:"What delay_difference_projection starts from."`
	Model      pipeline.Model  `out:"model" model:"delay_difference" doc:"The model and its data, for retrospective."`
}

// Check tests what the tags cannot.
func (a *Args) Check() error {
	err := a.Priors.check()
	byLine := a.Growth == nil && a.Rho != nil && a.Alpha != nil
	byTable := a.Growth != nil && a.Rho == nil && a.Alpha == nil
	if !byLine && !byTable {
		err = errors.Join(err, finding.ConflictingArguments.Invalidf("", "Growth must be given in exactly one way.\nGive either both rho and alpha, or a growth table."))
	}
	if err = errors.Join(err, a.checkUnused()); err != nil {
		return err
	}
	d, err := newData(a)
	if err != nil {
		return err
	}
	if a.CPUE != nil && len(d.series[catchRate].at) < 2 {
		err = codes.TooFew.Invalidf("cpue", "The model needs at least 2 catch rates from %d to %d, since one only sets their catchability.\nAdd years, or remove cpue.", d.firstYear, d.lastCatchRate())
	}
	if a.RecruitClappers != nil && !d.has(recruitClappers) {
		err = errors.Join(err, finding.NoRows.Invalidf("recruit_clappers",
			"There are no clappers from %d to %d.\nTo give recruits their own M without any, set priors.m_recruits instead.", d.firstYear, d.lastYear()))
	}
	return err
}

// checkUnused refuses settings for a table that is not given.
func (a *Args) checkUnused() (err error) {
	if a.CPUE == nil && (a.CPUETiming != 0 || a.Priors.VarCPUE != nil) {
		err = finding.ConflictingArguments.Invalidf("", "cpue_timing and var_cpue belong to catch rates.\nGive cpue, or remove them.")
	}
	if a.RecruitClappers == nil && (a.Priors.SRecruits != nil || a.Priors.VarRecruitClappers != nil) {
		err = errors.Join(err, finding.ConflictingArguments.Invalidf("", "s_recruits and var_recruit_clappers belong to the recruits' clappers.\nGive recruit_clappers, or remove them."))
	}
	return err
}

func run(env *pipeline.Env, a Args) (Result, error) {
	d, s, years, err := a.estimate(env)
	if err != nil {
		return Result{}, err
	}
	d.remark(env, &a)
	r := Result{Years: years, Parameters: d.parameterRows(s), Densities: d.densities(s), Mixing: s.mixing()}
	r.Residuals, r.Checks = d.residuals(s, pipeline.Stream(a.Seed, a.Chains))
	var errs [4]error
	r.Review, errs[0] = a.Review(env, d.evidence(s, &r))
	r.Draws, errs[1] = s.table()
	r.Posterior, errs[2] = pipeline.NewModel(posteriorKind, d.posterior(s))
	r.Model, errs[3] = pipeline.NewModel(kindName, a)
	return r, errors.Join(errs[:]...)
}

// estimate samples the posterior, and refuses one that cannot be trusted.
func (a *Args) estimate(env *pipeline.Env) (*data, *sample, []Year, error) {
	d, err := newData(a)
	if err != nil {
		return nil, nil, nil, err
	}
	d.judgeGrowth(env, a)
	s, err := d.sample(env, a.Args)
	if err != nil {
		return nil, nil, nil, err
	}
	years := d.yearRows(s)
	for _, y := range years {
		if y.Catch != nil && *y.Catch > y.Biomass+y.Recruits { // a fishery may take the recruits too, but no more
			err = errors.Join(err, codes.ImpossibleCatch.Failf(
				"The catch of %d is %g t, but the other data and the priors put the biomass at %.0f t, with %.0f t of recruits.\nCheck the catch, its year and its unit, and the prior of k.",
				y.Year, *y.Catch, y.Biomass, y.Recruits))
		}
	}
	return d, s, years, errors.Join(err, a.Judge(env, s.Result))
}

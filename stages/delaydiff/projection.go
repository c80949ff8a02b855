package delaydiff

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

const (
	posteriorKind  = "delay_difference posterior"
	projectionName = "delay_difference_projection"
)

// ProjectionKind is the delay_difference_projection stage.
var ProjectionKind = pipeline.Define(pipeline.Spec{
	Name: projectionName,
	Doc: "Projects each draw of a delay_difference posterior under management options. " +
		"The first harvest is the one that follows the last survey, and the first recruits are those that it saw.",
	Figures: projection.Figures(),
	Tables:  projection.Listings(),
}, project)

func init() { projection.Register[*futures](projectionName) }

// ProjectionArgs are the arguments of delay_difference_projection.
type ProjectionArgs struct {
	Posterior pipeline.Model `arg:"posterior" model:"delay_difference posterior" doc:"The posterior result of a delay_difference stage."`
	harvest.Plan
	Draws            *int     `arg:"draws,optional" min:"1" max:"1000000" doc:"Number of futures, spread evenly over the posterior's draws; by default one for each."`
	NaturalMortality *float64 `arg:"natural_mortality,optional" unit:"1/yr" min:"0" doc:"A known M for every future year, in place of m_years."`
	RecruitMortality *float64 `arg:"recruit_mortality,optional" unit:"1/yr" min:"0" doc:"A known M for the recruits. By default they have natural_mortality if it is set, and else the M that the fit gives them."`
	MYears           []int    `arg:"m_years,optional" max:"9999" doc:"Each future year has the draw's M of one of these years, picked at random; by default the last year's."`
	MMultiplier      float64  `arg:"m_multiplier" default:"1" min:"0" doc:"Factor on the future M, of recruits too."`
	RecruitYears     []int    `arg:"recruit_years,optional" max:"9999" doc:"Recruits that no survey has seen are the draw's of one of these years, picked at random; by default any year."`
	RecruitYearCount *int     `arg:"recruit_years,optional" min:"1" max:"9999" doc:"A single number stands for that many last years."`
	GrowthYears      []int    `arg:"growth_years,optional" max:"9999" doc:"Growth that no survey has measured is that of one of these years, picked at random; by default any year."`
	ProcessError     bool     `arg:"process_error" default:"true" doc:"Add the draw's process error to each future biomass."`
	MaxF             float64  `arg:"max_f" default:"3" unit:"1/yr" above:"0" doc:"A catch that needs a higher F is not taken in full."`
}

// Check tests what the tags cannot.
func (a *ProjectionArgs) Check() error {
	if a.NaturalMortality != nil && a.MYears != nil {
		return finding.ConflictingArguments.Invalidf("m_years", "Natural mortality is given in two ways.\nSet natural_mortality or m_years, not both.")
	}
	return nil
}

// posterior is the part of a sample that a projection needs.
type posterior struct {
	FirstYear             int
	Biomass, VarProcess   []float64   // by draw; the biomass is the last year's
	Recruits, M           [][]float64 // by year and draw
	Growth, RecruitGrowth []float64   // by year; the last may be missing

	MRecruits        [][]float64 `json:",omitempty"` // nil if they share M
	LastCatch        *float64    `json:",omitempty"`
	FromExploitation bool        `json:",omitempty"`
}

func (d *data) posterior(s *sample) posterior {
	p := posterior{
		FirstYear: d.firstYear, Biomass: s.biomass[d.years-1], VarProcess: s.Draws[drawVariance+process], Recruits: s.recruits, M: s.m,
		Growth: d.growth, RecruitGrowth: d.recruitGrowth, MRecruits: s.mRecruits, FromExploitation: d.fromExploitation,
	}
	if len(d.catch) == d.years {
		p.LastCatch = &d.catch[d.years-1]
	}
	return p
}

func project(env *pipeline.Env, a ProjectionArgs) (harvest.Result, error) {
	p, err := pipeline.OpenModel[posterior](posteriorKind, a.Posterior)
	if err != nil {
		return harvest.Result{}, pipeline.At("posterior", err)
	}
	years := len(p.M)
	lastYear := p.FirstYear + years - 1
	if a.MYears == nil {
		a.MYears = []int{lastYear}
	}
	f := &futures{MaxF: a.MaxF, FromExploitation: p.FromExploitation}
	var errs [4]error
	var from pools
	f.Plan, errs[0] = projection.NewSchedule(a.Plan, lastYear, false)
	from.m, errs[1] = projection.NewPool("m_years", a.MYears, p.FirstYear, years)
	from.recruits, errs[2] = projection.RecruitPool(a.RecruitYearCount, a.RecruitYears, p.FirstYear, years)
	from.growth, errs[3] = projection.NewPool("growth_years", a.GrowthYears, p.FirstYear, len(p.Growth))
	if err := errors.Join(errs[:]...); err != nil {
		return harvest.Result{}, err
	}

	draws := *cmp.Or(a.Draws, new(len(p.Biomass)))
	if err := f.Plan.CheckSize(draws, 0, a.KeepDraws); err != nil {
		return harvest.Result{}, err
	}
	a.remark(env, &p, &f.Plan)
	for i := range draws {
		draw := i * len(p.Biomass) / draws
		gain, recruits := a.future(&p, draw, from, f.Plan.Years(), projection.Stream(a.Seed, i))
		f.Biomass = append(f.Biomass, p.Biomass[draw])
		f.Gain = append(f.Gain, gain)
		f.Recruits = append(f.Recruits, recruits)
	}
	return projection.Project(env, projectionName, f, a.KeepDraws)
}

// remark reports arguments that have no effect, or that look like mistakes.
func (a *ProjectionArgs) remark(env *pipeline.Env, p *posterior, plan *projection.Schedule) {
	plausible.Mortality(env, "natural_mortality", a.NaturalMortality)
	plausible.Mortality(env, "recruit_mortality", a.RecruitMortality)
	if p.LastCatch != nil {
		env.Notef("The harvest of %d replaces the catch of %g t that the fit was given for that year.", plan.FirstYear, *p.LastCatch)
	}
	if plan.Years() == 1 && (a.RecruitYears != nil || a.RecruitYearCount != nil) {
		env.Notef("recruit_years has no effect on one year's harvest, whose recruits the last survey saw.")
	}
	if plan.Years() == 1 && a.GrowthYears != nil && len(p.Growth) == len(p.M) {
		env.Notef("growth_years has no effect on one year's harvest, whose growth is known.")
	}
	if p.MRecruits != nil && a.NaturalMortality != nil && a.RecruitMortality == nil {
		env.Notef("natural_mortality replaces the recruits' own M too. Set recruit_mortality to keep the two apart.")
	}
}

// future draws each year's gain and recruits, as [futures] defines them, for one draw of
// the posterior. Each year takes the same four numbers from the stream whatever the
// arguments are, so that states of nature share them.
func (a *ProjectionArgs) future(p *posterior, draw int, from pools, years int, random *rand.Rand) (gain, recruits []float64) {
	last, mRecruits := len(p.M)-1, p.MRecruits
	if mRecruits == nil {
		mRecruits = p.M
	}
	gain, recruits = make([]float64, years), make([]float64, years)
	for y := range years {
		mYear := from.m.Pick(random)
		recruitYear := from.recruits.Pick(random)
		growthYear := from.growth.Pick(random)
		z := random.NormFloat64()
		if y == 0 { // the last survey saw these recruits, and the growth may be known too
			recruitYear = last
			if last < len(p.Growth) {
				growthYear = last
			}
		}
		processError := 0.0
		if a.ProcessError {
			processError = z * math.Sqrt(p.VarProcess[draw])
		}
		m := *cmp.Or(a.NaturalMortality, &p.M[mYear][draw])
		recruitM := *cmp.Or(a.RecruitMortality, a.NaturalMortality, &mRecruits[mYear][draw])
		gain[y] = math.Exp(-a.MMultiplier*m+processError) * p.Growth[growthYear]
		recruits[y] = math.Exp(-a.MMultiplier*recruitM+processError) * p.RecruitGrowth[growthYear] * p.Recruits[recruitYear][draw]
	}
	return gain, recruits
}

// pools are the past years that each future year takes its M, recruits and growth from.
type pools struct{ m, recruits, growth projection.Pool }

package delaydiff

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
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
	Posterior pipeline.Model `arg:"posterior" doc:"The posterior result of a delay_difference stage."`
	harvest.Plan
	Draws            *int     `arg:"draws,optional" min:"1" max:"1000000" doc:"Number of futures, spread evenly over the posterior's draws; by default one for each."`
	NaturalMortality *float64 `arg:"natural_mortality,optional" unit:"1/yr" min:"0" doc:"A known M for every future year, in place of m_years."`
	MYears           []int    `arg:"m_years,optional" max:"9999" doc:"Each future year has the draw's M of one of these years, picked at random; by default the last year's."`
	MMultiplier      float64  `arg:"m_multiplier" default:"1" min:"0" doc:"Factor on the future M."`
	RecruitYears     []int    `arg:"recruit_years,optional" max:"9999" doc:"Recruits that no survey has seen are the draw's of one of these years, picked at random; by default any year."`
	GrowthYears      []int    `arg:"growth_years,optional" max:"9999" doc:"Growth that no survey has measured is that of one of these years, picked at random; by default any year."`
	ProcessError     bool     `arg:"process_error" default:"true" doc:"Add the draw's process error to each future biomass."`
	MaxF             float64  `arg:"max_f" default:"3" unit:"1/yr" above:"0" doc:"A catch that needs a higher F is not taken in full."`
}

// Check tests what the tags cannot.
func (a *ProjectionArgs) Check() error {
	if a.NaturalMortality != nil && a.MYears != nil {
		return pipeline.Invalidf("m_years", "Natural mortality is given twice", "Set natural_mortality or m_years, not both.")
	}
	return nil
}

// posterior is the part of a sample that a projection needs.
type posterior struct {
	FirstYear             int
	Biomass, VarProcess   []float64   // by draw; the biomass is the last year's
	Recruits, M           [][]float64 // by year and draw
	Growth, RecruitGrowth []float64   // by year; the last may be missing
}

func (d *data) posterior(s *sample) posterior {
	return posterior{d.firstYear, s.biomass[d.years-1], s.Draws[drawVariance+process], s.recruits, s.m, d.growth, d.recruitGrowth}
}

// futures holds, for each draw, the biomass at the last survey and what each
// later year does to whatever the fishery leaves:
//
//	B′ = Gain × (B − C) + Recruits
type futures struct {
	Plan           projection.Schedule
	MaxF           float64
	Biomass        []float64
	Gain, Recruits [][]float64 // by draw and year
}

func (f *futures) Schedule() *projection.Schedule { return &f.Plan }

func (f *futures) Draws() int { return len(f.Biomass) }

func (f *futures) Follow(draw int, takes []projection.Take, path []projection.Step) {
	b, most := f.Biomass[draw], -math.Expm1(-f.MaxF)
	for y, take := range takes {
		step := projection.Step{Stock: b}
		switch {
		case take.ByF:
			step.Catch, step.F = b*-math.Expm1(-take.Amount), take.Amount
		case take.Amount > most*b:
			step.Catch, step.F, step.Short = most*b, f.MaxF, true
		default:
			step.Catch, step.F = take.Amount, fishingMortality(take.Amount, b)
		}
		path[y], b = step, f.Gain[draw][y]*(b-step.Catch)+f.Recruits[draw][y]
	}
	path[len(takes)].Stock = b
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
	f := &futures{MaxF: a.MaxF}
	var errs [4]error
	var from pools
	f.Plan, errs[0] = projection.NewSchedule(a.Plan, lastYear, false)
	from.m, errs[1] = projection.NewPool("m_years", a.MYears, p.FirstYear, years)
	from.recruits, errs[2] = projection.NewPool("recruit_years", a.RecruitYears, p.FirstYear, years)
	from.growth, errs[3] = projection.NewPool("growth_years", a.GrowthYears, p.FirstYear, len(p.Growth))
	if err := errors.Join(errs[:]...); err != nil {
		return harvest.Result{}, err
	}

	draws := *cmp.Or(a.Draws, new(len(p.Biomass)))
	if err := f.Plan.CheckSize(draws, 0, a.KeepDraws); err != nil {
		return harvest.Result{}, err
	}
	for i := range draws {
		draw := i * len(p.Biomass) / draws
		gain, recruits := a.future(&p, draw, from, f.Plan.Years(), projection.Stream(a.Seed, i))
		f.Biomass, f.Gain, f.Recruits = append(f.Biomass, p.Biomass[draw]), append(f.Gain, gain), append(f.Recruits, recruits)
	}
	return projection.Project(env, projectionName, f, a.KeepDraws)
}

// future draws what the years do to one draw of the posterior. Each year takes
// the same four numbers from the stream, so that states of nature share them.
func (a *ProjectionArgs) future(p *posterior, draw int, from pools, years int, random *rand.Rand) (gain, recruits []float64) {
	last := len(p.M) - 1
	gain, recruits = make([]float64, years), make([]float64, years)
	for y := range years {
		mYear, recruitYear, growthYear, z := from.m.Pick(random), from.recruits.Pick(random), from.growth.Pick(random), random.NormFloat64()
		if y == 0 {
			recruitYear = last
			if last < len(p.Growth) {
				growthYear = last
			}
		}
		logChange := -a.MMultiplier * *cmp.Or(a.NaturalMortality, &p.M[mYear][draw])
		if a.ProcessError {
			logChange += z * math.Sqrt(p.VarProcess[draw])
		}
		change := math.Exp(logChange)
		gain[y], recruits[y] = change*p.Growth[growthYear], change*p.RecruitGrowth[growthYear]*p.Recruits[recruitYear][draw]
	}
	return gain, recruits
}

// pools are the past years that the future is made of.
type pools struct{ m, recruits, growth projection.Pool }

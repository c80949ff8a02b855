package klamz

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

const projectionName = "klamz_projection"

// ProjectionKind is the klamz_projection stage.
var ProjectionKind = pipeline.Define(pipeline.Spec{
	Name: projectionName,
	Doc: "Projects a klamz fit under management options, from the year after its last. " +
		"Each future has its own parameters, from a bootstrap or from the fit's covariance, and its own recruitment.",
	Figures: projection.Figures(),
	Tables:  projection.Listings(),
}, project)

func init() { projection.Register[*futures](projectionName) }

// ProjectionArgs are the arguments of klamz_projection.
type ProjectionArgs struct {
	Model      pipeline.Model `arg:"model" model:"klamz" doc:"The model result of a klamz stage."`
	Replicates []Replicate    `arg:"replicates,optional" doc:"The replicates result of a bootstrap of that model. Without it, parameters are drawn from the fit's normal approximation."`
	harvest.Plan
	Draws            int      `arg:"draws" default:"2000" min:"1" max:"1000000" doc:"Number of futures. They take the replicates in turn."`
	NaturalMortality *float64 `arg:"natural_mortality,optional" unit:"1/yr" min:"0" doc:"M of every future year; by default the last year's."`
	J                *float64 `arg:"j,optional" min:"0" max:"1" doc:"J of every future year; by default the last year's."`
	RecruitYears     []int    `arg:"recruit_years,optional" max:"9999" doc:"If set, each future recruitment is that of one of these years, picked at random, and not the recruitment model's."`
	RecruitYearCount *int     `arg:"recruit_years,optional" min:"1" max:"9999" doc:"A single number stands for that many last years."`
}

// fewReplicates is the number below which a 2.5% tail contains no replicate.
const fewReplicates = 40

func project(env *pipeline.Env, a ProjectionArgs) (harvest.Result, error) {
	m, err := open(a.Model)
	if err != nil {
		return harvest.Result{}, pipeline.At("model", err)
	}
	first, last := m.Years()
	plan, planErr := projection.NewSchedule(a.Plan, last+1, m.args.numbers())
	pool, poolErr := a.recruitPool(m)
	if err := errors.Join(planErr, poolErr, a.checkJ(m)); err != nil {
		return harvest.Result{}, err
	}
	if err := plan.CheckSize(a.Draws, len(m.years), a.KeepDraws); err != nil {
		return harvest.Result{}, err
	}

	var origins []origin
	if a.Replicates != nil {
		origins, err = m.replicateOrigins(env, a.Replicates)
	} else {
		origins, err = m.drawOrigins(env, a.Draws, a.Seed)
	}
	if err != nil {
		return harvest.Result{}, err
	}
	a.remark(env, len(origins))

	f := &futures{Plan: plan, MaxF: m.args.MaxF, J: *cmp.Or(a.J, &m.j[last-first]), Maturity: m.args.Maturity}
	if pool == nil && m.args.Recruitment.isCurve() {
		f.Curve = m.args.Recruitment.Model
	}
	for i := range a.Draws {
		o := &origins[i%len(origins)]
		future := o.future
		future.M = *cmp.Or(a.NaturalMortality, &o.M)
		future.Recruits = o.drawRecruits(pool, plan.Years()+1, projection.Stream(a.Seed, i))
		f.Futures = append(f.Futures, future)
	}
	return projection.Project(env, projectionName, f, a.KeepDraws)
}

// recruitPool is nil if future recruits follow the recruitment model.
func (a *ProjectionArgs) recruitPool(m *model) (projection.Pool, error) {
	if a.RecruitYears == nil && a.RecruitYearCount == nil {
		return nil, nil
	}
	return projection.RecruitPool(a.RecruitYearCount, a.RecruitYears, m.years[0], len(m.years))
}

func (a *ProjectionArgs) checkJ(m *model) error {
	if a.J != nil && m.args.numbers() {
		return finding.ConflictingArguments.Invalidf("j", "The model is in numbers, so j has no effect.\nRemove it.")
	}
	return nil
}

// remark reports an implausible M, and a number of origins that does not suit the draws.
func (a *ProjectionArgs) remark(env *pipeline.Env, origins int) {
	plausible.Mortality(env, "natural_mortality", a.NaturalMortality)
	if a.Draws < origins {
		finding.UnusedRows.About("replicates").Warnf(env, "draws is %d, so %d of the %d replicates are not used.\nSet draws = %[3]d or more.", a.Draws, origins-a.Draws, origins)
	} else if a.Replicates != nil && origins < fewReplicates {
		env.Notef("The %d futures share %s, so the intervals and risks measure the fit's uncertainty only roughly. Add replicates, not draws.",
			a.Draws, words.Count(origins, "starting point"))
	}
}

// origin is the stock that one set of parameters leaves after the fit's last year,
// and the distribution of its future recruits.
type origin struct {
	future                 // without its recruits, which are yet to be drawn
	past         []float64 // the fit's log recruits
	level, sd    float64   // of future log recruits; with a curve, the level is ln a
	isRandomWalk bool
}

// origin returns that of the parameters which were last evaluated.
func (e *evaluator) origin() origin {
	a, r, p := &e.args.Recruitment, &e.recruitment, &e.population
	last := len(e.years) - 1
	o := origin{
		future: future{Start: state{p.nextOld.Value(), p.nextEarlier.Value()}, Rho: p.rho.Value(), M: p.m.Values()[last]},
		past:   slices.Clone(e.logRecruits.of(e.x).Values()),
	}
	switch a.Model {
	case free:
		o.level, o.sd = stat.PopMeanStdDev(o.past, nil)
		return o
	case aboutMean:
		o.level = e.expected.Values()[last]
	case randomWalk:
		o.level = o.past[last]
		o.isRandomWalk = true
	default:
		o.level = r.logA.of(e.x).Value()
		o.B = e.natural(r.logB)
		o.Spawners = slices.Clone(p.spawners(e.args.Maturity).Values()[last+1-*a.Lag:])
	}
	o.sd = e.natural(r.logSD)
	return o
}

// drawRecruits picks from the pool of past years if there is one, and otherwise follows the recruitment model.
func (o *origin) drawRecruits(pool projection.Pool, years int, random *rand.Rand) []float64 {
	recruits, level := make([]float64, years), o.level
	for y := range recruits {
		if pool != nil {
			recruits[y] = math.Exp(o.past[pool.Pick(random)])
			continue
		}
		logRecruits := level + o.sd*random.NormFloat64()
		recruits[y] = math.Exp(logRecruits)
		if o.isRandomWalk {
			level = logRecruits
		}
	}
	return recruits
}

package coverage

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/klamz"
)

// noise is a lognormal error with a median of 1.
func noise(random *rand.Rand, cv float64) float64 {
	return math.Exp(math.Sqrt(math.Log1p(cv*cv)) * random.NormFloat64())
}

const fitYears, futureYears, futureF = 25, 3, 0.2

// pool is a stock without growth, with M 0.2 and lognormal recruits, and a survey with a CV of 0.15.
type pool struct {
	args       klamz.Args
	biomass, f []float64 // the future years too
}

func newPool(random *rand.Rand, q float64) pool {
	p := pool{args: schema.Defaults[klamz.Args]()}
	survey := schema.Defaults[klamz.Survey]()
	survey.Name, survey.Timing, survey.CV, survey.Q = "s", new(0.0), new(0.15), &q
	b := 1000.0
	for t := range fitYears + futureYears {
		f := futureF
		if t < fitYears {
			f = 0.1 + 0.4*math.Sin(math.Pi*float64(t)/fitYears)
			p.args.Catch = append(p.args.Catch, klamz.Catch{Year: 1 + t, Landings: new(b * f / (f + 0.2) * -math.Expm1(-f-0.2)), Weight: 1})
			survey.Index = append(survey.Index, klamz.Observation{Year: 1 + t, Value: q * b * noise(random, 0.15), Weight: 1})
		}
		p.biomass, p.f = append(p.biomass, b), append(p.f, f)
		b = b*math.Exp(-f-0.2) + 200*math.Exp(0.4*random.NormFloat64())
	}
	p.args.Growth, p.args.NaturalMortality, p.args.Surveys = &klamz.Growth{Rho: 0.0001, J: new(1.0)}, 0.2, []klamz.Survey{survey}
	p.args.Recruitment.Model, p.args.Recruitment.SD = "mean", new(0.4)
	return p
}

func (p *pool) fit(t *testing.T, c *stagetest.Intervals) pipeline.Model {
	r := stagetest.Run[klamz.Result](t, klamz.Kind, p.args)
	for when, year := range map[string]int{"last": fitYears - 1, "middle": fitYears / 2} {
		y := r.Years[year]
		c.Lognormal("standard error, "+when+" biomass", *y.Biomass, *y.BiomassSE, p.biomass[year])
		c.Lognormal("standard error, "+when+" F", y.F, *y.FSE, p.f[year])
	}
	return r.Model
}

func (p *pool) bootstrap(t *testing.T, c *stagetest.Intervals, model pipeline.Model, method string, replicates int) (rows []klamz.Replicate) {
	a := schema.Defaults[diagnostics.BootstrapArgs]()
	a.Model, a.Method, a.Replicates = model, method, replicates
	r, remarks, err := stagetest.Try[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, a)
	if err != nil {
		t.Fatal(err)
	}
	if method == "parametric" {
		c.Limits("parametric bootstraps without a warning", 0, 0, float64(len(remarks.Warnings)+len(remarks.Flags)))
	}
	for _, y := range r.Years {
		if truth := map[string][]float64{"biomass": p.biomass, "f": p.f}[y.Name]; truth != nil && y.Year.Year == fitYears {
			c.Limits(method+" bootstrap, last "+y.Name, y.Low, y.High, truth[fitYears-1])
		} else if y.Name == "biomass" && y.Year.Year == fitYears/2+1 {
			c.Limits(method+" bootstrap, middle biomass", y.Low, y.High, truth[fitYears/2])
		}
	}
	for _, row := range r.Replicates {
		rows = append(rows, klamz.Replicate{Replicate: row.Replicate, Name: row.Name, Value: row.Value})
	}
	return rows
}

func (p *pool) project(t *testing.T, c *stagetest.Intervals, model pipeline.Model, from string, replicates []klamz.Replicate) {
	a := schema.Defaults[klamz.ProjectionArgs]()
	a.Model, a.Replicates, a.Draws = model, replicates, 1000
	for y := 1; y < futureYears; y++ {
		a.Harvest = append(a.Harvest, harvest.Rule{Option: "f", Year: fitYears + y, F: new(futureF)})
	}
	years := stagetest.Run[harvest.Result](t, klamz.ProjectionKind, a).Years
	for _, y := range []int{0, futureYears - 1} {
		c.Limits(fmt.Sprintf("projection from %s, year %d", from, y+1), *years[y].BiomassLow, *years[y].BiomassHigh, p.biomass[fitYears+y])
	}
}

func TestBootstrapStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5)
		model := p.fit(t, c)
		p.project(t, c, model, "the covariance", nil)
		p.project(t, c, model, "parametric replicates", p.bootstrap(t, c, model, "parametric", 200))
		p.project(t, c, model, "residual replicates", p.bootstrap(t, c, model, "residual", 100))
		c.Known = map[string]float64{
			"residual bootstrap, last biomass": 0.4, "residual bootstrap, last f": 0.4, "residual bootstrap, middle biomass": 0.4,
			"projection from the covariance, year 1":      0.85,
			"projection from residual replicates, year 1": 0.7, "projection from residual replicates, year 3": 0.7,
		}
	})
}

// The survey's Q is drawn from its prior, which then sets the stock's scale.
func TestPriorOnQStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 16, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5*noise(random, 0.1)/math.Sqrt(1.01))
		p.args.Surveys[0].Q, p.args.Surveys[0].QPrior = nil, &klamz.QPrior{Distribution: "lognormal", Mean: 0.5, CV: 0.1}
		model := p.fit(t, c)
		p.project(t, c, model, "parametric replicates", p.bootstrap(t, c, model, "parametric", 100))
	})
}

func TestProfileStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 12, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5)
		model := stagetest.Run[klamz.Result](t, klamz.Kind, p.args).Model
		a := schema.Defaults[diagnostics.ProfileArgs]()
		a.Model, a.Over, a.Values, a.MaxFailed = model, "natural_mortality", []float64{0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.9}, 0.5
		best := stagetest.Run[diagnostics.ProfileResult](t, diagnostics.Profile, a).Best[0]
		none, endless := new(0.0), new(math.Inf(1)) // a null is a limit beyond the values
		c.Limits("plain", *cmp.Or(best.Low, none), *cmp.Or(best.High, endless), 0.2)
		if best.MarginalValue != nil {
			c.Limits("marginal", *cmp.Or(best.MarginalLow, none), *cmp.Or(best.MarginalHigh, endless), 0.2)
		}
		c.Known = map[string]float64{"plain": 0.1}
	})
}

func TestMCMCStudy(t *testing.T) {
	stagetest.Coverage(t, 100, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5)
		a := schema.Defaults[diagnostics.MCMCArgs]()
		a.Model, a.Chains, a.Warmup, a.Draws, a.TargetAccept, a.AcceptUnconverged = p.fit(t, c), 2, 150, 300, 0.8, true
		for _, y := range stagetest.Run[diagnostics.MCMCResult](t, diagnostics.MCMC, a).Years {
			if truth := map[string][]float64{"biomass": p.biomass, "f": p.f}[y.Name]; truth != nil && y.Year.Year == fitYears {
				c.Limits("mcmc, last "+y.Name, y.Low, y.High, truth[fitYears-1])
			}
		}
	})
}

// The fit also estimates M or an SD, which the free recruits bias. The review must then doubt it.
func TestEstimatedAssumptionsStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 10, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5)
		for name, free := range map[string]func(*klamz.Args){
			"M":              func(a *klamz.Args) { a.Mortality.Estimate = true },
			"the survey SD":  func(a *klamz.Args) { a.Surveys[0].CV, a.Surveys[0].EstimateSD = nil, true },
			"the recruit SD": func(a *klamz.Args) { a.Recruitment.SD = nil },
		} {
			a := p.args
			a.Surveys = slices.Clone(a.Surveys)
			free(&a)
			r, _, err := stagetest.Try[klamz.Result](t, klamz.Kind, a)
			if err != nil { // an SD that collapses is refused
				continue
			}
			y := r.Years[fitYears-1]
			estimate, se, truth := *y.Biomass, *y.BiomassSE, p.biomass[fitYears-1]
			if name == "M" {
				estimate, se, truth = y.M, *y.MSE, 0.2
			}
			c.Lognormal("estimating "+name, estimate, se, truth)
			if slices.ContainsFunc(r.Review, func(f fit.Finding) bool { return strings.HasPrefix(f.Subject, "bias[") && f.Verdict == "doubt" }) {
				estimate = truth
			}
			c.Lognormal("estimating "+name+": covers or is doubted", estimate, se, truth)
		}
		c.Known = map[string]float64{"estimating M": 0.05, "estimating the survey SD": 0.4, "estimating the recruit SD": 0.4}
	})
}

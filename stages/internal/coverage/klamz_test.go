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

const (
	fitYears, futureYears = 25, 3
	lastYear, middleYear  = fitYears, fitYears/2 + 1 // the years count from 1
	futureF               = 0.2
	poolM                 = 0.2
)

// pool is a stock without growth, with lognormal recruits, and a survey with a CV of 0.15.
type pool struct {
	args klamz.Args
	// truth is the biomass and f of each year from 1, the future years too.
	truth map[string][]float64
}

func newPool(random *rand.Rand, q float64) pool {
	args := schema.Defaults[klamz.Args]()
	survey := schema.Defaults[klamz.Survey]()
	survey.Name, survey.Q = "s", &q
	survey.Timing, survey.CV = new(0.0), new(0.15)
	truth := map[string][]float64{}
	biomass := 1000.0
	for t := range fitYears + futureYears {
		f := futureF
		if t < fitYears {
			f = 0.1 + 0.4*math.Sin(math.Pi*float64(t)/fitYears)
			landings := biomass * f / (f + poolM) * -math.Expm1(-f-poolM)
			args.Catch = append(args.Catch, klamz.Catch{Year: 1 + t, Landings: &landings, Weight: 1})
			survey.Index = append(survey.Index, klamz.Observation{Year: 1 + t, Value: q * biomass * noise(random, 0.15), Weight: 1})
		}
		truth["biomass"] = append(truth["biomass"], biomass)
		truth["f"] = append(truth["f"], f)
		biomass = biomass*math.Exp(-f-poolM) + 200*math.Exp(0.4*random.NormFloat64())
	}
	args.Growth = &klamz.Growth{Rho: 0.0001, J: new(1.0)}
	args.NaturalMortality = poolM
	args.Surveys = []klamz.Survey{survey}
	args.Recruitment.Model, args.Recruitment.SD = "mean", new(0.4)
	return pool{args, truth}
}

func (p *pool) trueValue(quantity string, year int) float64 { return p.truth[quantity][year-1] }

// fit counts the intervals from the standard errors, and returns the model.
func (p *pool) fit(t *testing.T, c *stagetest.Intervals) pipeline.Model {
	r := stagetest.Run[klamz.Result](t, klamz.Kind, p.args)
	for when, year := range map[string]int{"last": lastYear, "middle": middleYear} {
		y := r.Years[year-1]
		c.Lognormal("standard error, "+when+" biomass", *y.Biomass, *y.BiomassSE, p.trueValue("biomass", year))
		c.Lognormal("standard error, "+when+" F", y.F, *y.FSE, p.trueValue("f", year))
	}
	return r.Model
}

// countLast counts a diagnostic's interval, if it is that of the last biomass or F.
func (p *pool) countLast(c *stagetest.Intervals, method string, row diagnostics.Year, spread diagnostics.Spread) {
	if row.Year == lastYear && p.truth[row.Name] != nil {
		c.Limits(method+", last "+row.Name, spread.Low, spread.High, p.trueValue(row.Name, lastYear))
	}
}

// countMiddle does the same for the biomass of the middle year.
func (p *pool) countMiddle(c *stagetest.Intervals, method string, row diagnostics.Year, spread diagnostics.Spread) {
	if row.Year == middleYear && row.Name == "biomass" {
		c.Limits(method+", middle biomass", spread.Low, spread.High, p.trueValue("biomass", middleYear))
	}
}

// bootstrap counts the intervals of a bootstrap, and of a projection from its replicates.
// It reports whether the bootstrap gave a warning or a flag.
func (p *pool) bootstrap(t *testing.T, c *stagetest.Intervals, model pipeline.Model, method string, draws int) (warned bool) {
	a := schema.Defaults[diagnostics.BootstrapArgs]()
	a.Model, a.Method, a.Replicates = model, method, draws
	r, remarks, err := stagetest.Try[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, a)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range r.Years {
		p.countLast(c, method+" bootstrap", row.Year, row.Spread)
		p.countMiddle(c, method+" bootstrap", row.Year, row.Spread)
	}
	var replicates []klamz.Replicate
	for _, row := range r.Replicates {
		replicates = append(replicates, klamz.Replicate{Replicate: row.Replicate, Name: row.Name, Value: row.Value})
	}
	p.project(t, c, model, method+" replicates", replicates)
	return remarks.Warnings != nil || remarks.Flags != nil
}

// project counts the intervals of the first and last future years. It reports whether the first contains the truth.
func (p *pool) project(t *testing.T, c *stagetest.Intervals, model pipeline.Model, from string, replicates []klamz.Replicate) (coversFirst bool) {
	a := schema.Defaults[klamz.ProjectionArgs]()
	a.Model, a.Replicates, a.Draws = model, replicates, 1000
	for ahead := 1; ahead < futureYears; ahead++ {
		a.Harvest = append(a.Harvest, harvest.Rule{Option: "f", Year: lastYear + ahead, F: new(futureF)})
	}
	years := stagetest.Run[harvest.Result](t, klamz.ProjectionKind, a).Years
	for _, ahead := range []int{1, futureYears} {
		y := years[ahead-1]
		c.Limits(fmt.Sprintf("projection from %s, year %d", from, ahead), *y.BiomassLow, *y.BiomassHigh, p.trueValue("biomass", lastYear+ahead))
	}
	truth := p.trueValue("biomass", lastYear+1)
	return *years[0].BiomassLow <= truth && truth <= *years[0].BiomassHigh
}

// share counts the trials in which something happened.
type share struct{ count, trials int }

func (s *share) add(happened bool) {
	s.trials++
	if happened {
		s.count++
	}
}

// want logs the count, and fails the test if it is outside the limits.
func (s share) want(t *testing.T, what string, fewest, most int) {
	t.Helper()
	t.Logf("%s: %d of %d", what, s.count, s.trials)
	if s.count < fewest || s.count > most {
		t.Errorf("%s: want %d to %d", what, fewest, most)
	}
}

// wantRate allows what chance does about a rate that the manual states.
func (s share) wantRate(t *testing.T, what string, rate float64) {
	t.Helper()
	s.want(t, what, stagetest.FewestSuccesses(s.trials, rate), stagetest.MostSuccesses(s.trials, rate))
}

// wantFloor requires a least percentage. Only a full study has enough trials for that.
func (s share) wantFloor(t *testing.T, what string, percent int) {
	t.Helper()
	if stagetest.FullStudy() && 100*s.count < percent*s.trials {
		t.Errorf("%s: %d of %d, want at least %d%%", what, s.count, s.trials, percent)
	}
}

// wantSeldomWarned allows a warning from about one sound bootstrap in twenty.
func wantSeldomWarned(t *testing.T, warned share) {
	t.Helper()
	warned.want(t, "parametric bootstraps with a warning", 0, stagetest.MostSuccesses(warned.trials, 0.05))
}

func TestBootstrapStudy(t *testing.T) {
	var parametricWarned, residualWarned, covarianceCovers share
	stagetest.Coverage(t, 200, 12, func(c *stagetest.Intervals, random *rand.Rand) {
		c.Known = map[string]float64{
			"residual bootstrap, last biomass":            0.66,
			"residual bootstrap, last f":                  0.66,
			"residual bootstrap, middle biomass":          0.635,
			"projection from the covariance, year 1":      0.89,
			"projection from residual replicates, year 1": 0.83,
		}
		p := newPool(random, 0.5)
		model := p.fit(t, c)
		covarianceCovers.add(p.project(t, c, model, "the covariance", nil))
		parametricWarned.add(p.bootstrap(t, c, model, "parametric", 200))
		residualWarned.add(p.bootstrap(t, c, model, "residual", 100))
	})
	covarianceCovers.wantFloor(t, "projections from the covariance that cover year 1", 85)
	wantSeldomWarned(t, parametricWarned)
	residualWarned.wantRate(t, "residual bootstraps with a warning", 1)
}

// The survey's Q is drawn from its prior, which then sets the stock's scale.
func TestPriorOnQStudy(t *testing.T) {
	var warned share
	stagetest.Coverage(t, 200, 16, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5*noise(random, 0.1)/math.Sqrt(1.01))
		p.args.Surveys[0].Q = nil
		p.args.Surveys[0].QPrior = &klamz.QPrior{Distribution: "lognormal", Mean: 0.5, CV: 0.1}
		model := p.fit(t, c)
		warned.add(p.bootstrap(t, c, model, "parametric", 100))
	})
	wantSeldomWarned(t, warned)
}

func TestProfileStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 20, func(c *stagetest.Intervals, random *rand.Rand) {
		c.Known = map[string]float64{"plain": 0.17}
		p := newPool(random, 0.5)
		a := schema.Defaults[diagnostics.ProfileArgs]()
		a.Model = stagetest.Run[klamz.Result](t, klamz.Kind, p.args).Model
		a.Over, a.MaxFailed = "natural_mortality", 0.5
		a.Values = []float64{0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.9}
		best := stagetest.Run[diagnostics.ProfileResult](t, diagnostics.Profile, a).Best[0]
		zero, infinity := new(0.0), new(math.Inf(1)) // a null is a limit beyond the values
		c.Limits("plain", *cmp.Or(best.Low, zero), *cmp.Or(best.High, infinity), poolM)
		if best.MarginalValue != nil {
			c.Limits("marginal", *cmp.Or(best.MarginalLow, zero), *cmp.Or(best.MarginalHigh, infinity), poolM)
		}
	})
}

func TestMCMCStudy(t *testing.T) {
	stagetest.Coverage(t, 100, 16, func(c *stagetest.Intervals, random *rand.Rand) {
		p := newPool(random, 0.5)
		a := schema.Defaults[diagnostics.MCMCArgs]()
		a.Model = p.fit(t, c)
		a.Chains, a.Warmup, a.Draws = 2, 150, 300
		a.TargetAccept, a.AcceptUnconverged = 0.8, true
		for _, row := range stagetest.Run[diagnostics.MCMCResult](t, diagnostics.MCMC, a).Years {
			p.countLast(c, "mcmc", row.Year, row.Spread)
		}
	})
}

// estimatedAssumption is a number that a fit may estimate, with the rates that the manual states.
type estimatedAssumption struct {
	estimate func(*klamz.Args)
	// refusedRate is the share of the fits that are refused, because an SD collapses to zero.
	refusedRate float64
	// coverRate is the share of the other fits whose interval contains the truth, and
	// safeRate the share that either contain it or are doubted by the review.
	coverRate, safeRate float64
	// coverFloor is the least percentage that must cover in a full study.
	coverFloor int
}

// The fit also estimates M or an SD, which the free recruits bias. It must then be refused or doubted.
// The interval is that of M itself, or else that of the last biomass.
func TestEstimatedAssumptionsStudy(t *testing.T) {
	for name, assumption := range map[string]estimatedAssumption{
		"M": {
			estimate:  func(a *klamz.Args) { a.Mortality.Estimate = true },
			coverRate: 0.125, safeRate: 0.92, coverFloor: 5,
		},
		"the survey SD": {
			estimate:    func(a *klamz.Args) { a.Surveys[0].CV, a.Surveys[0].EstimateSD = nil, true },
			refusedRate: 51.0 / 200, coverRate: 0.54, safeRate: 1, coverFloor: 40,
		},
		"the recruit SD": {
			estimate:    func(a *klamz.Args) { a.Recruitment.SD = nil },
			refusedRate: 183.0 / 200, coverRate: 0.65, safeRate: 1, coverFloor: 40,
		},
	} {
		t.Run(name, assumption.check)
	}
}

func (e estimatedAssumption) check(t *testing.T) {
	var refused, covers, safe share
	for i := range stagetest.StudySize(200, 40) {
		p := newPool(pipeline.Stream(95, i), 0.5)
		e.estimate(&p.args)
		r, _, err := stagetest.Try[klamz.Result](t, klamz.Kind, p.args)
		refused.add(err != nil)
		if err != nil {
			if pipeline.Problems(err)[0].Code != "klamz.zero-sd" {
				t.Errorf("stock %d is refused for another reason: %v", i, err)
			}
			continue
		}
		y := r.Years[lastYear-1]
		estimate, se := *y.Biomass, *y.BiomassSE
		truth := p.trueValue("biomass", lastYear)
		if p.args.Mortality.Estimate {
			estimate, se, truth = y.M, *y.MSE, poolM
		}
		factor := math.Exp(1.96 * math.Sqrt(math.Log1p(se*se/estimate/estimate)))
		covered := estimate/factor <= truth && truth <= estimate*factor
		covers.add(covered)
		safe.add(covered || slices.ContainsFunc(r.Review, doubtsBias))
	}
	refused.wantRate(t, "refused", e.refusedRate)
	covers.wantRate(t, "cover", e.coverRate)
	covers.wantFloor(t, "cover", e.coverFloor)
	safe.want(t, "cover or are doubted", stagetest.FewestSuccesses(safe.trials, e.safeRate), safe.trials)
	safe.wantFloor(t, "cover or are doubted", 90)
}

func doubtsBias(f fit.Finding) bool {
	return strings.HasPrefix(f.Subject, "bias[") && f.Verdict == "doubt"
}

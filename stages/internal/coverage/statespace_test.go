package coverage

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/catchsurvey"
	"github.com/pecten-engine/pecten/stages/delaydiff"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/harvest"
)

// Twenty years with q = 0.4, and a CV of 0.15 in both indices and in the process.
func TestCatchSurveyStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 30, func(c *stagetest.Intervals, random *rand.Rand) {
		a, n := schema.Defaults[catchsurvey.Args](), 100.0
		a.NaturalMortality = new(0.2)
		var last float64
		for year := range 20 {
			r, f := 40*noise(random, 0.65), 0.1+0.8*random.Float64()
			a.Survey = append(a.Survey, catchsurvey.Survey{Year: 2000 + year, Recruited: 0.4 * n * noise(random, 0.15), Recruits: 0.4 * r * noise(random, 0.15)})
			a.Catch = append(a.Catch, catchsurvey.Catch{Year: 2000 + year, Catch: (n + r) * -math.Expm1(-f)})
			last = n
			n = (n + r) * math.Exp(-0.2-f) * noise(random, 0.15)
		}
		r := stagetest.Run[catchsurvey.Result](t, catchsurvey.Kind, a)
		c.Lognormal("standard error, last abundance", r.Years[19].Abundance, *r.Years[19].AbundanceSE, last)
		b := schema.Defaults[diagnostics.BootstrapArgs]()
		b.Model, b.Quantities = r.Model, []string{"abundance"}
		y := stagetest.Run[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, b).Years[19]
		c.Limits("bootstrap, last abundance", y.Low, y.High, last)
	})
}

// Every unknown but q_recruits is drawn from the model's own prior, so the
// posterior's intervals must cover at their level. The chains are short.
func TestDelayDifferenceStudy(t *testing.T) {
	const years, ahead, weight, growth, f = 15, 3, 15.0, 1.2, 0.25
	stagetest.Coverage(t, 100, 20, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[delaydiff.Args]()
		a.Chains, a.Warmup, a.Draws, a.Metric, a.TargetAccept, a.AcceptUnconverged = 2, 150, 300, "diagonal", 0.8, true
		p, variance := &a.Priors, delaydiff.InverseGamma{Shape: 10, Rate: 0.225}
		p.K, p.QBiomass, p.BiomassUpper = delaydiff.Lognormal{LogMean: 8, LogSD: 0.3, Upper: 1e8}, delaydiff.InverseGamma{Shape: 25, Rate: 7.5}, 20
		p.Recruits, p.M = delaydiff.Lognormal{LogMean: -1.5, LogSD: 0.5, Upper: 6}, delaydiff.Lognormal{LogMean: -1.9, LogSD: 0.4, Upper: 4}
		p.VarProcess, p.VarBiomass, p.VarRecruits, p.VarClappers, p.VarNumbers = variance, variance, variance, variance, variance
		lognormal := func(p delaydiff.Lognormal) float64 { return math.Exp(p.LogMean + p.LogSD*random.NormFloat64()) }
		inverseGamma := func(p delaydiff.InverseGamma) float64 {
			return 1 / distuv.Gamma{Alpha: p.Shape, Beta: p.Rate, Src: random}.Rand()
		}
		var withError [5]func(float64) *float64 // of the process, the numbers, the biomass, the recruits and the clappers
		for i := range withError {
			sd := math.Sqrt(inverseGamma(variance))
			withError[i] = func(x float64) *float64 { return new(x * math.Exp(sd*random.NormFloat64())) }
		}

		k := lognormal(p.K)
		q := inverseGamma(p.QBiomass)
		s := p.S.Lower + (p.S.Upper-p.S.Lower)*random.Float64()
		var biomass, recruits, mortality []float64
		var catch, before float64
		for y := range years + ahead {
			m, expected := lognormal(p.M), k
			if y > 0 {
				expected = math.Exp(-m) * (growth*(biomass[y-1]-catch) + recruits[y-1])
			}
			b := *withError[0](expected)
			biomass = append(biomass, b)
			recruits = append(recruits, k*lognormal(p.Recruits))
			mortality = append(mortality, m)
			live := withError[1](q * b / weight)
			catch = b * -math.Expm1(-f)
			if y == 0 {
				before = *live
			}
			if y < years {
				a.Survey = append(a.Survey, delaydiff.Observation{
					Year: 1 + y, Biomass: withError[2](q * b), Recruits: withError[3](0.2 * recruits[y]), Numbers: live, MeanWeight: new(weight),
					Clappers: withError[4](s / 2 * m * (s*before + (2-s)**live)),
				})
				a.Catch = append(a.Catch, delaydiff.Catch{Year: 1 + y, Catch: catch})
				a.Growth = append(a.Growth, delaydiff.Growth{Year: 1 + y, Recruited: growth, Recruits: 1})
			}
			before = *live
		}

		r := stagetest.Run[delaydiff.Result](t, delaydiff.Kind, a)
		y := r.Years[years-1]
		c.Limits("last biomass", y.BiomassLow, y.BiomassHigh, biomass[years-1])
		c.Limits("last recruits", y.RecruitsLow, y.RecruitsHigh, recruits[years-1])
		c.Limits("last M", y.MLow, y.MHigh, mortality[years-1])
		next := schema.Defaults[delaydiff.ProjectionArgs]()
		next.Posterior = r.Posterior
		for year := 1; year <= years; year++ {
			next.MYears = append(next.MYears, year)
		}
		for y := range ahead {
			next.Harvest = append(next.Harvest, harvest.Rule{Option: "f", Year: years + y, F: new(f)})
		}
		projected := stagetest.Run[harvest.Result](t, delaydiff.ProjectionKind, next).Years
		for _, y := range []int{1, ahead} {
			c.Limits(fmt.Sprint("projection, year ", y), *projected[y].BiomassLow, *projected[y].BiomassHigh, biomass[years-1+y])
		}
	})
}

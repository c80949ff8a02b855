package delaydiff

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/fit/reviewtest"
)

const simulatedYears = 15

// noisyStock draws K, q_biomass, the variances (SDs near 0.15), the recruits
// and M from the model's priors. The chains are short, and are not judged.
func noisyStock(_ testing.TB, replicate int) Args {
	random, a := pipeline.Stream(14, replicate), schema.Defaults[Args]()
	a.Chains, a.Warmup, a.Draws, a.Metric, a.TargetAccept, a.AcceptUnconverged = 2, 100, 200, "diagonal", 0.8, true
	p, variance := &a.Priors, InverseGamma{Shape: 10, Rate: 0.225}
	p.K, p.QBiomass, p.BiomassUpper = Lognormal{LogMean: 8, LogSD: 0.3, Upper: 1e8}, InverseGamma{Shape: 25, Rate: 7.5}, 20
	p.Recruits, p.M = Lognormal{LogMean: -1.5, LogSD: 0.5, Upper: 6}, Lognormal{LogMean: -1.9, LogSD: 0.4, Upper: 4}
	p.VarProcess, p.VarBiomass, p.VarRecruits, p.VarClappers, p.VarNumbers = variance, variance, variance, variance, variance
	lognormal := func(p Lognormal) float64 { return math.Exp(p.LogMean + p.LogSD*random.NormFloat64()) }
	inverseGamma := func(p InverseGamma) float64 {
		return 1 / distuv.Gamma{Alpha: p.Shape, Beta: p.Rate, Src: random}.Rand()
	}
	var sd [coreTerms]float64
	for term := range sd {
		sd[term] = math.Sqrt(inverseGamma(variance))
	}
	noisy := func(term int, x float64) *float64 { return new(x * lognormal(Lognormal{LogSD: sd[term]})) }

	const weight, growth = 15.0, 1.2
	k := lognormal(p.K)
	q := inverseGamma(p.QBiomass)
	s := p.S.Lower + (p.S.Upper-p.S.Lower)*random.Float64()
	var b, r, catch, before float64
	for t := range simulatedYears {
		m, expected := lognormal(p.M), k
		if t > 0 {
			expected = math.Exp(-m) * (growth*(b-catch) + r)
		}
		b, r = *noisy(process, expected), k*lognormal(p.Recruits)
		live := noisy(numbers, q*b/weight)
		catch = b * (0.1 + 0.3*random.Float64())
		if t == 0 {
			before = *live
		}
		a.Survey = append(a.Survey, Observation{
			Year: 2000 + t, Biomass: noisy(biomass, q*b), Recruits: noisy(recruits, 0.2*r), Numbers: live, MeanWeight: new(weight),
			Clappers: noisy(clappers, s/2*m*(s*before+(2-s)**live)),
		})
		a.Catch = append(a.Catch, Catch{Year: 2000 + t, Catch: catch})
		a.Growth = append(a.Growth, Growth{Year: 2000 + t, Recruited: growth, Recruits: 1})
		before = *live
	}
	return a
}

var reviewed = reviewtest.Model[Args]{
	Simulate: noisyStock,
	Fit: func(tb testing.TB, a Args) ([]fit.Finding, error) {
		r, _, err := stagetest.Try[Result](tb, Kind, a)
		return r.Review, err
	},
	Faults: map[string]reviewtest.Fault[Args]{
		"a value times 5": func(a *Args, i int) func(fit.Finding) bool {
			o := a.Survey[i%simulatedYears]
			*o.Biomass *= 5
			return reviewtest.Outlier("biomass", o.Year)
		},
		"numbers in thousands": func(a *Args, _ int) func(fit.Finding) bool {
			for _, o := range a.Survey {
				*o.Numbers *= 1000
			}
			return reviewtest.Subject("side[numbers]", "var_numbers_prior")
		},
		"variance priors of samples 10 times as large": func(a *Args, _ int) func(fit.Finding) bool {
			for _, prior := range []*InverseGamma{&a.Priors.VarBiomass, &a.Priors.VarRecruits, &a.Priors.VarClappers, &a.Priors.VarNumbers} {
				prior.Rate /= 10
			}
			return reviewtest.Subject("var_biomass_prior", "var_numbers_prior", "weight[biomass]", "weight[numbers]")
		},
		"a prior 5 times too low": func(a *Args, _ int) func(fit.Finding) bool {
			a.Priors.QBiomass.Rate /= 5
			return reviewtest.Subject("q_biomass_prior")
		},
	},
}

func TestReviewStudy(t *testing.T) { reviewed.Study(t, 3) }

package delaydiff

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/fit/reviewtest"
)

// offshoreStock simulates a stock with beta catchabilities, catch rates at mid-year
// and recruits that die faster than the rest. Its truth is drawn from the priors,
// and named as the draws are. With bare, the survey has only its two indices.
func offshoreStock(t testing.TB, replicate int, bare bool) (Args, map[string]float64) {
	random := pipeline.Stream(15, replicate)
	a := noisyStock(t, 0)
	truth := map[string]float64{}
	p := &a.Priors
	p.QBiomass, p.QBiomassBeta, p.QRecruitsBeta = p.QRecruits, &Beta{20, 40}, &Beta{15, 60}
	p.MRecruits = &Lognormal{LogMean: -0.9, LogSD: 0.5, Upper: 8}
	a.Survey, a.Catch, a.CPUETiming = nil, nil, 0.5
	keep := func(name string, x float64) float64 {
		truth[name] = x
		return x
	}
	lognormal := func(p Lognormal) float64 { return math.Exp(p.LogMean + p.LogSD*random.NormFloat64()) }
	var sd [allTerms]float64
	for term, name := range termNames {
		sd[term] = math.Sqrt(keep("var_"+name, 1/distuv.Gamma{Alpha: p.VarProcess.Shape, Beta: p.VarProcess.Rate, Src: random}.Rand()))
	}
	noisy := func(term int, x float64) *float64 { return new(x * lognormal(Lognormal{LogSD: sd[term]})) }
	hinge := distuv.Uniform{Min: p.S.Lower, Max: p.S.Upper, Src: random}
	k := keep("k", lognormal(p.K))
	s := hinge.Rand()
	sR := keep("s_recruits", hinge.Rand())
	qU := keep("q_cpue", 1e-6)
	qI, qR := keep("q_biomass", distuv.Beta{Alpha: 20, Beta: 40, Src: random}.Rand()), keep("q_recruits", distuv.Beta{Alpha: 15, Beta: 60, Src: random}.Rand())

	var b, r, catch, before, young float64
	for i := range simulatedYears {
		year := 2000 + i
		m := lognormal(p.M)
		mR := keep(fmt.Sprintf("m_recruits[%d]", year), lognormal(*p.MRecruits))
		expected, last := k, b
		if i > 0 {
			expected = math.Exp(-m)*1.2*(b-catch) + math.Exp(-mR)*r
		}
		b, r = keep(fmt.Sprintf("biomass[%d]", year), *noisy(process, expected)), k*lognormal(p.Recruits)
		live, liveYoung := noisy(numbers, qI*b/15), qR*r/5
		if i == 0 {
			before, young = *live, liveYoung
		} else {
			a.CPUE = append(a.CPUE, CatchRate{Year: year - 1, Rate: noisy(catchRate, qU*math.Sqrt(last*b))})
			keep(fmt.Sprintf("exploitation[%d]", year-1), catch/(b+catch))
		}
		o := Observation{Year: year, Biomass: noisy(biomass, qI*b), Recruits: noisy(recruits, qR*r)}
		if !bare {
			o.Numbers = live
			o.MeanWeight = new(15.0)
			o.Clappers = noisy(clappers, s/2*m*(s*before+(2-s)**live))
			a.RecruitClappers = append(a.RecruitClappers, RecruitCount{Year: year, Numbers: &liveYoung, Clappers: noisy(recruitClappers, sR/2*mR*(sR*young+(2-sR)*liveYoung))})
		}
		catch = b * (0.1 + 0.2*random.Float64())
		before = *live
		young = liveYoung
		a.Survey = append(a.Survey, o)
		a.Catch = append(a.Catch, Catch{Year: year, Catch: catch})
	}
	return a, truth
}

// coverage is the share of 95% intervals that contain the truth, by quantity.
func coverage(t *testing.T, stocks int, bare bool) map[string]float64 {
	t.Helper()
	hits, tries := map[string]float64{}, map[string]float64{}
	for i := range stocks {
		a, truth := offshoreStock(t, i, bare)
		r, _, err := stagetest.Try[Result](t, Kind, a)
		if err != nil {
			t.Fatal(err)
		}
		add := func(quantity, suffix string, low, high *float64) {
			if x, known := truth[quantity+suffix]; known {
				tries[quantity]++
				if *low < x && x < *high {
					hits[quantity]++
				}
			}
		}
		for _, p := range r.Parameters {
			add(p.Parameter, "", &p.Low, &p.High)
		}
		for _, y := range r.Years {
			year := fmt.Sprintf("[%d]", y.Year)
			add("biomass", year, &y.BiomassLow, &y.BiomassHigh)
			add("m_recruits", year, y.MRecruitsLow, y.MRecruitsHigh)
			add("exploitation", year, y.ExploitationLow, y.ExploitationHigh)
		}
	}
	shares := map[string]float64{}
	for quantity, n := range tries {
		shares[quantity] = hits[quantity] / n
	}
	return shares
}

// The years of a stock are not independent, so the small study's limit counts each stock as one trial.
func TestExtrasCoverageStudy(t *testing.T) {
	stocks := stagetest.StudySize(200, 14)
	least := 0.9
	if !stagetest.FullStudy() {
		least = max(0.75, float64(stagetest.FewestSuccesses(stocks, 0.95))/float64(stocks))
	}
	for _, bare := range []bool{false, true} {
		shares := coverage(t, stocks, bare)
		for _, quantity := range []string{"biomass", "m_recruits", "exploitation", "q_biomass", "q_recruits", "q_cpue", "var_cpue"} {
			t.Logf("bare %v: %s is covered in a share of %.3f", bare, quantity, shares[quantity])
			if shares[quantity] < least {
				t.Errorf("that is below %.3f", least)
			}
		}
	}
}

// The clappers must find each year's M, which the prior alone would also cover.
func TestRecruitClappersTrackTheirMortality(t *testing.T) {
	a, truth := offshoreStock(t, 0, false)
	r, _, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	var fitted, known []float64
	for _, y := range r.Years {
		fitted = append(fitted, math.Log(*y.MRecruits))
		known = append(known, math.Log(truth[fmt.Sprintf("m_recruits[%d]", y.Year)]))
	}
	if c := stat.Correlation(fitted, known, nil); c < 0.85 {
		t.Errorf("the correlation with the true M is %.2f", c)
	}
	if !slices.ContainsFunc(r.Residuals, func(r Residual) bool { return r.Series == "cpue" && math.Abs(r.Predicted / *r.Observed - 1) < 0.1 }) {
		t.Error("no catch rate is predicted")
	}
}

var reviewedExtras = reviewtest.Model[Args]{
	Simulate: func(tb testing.TB, replicate int) Args { a, _ := offshoreStock(tb, replicate, false); return a },
	Fit:      reviewed.Fit,
	Faults: map[string]reviewtest.Fault[Args]{
		"a catch rate times 5": func(a *Args, i int) func(fit.Finding) bool {
			c := a.CPUE[i%len(a.CPUE)]
			*c.Rate *= 5
			return reviewtest.Outlier("cpue", c.Year)
		},
		"live recruits in thousands": func(a *Args, _ int) func(fit.Finding) bool {
			for _, c := range a.RecruitClappers {
				*c.Numbers *= 1000
			}
			return reviewtest.Subject("m_recruits_prior", "side[recruit_clappers]", "var_recruit_clappers_prior")
		},
		"a beta prior 5 times too low": func(a *Args, _ int) func(fit.Finding) bool {
			a.Priors.QBiomassBeta = &Beta{28, 392}
			return reviewtest.Subject("q_biomass_prior")
		},
	},
}

func TestReviewOfExtrasStudy(t *testing.T) { reviewedExtras.Study(t, 3) }

package coverage

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/cpue"
	"github.com/pecten-engine/pecten/stages/discards"
	"github.com/pecten-engine/pecten/stages/growthfit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
	"github.com/pecten-engine/pecten/stages/meatweight"
	"github.com/pecten-engine/pecten/stages/selectivity"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

// gamma is a gamma error with a mean of 1.
func gamma(random *rand.Rand, cv float64) float64 {
	return distuv.Gamma{Alpha: 1 / cv / cv, Beta: 1 / cv / cv, Src: random}.Rand()
}

// Five years of 4 or 40 records, with a CV of 0.6. The truth is the mean rate.
func TestCatchRateStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 400, func(c *stagetest.Intervals, random *rand.Rand) {
		for _, records := range []int{4, 40} {
			csv := []byte("year,catch,effort\n")
			for i := range 5 * records {
				csv = fmt.Appendf(csv, "%d,%g,2\n", 2000+i%5, 2*float64(10+i%5)*noise(random, 0.6))
			}
			a := schema.Defaults[cpue.Args]()
			a.Records, a.Terms = stagetest.CSV(t, string(csv)), "factor(year)"
			rate := stagetest.Run[cpue.Result](t, cpue.Kind, a).Index[4]
			c.Limits(fmt.Sprint(records, " records a year"), rate.Low, rate.High, 14*math.Sqrt(1.36))
		}
	})
}

// simulateFleet draws 200 trips in each quarter, of which some are observed. A trip's
// discard ratio has a CV of 1. It also returns the true discards in t.
func simulateFleet(t *testing.T, random *rand.Rand, observed int) (a discards.Args, truth float64) {
	trips := []byte("trip,year,month,discard,kept\n")
	landings := []byte("year,quarter,trips,landings\n")
	for quarter := range 4 {
		landed := 0.0
		for trip := range 200 {
			kept := 1000 * gamma(random, 0.5)
			discard := 0.03 * kept * gamma(random, 1)
			landed += kept / 1000
			truth += discard / 1000
			if trip < observed {
				trips = fmt.Appendf(trips, "t%d-%d,2013,%d,%g,%g\n", quarter, trip, 1+3*quarter, discard, kept)
			}
		}
		landings = fmt.Appendf(landings, "2013,%d,200,%g\n", quarter+1, landed)
	}
	a = schema.Defaults[discards.Args]()
	a.Trips = stagetest.CSV(t, string(trips))
	a.Landings = stagetest.CSV(t, string(landings))
	return a, truth
}

// Each quarter has 3 or 15 observed trips.
func TestDiscardsStudy(t *testing.T) {
	const fullSize = 1000
	coveredBy12Trips := 0
	stagetest.Coverage(t, fullSize, 400, func(c *stagetest.Intervals, random *rand.Rand) {
		c.Known = map[string]float64{"12 trips": 0.87}
		for _, observed := range []int{3, 15} {
			a, truth := simulateFleet(t, random, observed)
			totals := stagetest.Run[discards.Result](t, discards.Kind, a).Totals
			low, high := stats.LognormalInterval(totals.Column("discards").Number(0), totals.Column("cv").Number(0), 0.95)
			c.Limits(fmt.Sprint(4*observed, " trips"), low, high, truth)
			if observed == 3 && low <= truth && truth <= high {
				coveredBy12Trips++
			}
		}
	})
	if stagetest.FullStudy() && coveredBy12Trips < 0.85*fullSize {
		t.Errorf("12 trips cover in %d of %d trials, want at least 85%%", coveredBy12Trips, fullSize)
	}
}

// Thirty stations of ten shells.
func TestMeatWeightStudy(t *testing.T) {
	const intercept, slope = -9.33, 2.66
	stagetest.Coverage(t, 400, 400, func(c *stagetest.Intervals, random *rand.Rand) {
		csv := []byte("station,height,weight\n")
		for station := range 30 {
			effect := 0.15 * random.NormFloat64()
			for range 10 {
				height := 70 + 70*random.Float64()
				weight := math.Exp(intercept+slope*math.Log(height)+effect) * gamma(random, 0.18)
				csv = fmt.Appendf(csv, "s%d,%g,%g\n", station, height, weight)
			}
		}
		candidate := schema.Defaults[meatweight.Candidate]()
		candidate.Name = "height"
		a := schema.Defaults[meatweight.Args]()
		a.Shells = stagetest.CSV(t, string(csv))
		a.Candidates = []meatweight.Candidate{candidate}
		rows := stagetest.Run[meatweight.Result](t, meatweight.Kind, a).Coefficients
		c.Normal("intercept", rows[0].Estimate, *rows[0].SE, intercept)
		c.Normal("slope", rows[1].Estimate, *rows[1].SE, slope)
	})
}

// Each data set has 150 shells.
func TestGrowthFitStudy(t *testing.T) {
	truth := simulate.Curve{Linf: 144, K: 0.44, LinfSD: 13.9, KSD: 0.11}
	stagetest.Coverage(t, 200, 100, func(c *stagetest.Intervals, random *rand.Rand) {
		if !stagetest.FullStudy() { // the full study has the stricter floor of 90%
			c.Known = map[string]float64{"k_sd": 0.915}
		}
		csv := simulate.Increments(random, []simulate.Curve{truth}, 150)
		a := schema.Defaults[growthfit.Args]()
		a.Correlated = false
		a.Increments = stagetest.Rows[growthfit.Increment](t, stagetest.CSV(t, string(csv)))
		r := stagetest.Run[growthfit.Result](t, growthfit.Kind, a).Curve[0]
		c.Normal("linf", r.Linf, *r.LinfSE, truth.Linf)
		c.Normal("k", r.K, *r.KSE, truth.K)
		c.Normal("linf_sd", r.LinfSD, *r.LinfSDSE, truth.LinfSD)
		c.Normal("k_sd", r.KSD, *r.KSDSE, truth.KSD)
	})
}

// Twelve pairs of hauls with 15 animals in each size class. The split is the same in all, or has a logit SD of 0.3.
func TestSelectivityStudy(t *testing.T) {
	retained := func(size float64) float64 { return 1 / (1 + math.Exp(-math.Log(9)*(size-30)/4)) }
	stagetest.Coverage(t, 400, 100, func(c *stagetest.Intervals, random *rand.Rand) {
		if !stagetest.FullStudy() { // the full study has the stricter floor of 90%
			c.Known = map[string]float64{"SD 0.3, split": 0.922}
		}
		count := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
		for _, sd := range []float64{0, 0.3} {
			a := schema.Defaults[selectivity.Args]()
			for haul := range 12 {
				odds := math.Exp(sd * random.NormFloat64())
				for size := 22.0; size <= 42; size += 2 {
					control := count(30 / (1 + odds))
					test := count(30 * odds / (1 + odds) * retained(size))
					a.Counts = append(a.Counts, selectivity.Count{Haul: new(fmt.Sprint(haul)), Size: size, Control: control, Test: test})
				}
			}
			r := stagetest.Run[selectivity.Result](t, selectivity.Kind, a)
			name := fmt.Sprintf("SD %g, ", sd)
			p := r.Parameters[0]
			middle := r.Curve[len(r.Curve)/2]
			c.Normal(name+"l50", p.L50, *p.L50SE, 30)
			c.Normal(name+"selection range", p.Range, *p.RangeSE, 4)
			c.Normal(name+"split", p.Split, *p.SplitSE, 0.5)
			c.Limits(name+"retention", *middle.Low, *middle.High, retained(middle.Size))
		}
	})
}

// Thirty years of biomass from a third of γ to ten times it, with errors of 15% in the root of the recruits.
func TestStockRecruitStudy(t *testing.T) {
	truth := stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 900, Gamma: 10000}
	stagetest.Coverage(t, 400, 400, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[stockrecruit.Args]()
		for year := range 30 {
			biomass := 3000 * math.Pow(33, random.Float64())
			rootRecruits := math.Sqrt(truth.Recruits(biomass)) + 4*random.NormFloat64()
			a.Years = append(a.Years, stockrecruit.Year{Year: year, Biomass: &biomass, Recruits: new(rootRecruits * rootRecruits)})
		}
		r := stagetest.Run[stockrecruit.Result](t, stockrecruit.Kind, a)
		p := r.Parameters[0]
		c.Lognormal("s", p.S, p.SSE, truth.S)
		c.Lognormal("gamma", p.Gamma, p.GammaSE, truth.Gamma)
		for name, point := range map[string]stockrecruit.Point{"curve at a tenth of the range": r.Curve[10], "curve at its end": r.Curve[100]} {
			c.Limits(name, point.Low, point.High, truth.Recruits(point.Biomass))
		}
	})
}

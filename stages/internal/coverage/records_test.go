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
	stagetest.Coverage(t, 1000, 50, func(c *stagetest.Intervals, random *rand.Rand) {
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

// Each quarter has 200 trips, of which 3 or 15 are observed. A trip's discard ratio has a CV of 1.
func TestDiscardsStudy(t *testing.T) {
	stagetest.Coverage(t, 1000, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		for _, observed := range []int{3, 15} {
			trips, landings, truth := []byte("trip,year,month,discard,kept\n"), []byte("year,quarter,trips,landings\n"), 0.0
			for quarter := range 4 {
				landed := 0.0
				for trip := range 200 {
					kept := 1000 * gamma(random, 0.5)
					discard := 0.03 * kept * gamma(random, 1)
					if landed, truth = landed+kept/1000, truth+discard/1000; trip < observed {
						trips = fmt.Appendf(trips, "t%d-%d,2013,%d,%g,%g\n", quarter, trip, 1+3*quarter, discard, kept)
					}
				}
				landings = fmt.Appendf(landings, "2013,%d,200,%g\n", quarter+1, landed)
			}
			a := schema.Defaults[discards.Args]()
			a.Trips, a.Landings = stagetest.CSV(t, string(trips)), stagetest.CSV(t, string(landings))
			r := stagetest.Run[discards.Result](t, discards.Kind, a).Totals
			c.Lognormal(fmt.Sprint(4*observed, " trips"), r.Column("discards").Number(0), r.Column("discards_se").Number(0), truth)
		}
		c.Known = map[string]float64{"12 trips": 0.85}
	})
}

// Thirty stations of ten shells.
func TestMeatWeightStudy(t *testing.T) {
	stagetest.Coverage(t, 400, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		csv := []byte("station,height,weight\n")
		for station := range 30 {
			effect := 0.15 * random.NormFloat64()
			for range 10 {
				height := 70 + 70*random.Float64()
				csv = fmt.Appendf(csv, "s%d,%g,%g\n", station, height, math.Exp(-9.33+2.66*math.Log(height)+effect)*gamma(random, 0.18))
			}
		}
		a, candidate := schema.Defaults[meatweight.Args](), schema.Defaults[meatweight.Candidate]()
		candidate.Name = "height"
		a.Shells, a.Candidates = stagetest.CSV(t, string(csv)), []meatweight.Candidate{candidate}
		for i, row := range stagetest.Run[meatweight.Result](t, meatweight.Kind, a).Coefficients {
			c.Normal(row.Term, row.Estimate, *row.SE, []float64{-9.33, 2.66}[i])
		}
	})
}

func TestGrowthFitStudy(t *testing.T) {
	truth := simulate.Curve{Linf: 144, K: 0.44, LinfSD: 13.9, KSD: 0.11}
	stagetest.Coverage(t, 200, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[growthfit.Args]()
		a.Correlated, a.Increments = false, stagetest.Rows[growthfit.Increment](t, stagetest.CSV(t, string(simulate.Increments(random, []simulate.Curve{truth}, 150))))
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
	stagetest.Coverage(t, 400, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		for _, sd := range []float64{0, 0.3} {
			a := schema.Defaults[selectivity.Args]()
			for haul := range 12 {
				odds := math.Exp(sd * random.NormFloat64())
				for size := 22.0; size <= 42; size += 2 {
					count := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
					a.Counts = append(a.Counts, selectivity.Count{Haul: new(fmt.Sprint(haul)), Size: size, Control: count(30 / (1 + odds)), Test: count(30 * odds / (1 + odds) * retained(size))})
				}
			}
			r, name := stagetest.Run[selectivity.Result](t, selectivity.Kind, a), fmt.Sprintf("SD %g, ", sd)
			p, middle := r.Parameters[0], r.Curve[len(r.Curve)/2]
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
	stagetest.Coverage(t, 400, 0, func(c *stagetest.Intervals, random *rand.Rand) {
		a := schema.Defaults[stockrecruit.Args]()
		for year := range 30 {
			b := 3000 * math.Pow(33, random.Float64())
			a.Years = append(a.Years, stockrecruit.Year{Year: year, Biomass: &b, Recruits: new(math.Pow(math.Sqrt(truth.Recruits(b))+4*random.NormFloat64(), 2))})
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

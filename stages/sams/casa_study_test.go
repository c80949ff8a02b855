package sams

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/casa"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

// This file tests CASA as NEFSC (2014, section B6) did: SAMS makes a stock, a
// dredge survey samples it, and CASA is fitted to the survey and the landings.

const (
	firstFitted, closure, lastFitted = 1984, 2000, 2013
	groundSize, towArea, towsPerArea = 3000.0, 8.0 / 6076, 100
	surveyEfficiency                 = 0.4
)

var (
	truthGrowth = growth.Model{Bins: binsFrom(20, 5, 25), Curve: &testCurve}
	truthAreas  = []string{"east", "west"}
)

// scenario is one way of making the truth and of fitting it.
type scenario struct {
	name   string
	steps  int
	closed bool // whether the west closes
	split  bool // whether each area gets its own fit

	// stated are the errors that docs/validation.md gives for 100 stocks, in the order of errorNames.
	stated [4]percentError
}

// percentError is the mean and SD among stocks of a relative error, in percent.
type percentError struct{ mean, sd float64 }

var errorNames = [4]string{"biomass", "F", "last biomass", "last F"}

var scenarios = []scenario{
	{name: "annual steps", steps: 1, stated: [4]percentError{{0.5, 1.7}, {-0.1, 1.6}, {0.3, 5.9}, {0.4, 7.2}}},
	{name: "ten steps", steps: 10, stated: [4]percentError{{-0.7, 1.5}, {-1.0, 1.7}, {-1.2, 5.6}, {-0.9, 7.8}}},
	{name: "closure, one fit", steps: 10, closed: true, stated: [4]percentError{{-5.5, 2.0}, {-4.3, 2.4}, {0.5, 5.1}, {-15.0, 7.9}}},
	{name: "closure, two fits", steps: 10, closed: true, split: true, stated: [4]percentError{{-0.1, 1.9}, {-1.3, 2.0}, {-0.3, 4.0}, {-1.1, 6.6}}},
}

// truth starts from bare ground 20 years before the data. F rises from 0.3 to 1 in 1994, and is back by 2004.
func (sc scenario) truth(seed int) Args {
	a := schema.Defaults[Args]()
	a.FirstYear, a.LastYear = firstFitted-20, lastFitted
	a.Steps = sc.steps
	a.Runs = 1
	a.Seed = seed
	b := testBiology("GB")
	b.Growth = new(must(truthGrowth.Encode()))
	b.Start = []StartSize{{Bin: truthGrowth.Bins.Bin(0)}}
	b.Selectivity = &Selectivity{20, 0.2}
	b.CullSize = 0
	b.MinimumSize = new(40.0)
	b.BiomassDate = new(0.5)
	for i := range 10 {
		x := (float64(i) + 0.5) / 10
		b.RecruitSizes = append(b.RecruitSizes, x*(1-x)/1.675)
	}
	a.Biologies = []Biology{b}
	for i, name := range truthAreas {
		a.Areas = append(a.Areas, testArea(name, "GB", groundSize, 0.5))
		for j, other := range truthAreas {
			a.Recruitment.Covariance = append(a.Recruitment.Covariance, RecruitCovariance{Area: name, OtherArea: other, LogMean: 6, Covariance: testCovariance(i, j)})
		}
		for year := a.FirstYear; year <= a.LastYear; year++ {
			f := max(0.3, 1-0.07*math.Abs(float64(year-1994)))
			if sc.closed && name == "west" && year >= closure {
				f = 0
			}
			a.Plan = append(a.Plan, Rule{Area: name, Year: &year, Rule: setF, Value: &f})
		}
	}
	return a
}

// sample is what an assessment gets to see.
type sample struct {
	survey   survey.Args
	landings map[string][]float64   // t, by area and year
	measured map[string][][]float64 // millions landed, by area, year and bin, as estimated from a sample
	truth    map[int]stock.Year
}

// observe tows at random on patchy ground (CV 1), weighs the landings with a CV
// of 5%, and measures 100 of each area's landed scallops a year.
func observe(r Result, random *rand.Rand) sample {
	s := sample{survey: schema.Defaults[survey.Args](), landings: map[string][]float64{}, measured: map[string][][]float64{}, truth: map[int]stock.Year{}}
	var years []float64
	var tows, strata []string
	counts := make([][]float64, truthGrowth.Bins.Len())
	for sizes := range slices.Chunk(r.Sizes, len(counts)) {
		area, year := sizes[0].Area, sizes[0].Year
		if year < firstFitted {
			continue
		}
		for tow := range towsPerArea {
			years = append(years, float64(year))
			tows = append(tows, fmt.Sprint(area, tow))
			strata = append(strata, area)
			patch := stats.Gamma(random, 1, 1)
			for bin, size := range sizes {
				counts[bin] = append(counts[bin], poisson(random, patch*size.Number*1e6/groundSize*towArea*surveyEfficiency))
			}
		}
		y := areaYear(r, area, year)
		measured := make([]float64, len(sizes))
		for bin, size := range sizes {
			measured[bin] = poisson(random, 100*ratio(size.Landed, y.LandedNumber)) * y.LandedNumber / 100
		}
		s.landings[area] = append(s.landings[area], y.Landings*stats.LognormalError(random, 0.05))
		s.measured[area] = append(s.measured[area], measured)
	}
	columns := []pipeline.Column{pipeline.NumberColumn("year", years, nil), pipeline.TextColumn("tow", tows, nil), pipeline.TextColumn("stratum", strata, nil)}
	for bin, edge := range truthGrowth.Bins.Edges {
		columns = append(columns, pipeline.NumberColumn(fmt.Sprint("n", edge), counts[bin], nil))
	}
	s.survey.Tows = must(pipeline.NewTable(columns...))
	s.survey.Bins = &truthGrowth.Bins
	s.survey.MinSize = 40
	s.survey.Strata = must(pipeline.NewTable(pipeline.TextColumn("stratum", truthAreas, nil), pipeline.NumberColumn("area_nm2", []float64{groundSize, groundSize}, nil)))
	s.survey.TowArea, s.survey.Efficiency = new(towArea), map[string]float64{"all": surveyEfficiency}
	for _, y := range r.Years {
		s.truth[yearOf(y)] = y.Year
	}
	return s
}

func poisson(random *rand.Rand, mean float64) float64 {
	if mean == 0 {
		return 0
	}
	return distuv.Poisson{Lambda: mean, Src: random}.Rand()
}

// assess fits CASA to some areas together. It knows M, growth and the weights,
// and estimates selectivity, recruit sizes and the survey's catchability.
func (s sample) assess(t *testing.T, areas ...string) ([]casa.Year, error) {
	if len(areas) == 1 {
		s.survey.Within = map[string]string{"stratum": areas[0]}
	}
	expanded := stagetest.Run[survey.Result](t, survey.Kind, s.survey)
	dredge := schema.Defaults[casa.Survey]()
	dredge.Name, dredge.SampleSize = "dredge", new(200.0)
	dredge.QPrior = new(schema.Defaults[casa.QPrior]())
	dredge.QPrior.CV = 0.15
	for _, row := range expanded.Index {
		dredge.Index = append(dredge.Index, casa.SurveyRow{Index: row.Index, LikelihoodWeight: 1})
	}
	for _, row := range expanded.Sizes {
		dredge.Sizes = append(dredge.Sizes, row.Size)
	}

	a := schema.Defaults[casa.Args]()
	a.FirstYear, a.LastYear, a.Bins, a.Weight = firstFitted, lastFitted, truthGrowth.Bins, testWeight
	a.NaturalMortality, a.PlusGroupMortality, a.Surveys = 0.16, 1.5, []casa.Survey{dredge}
	a.Growth = []casa.GrowthPeriod{{From: firstFitted, Model: must(truthGrowth.Encode()), LikelihoodWeight: 1}}
	a.Recruitment.Bins, a.Recruitment.Estimate = 10, casa.Phases{"alpha": 2, "beta": 2}
	a.Recruitment.Penalties = []casa.Penalty{{Kind: "independent", SD: new(1.0), LikelihoodWeight: 1}}
	f := &a.Fishery
	f.Incidental = 0.2
	f.DredgeEfficiency = 0.5
	f.SampleSize = new(100.0)
	f.Selectivity = []casa.SelectivityPeriod{{From: firstFitted, Selectivity: casa.Selectivity{
		Form: "logistic", L50: new(90.0), Slope: new(0.15), Estimate: casa.Phases{"l50": 2, "slope": 2},
	}}}
	for i := range lastFitted - firstFitted + 1 {
		landed := casa.Landing{Year: firstFitted + i, LikelihoodWeight: 1}
		for _, area := range areas {
			landed.Landings += s.landings[area][i]
		}
		f.Landings = append(f.Landings, landed)
		for bin := 0; bin < a.Bins.Len() && landed.Landings > 0; bin++ {
			size := stock.Size{Year: landed.Year, Bin: a.Bins.Bin(bin)}
			for _, area := range areas {
				size.Number += s.measured[area][i][bin]
			}
			f.Sizes = append(f.Sizes, size)
		}
	}
	r, _, err := stagetest.Try[casa.Result](t, casa.Kind, a)
	return r.Years, err
}

// errorsOf gives the relative errors of the whole stock's biomass and F, by year.
func (sc scenario) errorsOf(t *testing.T, seed int) (biomass, f []float64, err error) {
	s := observe(project(t, sc.truth(seed)), pipeline.Stream(-1, seed))
	units := [][]string{truthAreas}
	if sc.split {
		units = [][]string{truthAreas[:1], truthAreas[1:]}
	}
	whole := make([]casa.Year, lastFitted-firstFitted+1)
	for _, areas := range units {
		years, err := s.assess(t, areas...)
		if err != nil {
			return nil, nil, err
		}
		for i, y := range years {
			whole[i].Biomass += y.Biomass
			whole[i].CatchNumbers += y.CatchNumbers
			whole[i].Fishable += y.Fishable
		}
	}
	for i, y := range whole {
		truth := s.truth[firstFitted+i]
		biomass = append(biomass, y.Biomass/truth.Biomass-1)
		f = append(f, y.CatchNumbers/y.Fishable/truth.F-1)
	}
	return biomass, f, nil
}

// Every fit must converge, and each mean error must be the one that the manual
// states. The limit is 3.3 standard errors of the mean, which sound code exceeds
// in 0.1% of comparisons. With annual steps SAMS meets all of CASA's assumptions,
// so only sampling error is left.
func TestStudyOfCASA(t *testing.T) {
	stocks := stagetest.StudySize(100, 4)
	for _, sc := range scenarios {
		t.Run(sc.name, func(t *testing.T) {
			var percent [4][]float64 // by errorNames, then by stock
			for seed := 1; seed <= stocks; seed++ {
				biomass, f, err := sc.errorsOf(t, seed)
				if err != nil {
					t.Fatalf("stock %d: %v", seed, err)
				}
				last := len(biomass) - 1
				for i, x := range []float64{stat.Mean(biomass, nil), stat.Mean(f, nil), biomass[last], f[last]} {
					percent[i] = append(percent[i], 100*x)
				}
			}
			for i, name := range errorNames {
				mean, sd := stat.MeanStdDev(percent[i], nil)
				t.Logf("%s %+.1f%% (SD %.1f)", name, mean, sd)
				stated := sc.stated[i]
				limit := 3.3 * stated.sd / math.Sqrt(float64(stocks))
				if !(math.Abs(mean-stated.mean) <= limit) {
					t.Errorf("the mean error of %s is %+.1f%%, want %+.1f%% ± %.1f", name, mean, stated.mean, limit)
				}
			}
		})
	}
}

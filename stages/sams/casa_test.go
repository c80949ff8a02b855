package sams

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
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

// trial is one way of making the truth and of fitting it.
type trial struct {
	name   string
	steps  int
	closed bool // the west closes
	split  bool // each area gets its own fit
}

var trials = []trial{
	{"annual steps", 1, false, false},
	{"ten steps", 10, false, false},
	{"closure, one fit", 10, true, false},
	{"closure, two fits", 10, true, true},
}

// truth starts from bare ground 20 years before the data. F rises from 0.3 to 1 in 1994, and is back by 2004.
func (tr trial) truth(seed int) Args {
	a := schema.Defaults[Args]()
	a.FirstYear, a.LastYear, a.Steps, a.Runs, a.Seed = firstFitted-20, lastFitted, tr.steps, 1, seed
	b := testBiology("GB")
	b.Growth, b.Start = new(must(truthGrowth.Encode())), []StartSize{{Bin: truthGrowth.Bins.Bin(0)}}
	b.Selectivity, b.CullSize, b.MinimumSize, b.BiomassDate = &Selectivity{20, 0.2}, 0, new(40.0), new(0.5)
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
			if tr.closed && name == "west" && year >= closure {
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
			years, tows, strata = append(years, float64(year)), append(tows, fmt.Sprint(area, tow)), append(strata, area)
			patch := stats.Gamma(random, 1, 1)
			for bin, size := range sizes {
				counts[bin] = append(counts[bin], poisson(random, patch*size.Number*1e6/groundSize*towArea*surveyEfficiency))
			}
		}
		y, measured := areaYear(r, area, year), make([]float64, len(sizes))
		for bin, size := range sizes {
			measured[bin] = poisson(random, 100*ratio(size.Landed, y.LandedNumber)) * y.LandedNumber / 100
		}
		s.landings[area], s.measured[area] = append(s.landings[area], y.Landings*stats.LognormalError(random, 0.05)), append(s.measured[area], measured)
	}
	columns := []pipeline.Column{pipeline.NumberColumn("year", years, nil), pipeline.TextColumn("tow", tows, nil), pipeline.TextColumn("stratum", strata, nil)}
	for bin, edge := range truthGrowth.Bins.Edges {
		columns = append(columns, pipeline.NumberColumn(fmt.Sprint("n", edge), counts[bin], nil))
	}
	s.survey.Tows, s.survey.Bins, s.survey.MinSize = must(pipeline.NewTable(columns...)), &truthGrowth.Bins, 40
	s.survey.Strata = must(pipeline.NewTable(pipeline.TextColumn("stratum", truthAreas, nil), pipeline.NumberColumn("area_nm2", []float64{groundSize, groundSize}, nil)))
	s.survey.TowArea, s.survey.Efficiency = new(towArea), map[string]float64{"all": surveyEfficiency}
	for _, y := range r.Years {
		s.truth[y.Year.Year] = y.Year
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
	f.Incidental, f.DredgeEfficiency, f.SampleSize = 0.2, 0.5, new(100.0)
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
func (tr trial) errorsOf(t *testing.T, seed int) (biomass, f []float64, err error) {
	s := observe(project(t, tr.truth(seed)), pipeline.Stream(-1, seed))
	units := [][]string{truthAreas}
	if tr.split {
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
		biomass, f = append(biomass, y.Biomass/truth.Biomass-1), append(f, y.CatchNumbers/y.Fishable/truth.F-1)
	}
	return biomass, f, nil
}

// With annual steps SAMS meets all of CASA's assumptions, so only sampling error
// is left. The limits are those of a single stock, not of the bias.
func TestCASARecoversASAMSStock(t *testing.T) {
	for _, tr := range trials[:2] {
		biomass, f, err := tr.errorsOf(t, 1)
		if err != nil {
			t.Fatal(err)
		}
		if b, f := stat.Mean(biomass, nil), stat.Mean(f, nil); math.Abs(b) > 0.05 || math.Abs(f) > 0.1 {
			t.Errorf("%s: mean errors are %.3f in biomass and %.3f in F", tr.name, b, f)
		}
	}
}

func TestStudyOfCASA(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") != "1" {
		t.Skip("set PECTEN_STUDY=1 to run the study")
	}
	const stocks = 100
	for _, tr := range trials {
		var errs [4][]float64
		for seed := 1; seed <= stocks; seed++ {
			biomass, f, err := tr.errorsOf(t, seed)
			if err != nil {
				t.Logf("%s, stock %d: %v", tr.name, seed, err)
				continue
			}
			for i, x := range []float64{stat.Mean(biomass, nil), stat.Mean(f, nil), biomass[len(biomass)-1], f[len(f)-1]} {
				errs[i] = append(errs[i], 100*x)
			}
		}
		line := fmt.Sprintf("%s: %d of %d fitted", tr.name, len(errs[0]), stocks)
		for i, name := range []string{"biomass", "F", "last biomass", "last F"} {
			mean, sd := stat.MeanStdDev(errs[i], nil)
			line += fmt.Sprintf("; %s %+.1f%% (SD %.1f)", name, mean, sd)
		}
		t.Log(line)
	}
}

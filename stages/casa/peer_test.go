package casa

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/stock"
)

// peerUnit is one of the five fits of a reduced CASA written in TMB, with what it gave for 2013.
type peerUnit struct {
	name              string
	tows              bool    // whether the dredge survey is expanded from tows, with sizes, or taken as published
	sampleSize        float64 // of those sizes
	top               float64 // the plus group's edge, in mm
	m, incidental, q0 float64
	weight            stock.Weight
	growth, l50       map[int]float64 // from a year on: the row of growth.csv, and the 50% size

	// The peer's results.
	parameters                 int
	biomass, biomassSE, f, fSE float64
	dredgeQ                    float64
}

var (
	maGrowth = map[int]float64{1979: 1, 1986: 2, 1998: 1, 2009: 0}
	maL50    = map[int]float64{1979: 75, 1998: 88, 2002: 95, 2005: 103}
	gbL50    = map[int]float64{1979: 75, 1999: 90, 2005: 100}
	maWeight = stock.Weight{Intercept: -9.33, Slope: 2.66}

	peerUnits = []peerUnit{
		{
			name: "MA", top: 135, m: 0.2, incidental: 0.1, q0: 0.6,
			weight: maWeight, growth: maGrowth, l50: maL50,
			parameters: 70, biomass: 60183, biomassSE: 3109.9, f: 0.26978, fSE: 0.037231, dredgeQ: 1.55,
		},
		{
			name: "GB", top: 140, m: 0.16, incidental: 0.2, q0: 0.5,
			weight: stock.Weight{Intercept: -8.79, Slope: 2.55}, growth: map[int]float64{1979: 3, 1986: 4, 1999: 3}, l50: gbL50,
			parameters: 70, biomass: 77951, biomassSE: 4764.7, f: 0.23022, fSE: 0.026064, dredgeQ: 1.32,
		},
		{
			name: "MA", tows: true, sampleSize: 200, top: 135, m: 0.2, incidental: 0.1, q0: 0.6,
			weight: maWeight, growth: maGrowth, l50: maL50,
			parameters: 72, biomass: 54009, biomassSE: 3053.9, f: 0.31619, fSE: 0.038016, dredgeQ: 1.59,
		},
		{
			name: "GB-open", tows: true, sampleSize: 60, top: 135, m: 0.16, incidental: 0.2, q0: 0.5,
			weight: stock.Weight{Intercept: -9.37, Slope: 2.65}, growth: map[int]float64{1979: 6, 1986: 4, 1999: 6}, l50: gbL50,
			parameters: 72, biomass: 27076, biomassSE: 2548.1, f: 0.53496, fSE: 0.072849, dredgeQ: 1.32,
		},
		{
			name: "GB-closed", tows: true, sampleSize: 60, top: 145, m: 0.16, incidental: 0.2, q0: 0.5,
			weight: stock.Weight{Intercept: -8.26, Slope: 2.45}, growth: map[int]float64{1979: 6, 1987: 4, 1996: 5}, l50: map[int]float64{1979: 75, 1999: 112},
			parameters: 67, biomass: 52980, biomassSE: 3987.3, f: 0.058064, fSE: 0.0060173, dredgeQ: 1.47,
		},
	}
)

func (u peerUnit) String() string {
	if u.tows {
		return u.name + "_tows"
	}
	return u.name + "_published"
}

// record is a row of any of the tables that the peer reads.
type record map[string]string

func (r record) number(column string) (x float64) {
	fmt.Sscan(r[column], &x) //nolint:errcheck // an absent cell is zero
	return x
}

// records reads the rows of a file whose column has one of the values, or all rows if column is empty.
func records(tb testing.TB, path, column string, values ...string) []record {
	table := stagetest.File(tb, path)
	var rows []record
	for i := range table.Len() {
		if column == "" || slices.Contains(values, table.Column(column).Text(i)) {
			row := record{}
			for _, c := range table.Columns() {
				row[c.Name] = c.Text(i)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func publishedTable(name string) string {
	return stagetest.Path("examples/scallop-2014/data/" + name + ".csv")
}

// args are the peer's model and data.
func (u peerUnit) args(tb testing.TB) Args {
	a := schema.Defaults[Args]()
	a.FirstYear = 1979
	a.LastYear = 2013
	a.Bins = binsTo(u.top, 5)
	a.PlusGroupHeight = new(u.top + 6)
	a.Weight, a.NaturalMortality, a.PlusGroupMortality = u.weight, u.m, 1.5
	for i := range a.Bins.Len() {
		height := a.Bins.Middle(i)
		if i == a.Bins.Len()-1 {
			height = *a.PlusGroupHeight
		}
		a.InitialSizes = append(a.InitialSizes, InitialSize{Bin: a.Bins.Bin(i), Number: math.Exp(-0.012 * height)})
	}
	a.Recruitment.Bins, a.Recruitment.Penalties = 10, []Penalty{{"independent", new(1.0), 1}}
	curves := records(tb, publishedTable("growth"), "")
	for from, row := range u.growth {
		c := curves[int(row)]
		a.Growth = append(a.Growth, growthFrom(tb, from, a.Bins, growth.Curve{Linf: c.number("linf_mm"), K: c.number("k"), LinfSD: c.number("linf_sd"), KSD: c.number("k_sd")}))
	}
	a.Fishery.Incidental, a.Fishery.DredgeEfficiency = u.incidental, u.q0
	for from, l50 := range u.l50 {
		a.Fishery.Selectivity = append(a.Fishery.Selectivity, SelectivityPeriod{from, logistic(l50, 0.2)})
	}

	survey := func(name, file, column, cvColumn string, extraCV, priorCV float64) Survey {
		s := newSurvey(name)
		s.ExtraCV, s.QPrior = extraCV, &QPrior{Mean: 1, CV: priorCV, Maximum: 2, LikelihoodWeight: 1}
		for _, r := range records(tb, publishedTable(file), "region", u.name) {
			s.Index = append(s.Index, SurveyRow{LikelihoodWeight: 1, Index: stock.Index{
				Year: int(r.number("year")), Abundance: new(r.number(column)), AbundanceCV: new(r.number(cvColumn)),
				Biomass: new(r.number("biomass_mt")), BiomassCV: new(r.number("kg_cv")),
			}})
		}
		return s
	}
	dredge, habcam := survey("dredge", "dredge_survey", "abundance_millions", "n_cv", 0.1, 0.15), survey("habcam", "habcam_survey", "krig_millions", "krig_n_cv", 0, 0.1)
	habcam.MinimumCV = 0.15
	var landings []record
	if u.tows {
		u.expandTows(tb, &dredge)
		a.Recruitment.Estimate = Phases{"alpha": 1, "beta": 1}
		landings = records(tb, stagetest.Shared(tb, "field/nefsc-dredge/landings.csv"), "unit", u.name)
	} else {
		dredge.Measure = "both"
		landings = records(tb, publishedTable("landings"), "region", u.name, map[string]string{"GB": "SNE"}[u.name])
	}
	a.Surveys = []Survey{dredge, habcam}
	if video := survey("video", "drop_camera_survey", "abundance_millions", "cv", 0.1, 0.15); video.Index != nil {
		a.Surveys = append(a.Surveys, video)
	}
	for year := a.FirstYear; year <= a.LastYear; year++ {
		landed := Landing{Year: year, LikelihoodWeight: 1}
		for _, r := range landings {
			if int(r.number("year")) == year {
				landed.Landings += r.number("landings_mt")
			}
		}
		a.Fishery.Landings = append(a.Fishery.Landings, landed)
	}
	return a
}

// expandTows makes the peer's dredge survey: the sum over sampled strata, in the years that cover 80% of the area.
func (u peerUnit) expandTows(tb testing.TB, s *Survey) {
	strata := records(tb, stagetest.Shared(tb, "field/nefsc-dredge/strata.csv"), "unit", u.name)
	var names []string
	for _, stratum := range strata {
		names = append(names, stratum["stratum"])
	}
	tows := map[[2]string][]record{}
	for _, tow := range records(tb, stagetest.Shared(tb, "field/nefsc-dredge/tows.csv"), "stratum", names...) {
		key := [2]string{tow["year"], tow["stratum"]}
		tows[key] = append(tows[key], tow)
	}
	bins, allowance := binsTo(180, 5), ifElse(u.name == "MA", 1.1, 1.04)
	s.Index, s.SampleSize = nil, &u.sampleSize
	for year := 1979; year <= 2013; year++ {
		var variance, area, covered float64
		numbers := make([]float64, bins.Len())
		for _, stratum := range strata {
			area += stratum.number("area_nm2")
			sampled := tows[[2]string{fmt.Sprint(year), stratum["stratum"]}]
			if sampled == nil {
				continue
			}
			covered += stratum.number("area_nm2")
			raise := stratum.number("area_nm2") / (8 / 6076.115) / map[string]float64{"sand": 0.41, "mixed": 0.34, "gravel": 0.27}[stratum["bottom"]] / 1e6
			totals, n := make([]float64, len(sampled)), float64(len(sampled))
			for i, tow := range sampled {
				for bin := 4; bin < bins.Len(); bin++ {
					caught := raise * tow.number(fmt.Sprint("n", bins.Edges[bin]))
					totals[i] += caught
					numbers[bin] += caught / n
				}
			}
			if n == 1 {
				variance += totals[0] * totals[0]
			} else {
				variance += stat.Variance(totals, nil) / n
			}
		}
		if total := floats.Sum(numbers); covered > 0.8*area {
			s.Index = append(s.Index, SurveyRow{LikelihoodWeight: 1, Index: stock.Index{Year: year, Abundance: new(total * allowance), AbundanceCV: new(math.Sqrt(variance) / total)}})
			for bin := 4; bin < bins.Len(); bin++ {
				s.Sizes = append(s.Sizes, stock.Size{Year: year, Bin: bins.Bin(bin), Number: numbers[bin]})
			}
		}
	}
}

// The peer prints q to two decimals, integrates growth more coarsely and does not
// scale selectivity to a maximum of 1, which moves F by up to 0.05%. It estimates
// mean recruitment, which is solved for here, so it has one parameter more.
func TestAgreesWithTMB(t *testing.T) {
	for _, u := range peerUnits {
		t.Run(u.String(), func(t *testing.T) {
			r := stagetest.Run[Result](t, Kind, u.args(t))
			last := r.Years[len(r.Years)-1]
			t.Logf("biomass %.0f (SE %.0f), F %.3f, q %.3f; %+v", last.Biomass, *last.BiomassSE, last.F, r.Catchability[0].Q, r.Convergence[0])
			near(t, "biomass", last.Biomass, u.biomass, 1e-4*u.biomass)
			near(t, "its SE", *last.BiomassSE, u.biomassSE, 1e-3*u.biomassSE)
			near(t, "F", last.F, u.f, 1e-3*u.f)
			near(t, "its SE", *last.FSE, u.fSE, 1e-3*u.fSE)
			near(t, "dredge q", r.Catchability[0].Q, u.dredgeQ, 0.006)
			near(t, "parameters", float64(r.Convergence[0].Parameters), float64(u.parameters), 0)
		})
	}
}

// BenchmarkFit runs the whole stage on one core: layout, growth matrices, fit, standard errors and tables.
func BenchmarkFit(b *testing.B) {
	for _, u := range peerUnits {
		b.Run(u.String(), func(b *testing.B) {
			a, env := u.args(b), stagetest.Env(b, 1)
			for b.Loop() {
				matrices.known = nil // a first fit integrates its own
				if _, err := run(env, a); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkGradient(b *testing.B) {
	for _, u := range peerUnits {
		b.Run(u.String(), func(b *testing.B) {
			m := build(b, u.args(b))
			e, x := m.newEvaluator(), m.starts()
			grad := make([]float64, len(x))
			b.ReportAllocs()
			for b.Loop() {
				e.Objective(x, grad)
			}
		})
	}
}

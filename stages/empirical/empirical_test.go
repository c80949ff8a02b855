package empirical_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/empirical"
	"github.com/pecten-engine/pecten/stages/stock"
)

func rows[T any](t *testing.T, text string) []T { return stagetest.Rows[T](t, stagetest.CSV(t, text)) }

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g within %g", name, got, want, tolerance)
	}
}

func run(t *testing.T, a empirical.Args) empirical.Result {
	t.Helper()
	return stagetest.Run[empirical.Result](t, empirical.Kind, a)
}

// The regional rows of NEFSC (2014), appendix B5, table 3 must give its table 4,
// to the rounding of the printed terms and of the printed result.
func TestWholeStockFromPublishedRegions(t *testing.T) {
	published := stagetest.Rows[struct {
		Year      int     `col:"year"`
		Region    string  `col:"region"`
		Abundance float64 `col:"abundance_millions"`
		CV        float64 `col:"abundance_cv"`
		Landed    float64 `col:"landings_millions"`
		F         float64 `col:"f"`
		FCV       float64 `col:"f_cv"`
	}](t, stagetest.File(t, stagetest.Path("examples/scallop-2014/data/empirical.csv")))
	a := schema.Defaults[empirical.Args]()
	for _, name := range []string{"GB", "MA"} {
		r := empirical.Region{Name: name, Surveys: make([]empirical.Survey, 1)}
		for _, p := range published {
			if p.Region == name {
				r.Surveys[0].Index = append(r.Surveys[0].Index, stock.Index{Year: p.Year, Abundance: &p.Abundance, AbundanceCV: &p.CV})
				r.Landings = append(r.Landings, empirical.Landing{Year: p.Year, Number: &p.Landed})
			}
		}
		a.Regions = append(a.Regions, r)
	}
	years := run(t, a).Years
	if len(years) != len(published) || len(years) != 3*11 {
		t.Fatalf("got %d rows for %d published ones, want 11 years of two regions and the total", len(years), len(published))
	}
	for i, p := range published {
		y, name := years[i], fmt.Sprint(p.Region, p.Year)
		near(t, name+" abundance", y.Abundance, p.Abundance, 1)
		near(t, name+" CV", *y.AbundanceCV, p.CV, 0.01)
		near(t, name+" landed", *y.Landed, p.Landed, 1)
		near(t, name+" F", *y.F, p.F, 0.005+1e-12) // one is exactly 0.125
		near(t, name+" CV of F", *y.FCV, p.FCV, 0.01)
	}
}

func twoSurveys(t *testing.T) empirical.Args {
	a := schema.Defaults[empirical.Args]()
	a.MinSurveys, a.Bins = 2, &stock.Bins{Edges: []float64{40, 100}, Plus: true}
	a.Regions = []empirical.Region{{
		Name: "MA",
		Surveys: []empirical.Survey{
			{
				Name: "camera", Index: rows[stock.Index](t, "year,abundance,abundance_cv\n2003,300,0.1"),
				Sizes: rows[empirical.SurveySize](t, "year,lower,upper,number\n2003,20,40,9\n2003,40,100,2\n2003,100,,1"),
			},
			{
				Name: "dredge", Index: rows[stock.Index](t, "year,abundance,abundance_cv\n2002,1,1\n2003,100,0.3"), ExtraCV: 0.4,
				Sizes: rows[empirical.SurveySize](t, "year,lower,upper,number,cv\n2003,40,100,40,0.2\n2003,100,120,30,0.2\n2003,120,,30,0.4"),
			},
		},
		Landings:    rows[empirical.Landing](t, "year,landings,anomaly\n2003,550,0.1"),
		LandedSizes: rows[stock.Size](t, "year,lower,upper,number\n2003,80,100,1\n2003,100,120,3"),
		Weight:      &stock.Weight{Intercept: math.Log(20.0 / 105), Slope: 1},
	}}
	return a
}

// By hand: the mean size landed is 105 mm, which weighs 20 g, or 22 g with the anomaly.
func TestAverageOfSurveysAndCatchAtSize(t *testing.T) {
	r := run(t, twoSurveys(t))
	if len(r.Years) != 2 || len(r.Sizes) != 4 {
		t.Fatalf("want one year of a region and of the total, got %+v", r.Years)
	}
	y, large := r.Years[0], r.Sizes[1]
	near(t, "abundance", y.Abundance, 200, 1e-9)
	near(t, "SE", y.AbundanceSE, math.Hypot(30, 50)/2, 1e-9)
	near(t, "F", *y.F, 25.0/200, 1e-12)
	near(t, "number of large", large.Number, (100+60)/2, 1e-9)
	near(t, "its CV", *large.CV, math.Hypot(100*0.3, 60*0.5)/160, 1e-12)
	near(t, "its F", *large.F, 0.75*25/80, 1e-12)
}

func TestWithoutLandingsThereIsNoF(t *testing.T) {
	a := twoSurveys(t)
	a.Regions[0].Landings = nil
	if r := run(t, a); r.Years[1].Landed != nil || r.Years[1].F != nil || r.Sizes[0].F != nil || r.Years[1].Abundance != 200 {
		t.Errorf("got %+v", r.Years)
	}
}

// The truth is F = 0.4 with a logistic selectivity, and catches with 5% noise.
func simulatedFishery() (a empirical.Args, fishable float64) {
	a, noise := schema.Defaults[empirical.Args](), pipeline.Stream(1, 0)
	a.Bins = &stock.Bins{}
	for edge := 40.0; edge <= 145; edge += 5 {
		a.Bins.Edges = append(a.Bins.Edges, edge)
	}
	r, s := empirical.Region{Name: "MA"}, empirical.Survey{}
	var abundance, landed float64
	for k := range a.Bins.Len() {
		h := a.Bins.Middle(k)
		n, selectivity := 1000*math.Exp(-h/60), 1/(1+math.Exp(-0.2*(h-95)))
		c := 0.4 * selectivity * n * math.Exp(0.05*noise.NormFloat64())
		s.Sizes = append(s.Sizes, empirical.SurveySize{Size: stock.Size{Year: 1, Bin: a.Bins.Bin(k), Number: n}})
		r.LandedSizes = append(r.LandedSizes, stock.Size{Year: 1, Bin: a.Bins.Bin(k), Number: c})
		abundance, fishable, landed = abundance+n, fishable+selectivity*n, landed+c
	}
	s.Index = []stock.Index{{Year: 1, Abundance: &abundance, AbundanceCV: new(0.1)}}
	r.Surveys, r.Landings = []empirical.Survey{s}, []empirical.Landing{{Year: 1, Number: &landed}}
	a.Regions = []empirical.Region{r}
	return a, fishable
}

func TestFullyRecruitedF(t *testing.T) {
	a, fishable := simulatedFishery()
	r, remarks, err := stagetest.Try[empirical.Result](t, empirical.Kind, a)
	if err != nil || len(remarks.Warnings) > 0 {
		t.Fatalf("got %q, %v", remarks.Warnings, err)
	}
	near(t, "fully recruited F", *r.Years[0].FullF, 0.4, 0.03)
	near(t, "fishable abundance", *r.Years[0].Fishable/fishable, 1, 0.08)
}

func TestPeakInRareSizesIsWarnedOf(t *testing.T) {
	a, _ := simulatedFishery()
	sizes := a.Regions[0].Surveys[0].Sizes
	sizes[len(sizes)-1].Number /= 30
	stagetest.Warns[empirical.Result](t, empirical.Kind, a, "empirical.peak-in-rare-sizes[MA 1]", "sizes that the surveys hardly saw")
}

// At equilibrium the share of animals above size L is ((L∞ − L)/(L∞ − Lc))^(Z/K).
func TestBevertonHoltRecoversEquilibrium(t *testing.T) {
	const linf, k, z = 140, 0.5, 0.9
	b := &empirical.BevertonHolt{Linf: linf, K: k, FullSize: 90, NaturalMortality: 0.2}
	above := func(size float64) float64 { return math.Pow((linf-size)/(linf-90), z/k) }
	for size := 60.0; size < linf; size++ {
		b.Sizes = append(b.Sizes, stock.Size{Year: 1, Bin: stock.Bin{Lower: size, Upper: new(size + 1)}, Number: above(size) - above(size+1)})
	}
	b.Sizes = append(b.Sizes, stock.Size{Year: 2, Bin: stock.Bin{Lower: 135}, Number: 1})
	b.PlusSize = new(145.0)
	a := twoSurveys(t)
	a.Regions[0].BevertonHolt = b
	got := run(t, a).BevertonHolt
	near(t, "F", *got[0].F, z-0.2, 0.001)
	if got[1].Z != nil || *got[1].MeanSize != 145 {
		t.Errorf("a mean size above linf gives %+v", got[1])
	}
}

func TestWarnings(t *testing.T) {
	for want, spoil := range map[[2]string]func(*empirical.Region){
		{"empirical.sizes-start-elsewhere[MA camera]", `"camera" start at 20 mm, and the bins at 40 mm`}:  func(*empirical.Region) {},
		{"empirical.sizes-start-elsewhere[MA dredge]", `"dredge" start at 100 mm, and the bins at 40 mm`}: func(r *empirical.Region) { r.Surveys[1].Sizes = r.Surveys[1].Sizes[1:] },
		{"argument.unused[MA video]", `"video" has no rows`}:                                              func(r *empirical.Region) { r.Surveys = append(r.Surveys, empirical.Survey{Name: "video"}) },
	} {
		a := twoSurveys(t)
		spoil(&a.Regions[0])
		stagetest.Warns[empirical.Result](t, empirical.Kind, a, want[:]...)
	}
}

func TestErrors(t *testing.T) {
	for want, spoil := range map[[2]string]func(*empirical.Region){
		{"table.missing-row", "The surveys have 2003, but the landings do not"}:         func(r *empirical.Region) { r.Landings[0].Year = 2002 },
		{"table.bad-value", "The number landed in 2003 is not known (test.csv line 2)"}: func(r *empirical.Region) { r.Weight = nil },
		{"table.repeated-row", "2003 is at test.csv line 2 and at"}:                     func(r *empirical.Region) { r.Surveys[1].Index[0].Year = 2003 },
		{"table.bad-value", "needs both abundance and abundance_cv"}:                    func(r *empirical.Region) { r.Surveys[0].Index[0].AbundanceCV = nil },
		{"data.too-few", "No year has 2 surveys"}:                                       func(r *empirical.Region) { r.Surveys[0].Index[0].Year = 2004 },
		{"data.wrong-bins", "is repeated, overlaps another"}:                            func(r *empirical.Region) { r.LandedSizes[1].Lower = 90 },
		{"data.wrong-bins", "lies within none of the stage's bins"}:                     func(r *empirical.Region) { r.LandedSizes[0].Lower = 30 },
		{"argument.conflict", "The landings have no depth"}:                             func(r *empirical.Region) { r.Weight.Depth = -0.4 },
		{"data.wrong-bins", "75% of the abundance of 2003 is below 40 mm"}:              func(r *empirical.Region) { r.Surveys[0].Index[0].Abundance = new(12.0) },
		{"table.no-rows", "The table of sizes has no rows"}:                             func(r *empirical.Region) { r.BevertonHolt = &empirical.BevertonHolt{Linf: 140, K: 0.5, FullSize: 90} },
		{"data.wrong-bins", "full_size is 70 mm, but the sizes start at 80 mm"}: func(r *empirical.Region) {
			r.BevertonHolt = &empirical.BevertonHolt{Sizes: r.LandedSizes, Linf: 140, K: 0.5, FullSize: 70}
		},
		{"data.wrong-bins", "cuts the bin from 80 mm"}: func(r *empirical.Region) {
			r.BevertonHolt = &empirical.BevertonHolt{Sizes: r.LandedSizes, Linf: 140, K: 0.5, FullSize: 90}
		},
	} {
		a := twoSurveys(t)
		spoil(&a.Regions[0])
		stagetest.Refuses(t, empirical.Kind, a, want[:]...)
	}
}

package sym

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium/cohorttest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

func newRegion(tb testing.TB, name string, b stock.Biology, curve stockrecruit.Curve) Region {
	tb.Helper()
	r := schema.Defaults[Region]()
	r.Name = name
	r.Biology = cohorttest.Model(tb, b)
	r.CullSize = 90
	var err error
	if r.StockRecruit, err = curve.Encode(); err != nil {
		tb.Fatal(err)
	}
	return r
}

// uncertain has two regions and every source of uncertainty.
func uncertain(tb testing.TB, draws int) Args {
	tb.Helper()
	a := schema.Defaults[Args]()
	a.Draws = draws
	a.Regions = []Region{
		newRegion(tb, "GB", cohorttest.GeorgesBank(tb), stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 1100, Gamma: 4000, SSE: 200, GammaSE: 3000, Correlation: 0.8}),
		newRegion(tb, "MA", cohorttest.MidAtlantic(tb), stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 2000, Gamma: 9000, SSE: 500, GammaSE: 6000, Correlation: 0.85}),
	}
	for i := range a.Regions {
		a.Regions[i].WeightError = &LineError{InterceptSE: 0.14, SlopeSE: 0.03, Correlation: -0.99}
		a.Regions[i].SelectivityError = &LineError{InterceptSE: 2, SlopeSE: 0.02, Correlation: 0.98}
	}
	return a
}

// certain has no uncertainty, with a Beverton-Holt curve in one region and a Ricker in the other.
func certain(t *testing.T) (Args, []stock.Biology, []stockrecruit.Curve) {
	t.Helper()
	biologies := []stock.Biology{cohorttest.GeorgesBank(t), cohorttest.MidAtlantic(t)}
	curves := []stockrecruit.Curve{{Form: stockrecruit.BevertonHolt, S: 1100, Gamma: 9000}, {Form: stockrecruit.Ricker, S: 2000, Gamma: 80000}}
	a := schema.Defaults[Args]()
	a.Draws = 3
	for i, name := range []string{"GB", "MA"} {
		r := newRegion(t, name, biologies[i], curves[i])
		r.DiscardMortalitySD, r.IncidentalCV, r.SeparationSD = 0, 0, 0
		a.Regions = append(a.Regions, r)
	}
	return a, biologies, curves
}

// The reference follows a cohort year by year, and generations until they settle.
// The tolerance is that of the single precision in which draws are stored.
func TestWithoutUncertaintyEqualsACohort(t *testing.T) {
	a, biologies, curves := certain(t)
	result := stagetest.Run[Result](t, Kind, a)
	bruteForce := func(region string, f float64) (yield, biomass float64) {
		for i, r := range a.Regions {
			if region == r.Name || region == total {
				life := cohorttest.Follow(t, biologies[i], 90, 0.2, f)
				recruits := 1000.0
				for range 5000 {
					recruits = (recruits + curves[i].Recruits(recruits*life.Biomass)) / 2 // generations overlap, which damps Ricker cycles
				}
				yield += recruits * life.Yield
				biomass += recruits * life.Biomass
			}
		}
		return yield, biomass
	}
	if len(result.Points) != 3 || len(result.Curves) != 3*51 {
		t.Fatalf("got %d points and %d rows of curves, want two regions and the total at 51 values of F", len(result.Points), len(result.Curves))
	}
	for i := 0; i < len(result.Curves); i += 4 {
		row := result.Curves[i]
		yield, biomass := bruteForce(row.Region, row.F)
		if !floats.EqualApprox([]float64{row.Yield, row.Biomass}, []float64{yield, biomass}, 2e-7) {
			t.Errorf("%s at F %g: yield %v and biomass %v, want %v and %v", row.Region, row.F, row.Yield, row.Biomass, yield, biomass)
		}
	}
	for _, p := range result.Points {
		yield, biomass := bruteForce(p.Region, p.FMSY)
		less, _ := bruteForce(p.Region, p.FMSY-0.001)
		more, _ := bruteForce(p.Region, p.FMSY+0.001)
		if max(less, more) > yield || !floats.EqualApprox([]float64{p.MSY, p.BMSY, p.FMSYLow}, []float64{yield, biomass, p.FMSY}, 2e-4) {
			t.Errorf("%+v: the cohort gives %v, %v, %v and biomass %v", p, less, yield, more, biomass)
		}
		for _, f := range []float64{p.FNearLow, p.FNearHigh} {
			if near, _ := bruteForce(p.Region, f); math.Abs(near/yield-0.98) > 0.002 {
				t.Errorf("%s: F %v gives %v of MSY", p.Region, f, near/yield)
			}
		}
	}
}

// Each draw is compared with the distribution that the paper states. The
// tolerances are over four standard errors.
func TestDrawsFollowThePaper(t *testing.T) {
	r, err := openRegion(stagetest.Env(t, 1), uncertain(t, 1).Regions[0])
	if err != nil {
		t.Fatal(err)
	}
	var weeks, discard, incidental, logWeight, logit, rootS, rootGamma []float64
	p := r.newParameters()
	for i := range 50_000 {
		curve := r.draw(&p, pipeline.Stream(1, i))
		weeks = append(weeks, 3.3/p.NaturalMortality)
		discard = append(discard, p.Gear.DiscardMortality)
		incidental = append(incidental, p.Gear.Incidental)
		logWeight = append(logWeight, math.Log(p.FisheryWeights[16]))
		logit = append(logit, math.Log(p.Selectivity[16]/(1-p.Selectivity[16])))
		rootS = append(rootS, math.Sqrt(curve.S))
		rootGamma = append(rootGamma, math.Sqrt(curve.Gamma))
	}
	sd := func(x, y, correlation float64) float64 { return math.Sqrt(x*x + y*y + 2*correlation*x*y) }
	for name, c := range map[string]struct {
		values   []float64
		mean, sd float64
	}{
		"separation time":   {weeks, 20.625, 12},
		"discard mortality": {discard, 0.2, 0.15},
		"incidental":        {incidental, 0.2, 0.15},
		"log weight":        {logWeight, math.Log(0.95) - 8.79 + 2.55*math.Log(102.5), sd(0.14, 0.03*math.Log(102.5), -0.99)},
		"logit selectivity": {logit, 0.5, sd(2, 0.02*102.5, -0.98)},
		"square root of s":  {rootS, math.Sqrt(1100), 100 / math.Sqrt(1100)},
		"square root of γ":  {rootGamma, math.Sqrt(4000), 1500 / math.Sqrt(4000)},
	} {
		if mean, sd := stat.MeanStdDev(c.values, nil); math.Abs(mean-c.mean) > 0.02*c.sd || math.Abs(sd/c.sd-1) > 0.03 {
			t.Errorf("%s: mean %v and SD %v, want %v and %v", name, mean, sd, c.mean, c.sd)
		}
	}
	if got := stat.Correlation(rootS, rootGamma, nil); math.Abs(got-0.8) > 0.01 {
		t.Errorf("the stock-recruit correlation is %v", got)
	}
	if got := floats.Max(discard); got != 1 {
		t.Errorf("the greatest discard mortality is %v", got)
	}
}

// With only M uncertain, yield falls as M rises, so the trimmed mean is the mean
// over the middle 80% of the separation time's gamma distribution.
func TestTrimmedMeanAgainstQuadrature(t *testing.T) {
	a, biologies, curves := certain(t)
	a.Draws, a.Regions = 20_001, a.Regions[:1]
	a.Regions[0].SeparationSD = 12
	row := stagetest.Run[Result](t, Kind, a).Curves[15]

	var yields []float64
	for _, p := range floats.Span(make([]float64, 40), 0.11, 0.89) {
		biologies[0].NaturalMortality = 3.3 / distuv.Gamma{Alpha: 20.625 * 20.625 / 144, Beta: 20.625 / 144}.Quantile(p)
		life := cohorttest.Follow(t, biologies[0], 90, 0.2, 0.3)
		yields = append(yields, life.Yield*max(0, curves[0].S-curves[0].Gamma/life.Biomass))
	}
	if want := stats.TrimmedMean(yields, 0); !scalar.EqualWithinRel(row.Yield, want, 0.015) {
		t.Errorf("got %v, want %v", row.Yield, want)
	}
}

func TestSameBitsOnAnyCoresOrCluster(t *testing.T) {
	a := uncertain(t, 1111)
	want := stagetest.Run[Result](t, Kind, a)
	split := func(_, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
		first, err1 := compute(0, 2)
		rest, err2 := compute(2, n)
		return [][]byte{first, rest}, errors.Join(err1, err2)
	}
	for _, env := range []*pipeline.Env{stagetest.Env(t, 3), pipeline.NewEnv(t.Context(), pipeline.Host{Split: split})} {
		if got, err := run(env, a); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("the results differ: %v", err)
		}
	}
}

func TestInterruptStopsAfterOneBatch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	batches := 0
	interrupt := func(int, int) {
		batches++
		cancel()
	}
	_, err := run(pipeline.NewEnv(ctx, pipeline.Host{Progress: interrupt}), uncertain(t, 1_000_000))
	if !errors.Is(err, context.Canceled) || batches != 1 {
		t.Errorf("got %v after %d batches", err, batches)
	}
}

func TestPeakAtTheEdgeIsFlagged(t *testing.T) {
	a, _, _ := certain(t)
	a.MaxF = 0.1
	result, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	if p := result.Points[2]; !p.AtEdge || p.FMSY != 0.1 || p.FNearHigh != 0.1 || p.DrawsAtEdge != 1 {
		t.Errorf("got %+v", p)
	}
	stagetest.WantWarning(t, remarks, "reference-point.at-edge[total]", "the whole stock still rises")
	if len(remarks.Flags) != 1 || !strings.Contains(remarks.Flags[0], "only a lower limit") {
		t.Errorf("got the flags %q", remarks.Flags)
	}
}

func TestExtremeDrawsStayFinite(t *testing.T) {
	a := uncertain(t, 2000)
	a.Regions[0].SeparationSD, a.Regions[0].SelectivityError = 200, &LineError{20, 5, 0}
	result, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	if result.Points[0].DrawsCollapsed < 0.5 {
		t.Errorf("got %+v", result.Points[0])
	}
	stagetest.WantWarning(t, remarks, "sym.wide-draws[", "very high M")
	stagetest.WantWarning(t, remarks, "sym.wide-draws[", "selectivity falls with size")
}

func TestRemarks(t *testing.T) {
	uncorrelated := cohorttest.GeorgesBank(t)
	uncorrelated.Weight.InterceptSE, uncorrelated.Weight.SlopeSE = 0.1, 0.02
	for want, change := range map[string]func(*Region){
		"slope have a correlation of 0,":      func(r *Region) { r.Biology, r.WeightError = cohorttest.Model(t, uncorrelated), nil },
		"α and β have a correlation of -0.98": func(r *Region) { r.SelectivityError.Correlation = -0.98 },
		"no size is below cull_size (9 mm)":   func(r *Region) { r.CullSize = 9 },
	} {
		a := uncertain(t, 10)
		change(&a.Regions[0])
		_, remarks, err := stagetest.Try[Result](t, Kind, a)
		if said := strings.Join(append(remarks.Warnings, remarks.Notes...), " "); err != nil || strings.Count(said, want) != 1 {
			t.Errorf("got %v and %q, want %q", err, said, want)
		}
	}
}

func TestMessages(t *testing.T) {
	barren := stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 1, Gamma: 1e6}
	domed := cohorttest.GeorgesBank(t)
	domed.Logistic = nil
	for want, change := range map[string]func(*Args){
		"argument.missing: Add a region block":                          func(a *Args) { a.Regions = nil },
		"argument.repeated-name: Give the region another name":          func(a *Args) { a.Regions[0].Name = "Total" },
		"argument.conflict: whole number of steps of 0.03":              func(a *Args) { a.FStep = 0.03 },
		"limit.too-large: would need 132 GiB":                           func(a *Args) { a.Draws = 100_000_000 },
		"but a stock_recruit model is needed":                           func(a *Args) { a.Regions[0].StockRecruit = a.Regions[0].Biology },
		"reference-point.nothing-landed: above the cull size of 900 mm": func(a *Args) { a.Regions[0].CullSize = 900 },
		"argument.conflict: Remove selectivity_error":                   func(a *Args) { a.Regions[0].Biology = cohorttest.Model(t, domed) },
		"sym.no-yield: In 100% of the draws":                            func(a *Args) { a.Regions = []Region{newRegion(t, "MA", cohorttest.MidAtlantic(t), barren)} },
	} {
		a := uncertain(t, 10)
		change(&a)
		stagetest.Refuses(t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}

// BenchmarkSYM runs the whole stage on one core: 100,000 draws for two regions,
// on 24 and 25 bins and 51 values of F. The case "peer" draws what the R peer
// does; "full" varies weights and selectivity too.
func BenchmarkSYM(b *testing.B) {
	for _, name := range []string{"peer", "full"} {
		a := uncertain(b, 100_000)
		for i := range a.Regions {
			if name == "peer" {
				a.Regions[i].WeightError, a.Regions[i].SelectivityError = nil, nil
			}
		}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := run(stagetest.Env(b, 1), a); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*a.Draws*len(a.Regions)*a.grid().Len()), "ns/draw-F")
		})
	}
}

package sams

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

// The recruits of 20,000 simulated years, fed back as a history, must give the
// moments they were drawn from. The standard errors are about 0.006.
func TestRecruitsRecoverTheirMoments(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0))
	a.Steps = 1
	sim := testSimulator(t, a)
	var history []Recruits
	for run := range 4000 {
		record := func(year int) {
			for i, area := range a.Areas {
				history = append(history, Recruits{Year: 5*run + year, Area: area.Name, Number: sim.outcomes[i][recruits]})
			}
		}
		if err := sim.simulate(t.Context(), run, record); err != nil {
			t.Fatal(err)
		}
	}
	a.Runs, a.Recruitment = 1, Recruitment{History: history}
	rows := project(t, a).Recruitment
	if len(rows) != 4*4 {
		t.Fatalf("got %d cells of the covariance matrix, want 16", len(rows))
	}
	for cell, row := range rows {
		i, j := cell/4, cell%4
		if math.Abs(row.LogMean-5-0.2*float64(i)) > 0.02 || math.Abs(row.Covariance-testCovariance(i, j)) > 0.02 {
			t.Errorf("%s with %s: mean %g and covariance %g, want %g and %g", row.Area, row.OtherArea, row.LogMean, row.Covariance, 5+0.2*float64(i), testCovariance(i, j))
		}
	}
}

// By hand: the logs of A are 0, 1, 2 and those of B are 0, 2, 1.
func TestHistoryByRegion(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0))
	a.Runs, a.Recruitment = 1, Recruitment{IndependentRegions: true}
	for i, logs := range [][]float64{{0, 1, 2}, {0, 2, 1}, {1, 2, 3, 6}, {1, 1, 2, 0}} {
		for year, x := range logs {
			a.Recruitment.History = append(a.Recruitment.History, Recruits{Year: year, Area: a.Areas[i].Name, Number: math.Exp(x)})
		}
	}
	rows := project(t, a).Recruitment
	near(t, "mean of A", rows[0].LogMean, 1, 1e-12)
	for j, want := range []float64{1, 0.5, 0, 0} {
		near(t, "covariance with A", rows[j].Covariance, want, 1e-12)
	}
}

func TestRecruitsAreScaledAndKnown(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0.3))
	a.Runs, a.Recruitment.Random = 1, false
	a.Biologies[0].MeanRecruits = new(900.0)
	a.Areas[1].RecruitScale = 2
	a.Areas[2].RecruitScale = 3
	a.Recruitment.Known = []Recruits{{Year: 2002, Area: "C", Number: 7}}
	r := project(t, a)
	near(t, "GB", *r.Regions[0].Recruits, 900, 1e-12)
	near(t, "B over A", *areaYear(r, "B", 2001).Recruits / *areaYear(r, "A", 2001).Recruits, 2*math.Exp(0.2), 1e-12)
	near(t, "C's lognormal mean", *areaYear(r, "C", 2001).Recruits, 3*math.Exp(5.4+0.3), 1e-12)
	near(t, "C's known year class", *areaYear(r, "C", 2002).Recruits, 21, 1e-12)
}

// M = 3.3/S for gamma S, so its quantiles are the gamma's, reversed.
func TestNaturalMortalityFollowsSeparationTime(t *testing.T) {
	const cv = 12 / 20.625
	a := oneArea(1, 0)
	a.Biologies[0].SeparationSD = 12
	sim := testSimulator(t, a)
	draws := make([]float64, 20000)
	for run := range draws {
		sim.drawMortality(pipeline.Stream(1, run))
		draws[run] = sim.beds[0].m
	}
	slices.Sort(draws)
	for _, p := range []float64{0.1, 0.5, 0.9} {
		near(t, "quantile of M", stat.Quantile(p, stat.Empirical, draws, nil), 3.3/distuv.Gamma{Alpha: 1 / (cv * cv), Beta: 20.625 / 144}.Quantile(1-p), 0.03)
	}
}

// With a lognormal start, percentiles and the chance of a threshold have closed forms.
func TestSpreadOfTheStart(t *testing.T) {
	a := oneArea(1, 0.3)
	a.Runs, a.Steps = 20000, 1
	b := &a.Biologies[0]
	b.StartBiomass, b.StartCV = new(50000.0), new(0.3)
	a.Recruitment.Known = []Recruits{{Year: 2001, Area: "bank"}}
	a.Thresholds = []Threshold{{Name: wholeStock, Biomass: new(40000.0), F: new(0.3)}, {Name: "bank", F: new(0.29)}}
	sd := math.Sqrt(math.Log(1.09))
	truth := distuv.LogNormal{Mu: math.Log(50000) - sd*sd/2, Sigma: sd}

	r := project(t, a)
	p := r.Percentiles[0]
	near(t, "mean", p.Mean, 50000, 0.01)
	for i, got := range []float64{p.P05, p.P10, p.P25, p.P50, p.P75, p.P90, p.P95} {
		near(t, "percentile", got, truth.Quantile([]float64{0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95}[i]), 0.015)
	}
	near(t, "chance of being overfished", *r.Years[0].POverfished, truth.CDF(40000), 0.04)
	near(t, "chance of overfishing at the threshold", *r.Years[0].POverfishing, 0, 0)
	near(t, "chance of overfishing above it", *r.Areas[0].POverfishing, 1, 0)
	if r.Regions[0].POverfishing != nil || r.Areas[0].POverfished != nil {
		t.Error("a chance is reported where there is no threshold")
	}
}

func TestStartBiomassSE(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0))
	a.LastYear = 2001
	a.Runs = 10000
	a.Steps = 1
	a.BiomassSE = new(15000.0)
	a.Recruitment.Random, a.Areas[0].StartCV, a.Areas[2].StartCV = false, 0.2, 0.05
	near(t, "SD of the starting biomass", *project(t, a).Years[0].BiomassSE, 15000, 0.03)
}

// Two replicates on a survey's finer bins, whose plus group lies above the model's.
func TestRunsTakeReplicatesInTurn(t *testing.T) {
	a := oneArea(1, 0)
	a.Runs, a.Areas[0].Share, a.Biologies[0].Start = 2, nil, nil
	a.Recruitment.Known = []Recruits{{Year: 2001, Area: "bank"}}
	survey := binsFrom(135, 2.5, 8)
	for replicate := range 2 {
		for i := range survey.Len() {
			a.Biologies[0].Start = append(a.Biologies[0].Start, StartSize{Area: "bank", Replicate: replicate + 1, Bin: survey.Bin(i), Number: float64(1 + 2*replicate)})
		}
	}
	y := project(t, a).Years[0]
	near(t, "mean biomass", y.Biomass, 2*(2*testWeight.At(137.5)+6*testWeight.At(142.5)), 1e-12)
	near(t, "SD of 8 and 24", *y.AbundanceSE, 8*math.Sqrt2, 1e-12)
}

func TestPlansShareTheirDraws(t *testing.T) {
	light, heavy := fourAreas(rule("", openFLimit, 0.1)), fourAreas(rule("", daysLimit, 20000))
	heavy.LastYear += 3
	l := project(t, light)
	h := project(t, heavy)
	if !reflect.DeepEqual(areaYear(l, "C", 2005), areaYear(h, "C", 2005)) {
		t.Error("an area that both plans treat alike differs")
	}
	light.Seed++
	if reflect.DeepEqual(project(t, light).Years, l.Years) {
		t.Error("the seed changes nothing")
	}
}

func TestSameBitsOnAnyCores(t *testing.T) {
	a := fourAreas(rule("", totalFLimit, 0.3))
	a.Runs = 3*batchRuns + 7
	want := must(run(stagetest.Env(t, 1), a))
	cluster := pipeline.NewEnv(t.Context(), pipeline.Host{Split: func(_, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
		return [][]byte{must(compute(0, 1)), must(compute(1, n))}, nil
	}})
	for _, env := range []*pipeline.Env{stagetest.Env(t, 3), cluster} {
		if !reflect.DeepEqual(must(run(env, a)), want) {
			t.Error("results depend on how the runs are divided")
		}
	}
}

func TestInterruptStopsWithinAYear(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	years := 0
	err := testSimulator(t, oneArea(100, 0.3)).simulate(ctx, 0, func(int) {
		years++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || years != 1 {
		t.Errorf("got %v after %d years", err, years)
	}
}

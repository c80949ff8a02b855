package casa

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// seasonalOption is an [option] of a stock with several fleets or a moult.
type seasonalOption struct {
	name      string
	truth     func(w *seasonal)
	configure func(w *seasonal, a *Args)
	want      map[string]float64
}

// As TestRecovers, for fleets, the moult, the starts and M in blocks.
func TestRecoversSeasons(t *testing.T) {
	for _, o := range slices.Concat(fleetOptions, seasonOptions) {
		t.Run(o.name, func(t *testing.T) {
			w, a := o.build(t)
			r := fitAndCheck(t, a)
			for y, row := range r.Years {
				biomass := w.weigh(y, w.at(y, 0.5), w.weight, 40)
				near(t, fmt.Sprint("biomass ", y), row.Biomass, biomass, 1e-3*biomass)
				if y > 0 {
					near(t, fmt.Sprint("recruits ", y), *row.Recruits, w.recruits[y], 1e-3*w.recruits[y])
				}
				w.checkCatch(t, y, a, r)
			}
			for name, want := range o.want {
				near(t, name, estimateOf(t, r, name).Estimate, want, 1e-3*want)
			}
			for _, q := range r.Catchability {
				near(t, "q of "+q.Survey, q.Q, 0.8, 1e-3*0.8)
			}
			near(t, "objective", component(t, r, "total").Value, 0, 2e-3)
		})
	}
}

func (o seasonalOption) build(tb testing.TB) (*seasonal, Args) {
	w := newSeasonal()
	if o.truth != nil {
		o.truth(w)
	}
	a := w.args(tb)
	if o.configure != nil {
		o.configure(w, &a)
	}
	return w, a
}

// checkCatch compares each fleet's row, and their sums, with the truth.
func (w *seasonal) checkCatch(t *testing.T, y int, a Args, r Result) {
	t.Helper()
	var stockF, catch float64
	for k, f := range w.fleets {
		row := r.Fleets[k*worldYears+y]
		landings := f.f[y] * w.weigh(y, w.caught(k, retained)(y), w.weight, 0)
		dead := f.f[y] * w.weigh(y, w.caught(k, discarded)(y), w.weight, 0) * f.discardMortality
		near(t, "F of "+row.Fleet, row.F, f.f[y], 1e-3*f.f[y])
		near(t, "landings of "+row.Fleet, row.Landings, landings, 1e-3*landings)
		near(t, "dead discards of "+row.Fleet, row.DeadDiscards, dead, 1e-3*dead)
		catch += landings + dead
		if k == 0 || !a.Fleets[k-1].Bycatch {
			stockF += f.f[y]
		}
	}
	near(t, "F", r.Years[y].F, stockF, 1e-3*stockF)
	near(t, "catch", r.Years[y].Catch, catch, 1e-3*catch)
}

func discarding(w *seasonal) {
	w.fleets[0].selectivity, w.fleets[0].discardMortality = curve(70, 0.15), 0.3
	w.fleets[0].kept = func(height float64) float64 { return 0.9 * rising(95, 0.2, height) }
}

func retaining(parts ...string) func(*seasonal, *Args) {
	return func(w *seasonal, a *Args) {
		a.Fishery.DiscardMortality, a.Fishery.Catches = new(0.3), nil
		a.Fishery.Retention = []RetentionPeriod{{
			From: firstYear, Form: "logistic", L50: new(85.0), Slope: new(0.1), Maximum: new(0.8), Estimate: Phases{"l50": 1, "slope": 1, "maximum": 1},
		}}
		for _, part := range parts {
			a.Fishery.Catches = append(a.Fishery.Catches, w.catch(0, part, 0))
		}
	}
}

var trueRetention = map[string]float64{
	"l50[fishery 2001]": 70, "retention_l50[fishery 2001]": 95, "retention_slope[fishery 2001]": 0.2, "retention_maximum[fishery 2001]": 0.9,
}

// crabs has nearly every option at once.
var crabs = seasonalOption{
	name: "all_together",
	truth: func(w *seasonal) {
		discarding(w)
		w.fleets[0].span = during(0.3, 0.3)
		w.moultDate = 0.3
		w.burnIn = "unfished"
		w.moults = func(height float64) float64 { return 1 - rising(110, 0.06, height) }
		w.addFleet(during(0.2, 0.7), curve(60, 0.2))
		w.m = func(y int, _ float64, _ []float64) float64 { return ifElse(y >= 4 && y <= 7, 0.4, 0.2) }
	},
	configure: func(w *seasonal, a *Args) {
		retaining(retained, totalCatch)(w, a)
		a.Start, a.Fleets = unfishedStart, []Fleet{w.fleet(1, "trawl")}
		a.Moult.L50 = new(100.0)
		a.Moult.Slope = new(0.06)
		a.Moult.Estimate = Phases{"l50": 2}
		a.Mortality = []MortalityBlock{{Name: "warm", From: new(2005), To: new(2008), NaturalMortality: 0.3, Estimate: Phases{"natural_mortality": 2}}}
		a.Surveys = append(a.Surveys, w.catchRate(0, fisheryName, retained))
	},
	want: map[string]float64{"moult_l50": 110, "natural_mortality[warm]": 0.4, "l50[trawl 2001]": 60},
}

var fleetOptions = []seasonalOption{
	crabs,
	{name: "retained_and_total", truth: discarding, configure: retaining(retained, totalCatch), want: trueRetention},
	{name: "retained_and_discarded", truth: discarding, configure: retaining(retained, discarded), want: trueRetention},
	{
		name: "landings_with_retention_by_bin", truth: discarding,
		configure: func(w *seasonal, a *Args) {
			retaining(retained)(w, a)
			own := &a.Fishery
			own.Retention = []RetentionPeriod{{From: firstYear, Form: byBin, Values: w.byBin(func(_ int, height float64) float64 { return w.fleets[0].kept(height) })}}
			for _, row := range own.Catches[0].Amounts {
				own.Landings = append(own.Landings, Landing{Year: row.Year, Landings: *row.Weight, LikelihoodWeight: 1})
			}
			own.Compositions, own.Catches = own.Catches[0].Compositions, nil
		},
	},
	{name: "catch_in_numbers", configure: func(w *seasonal, a *Args) { a.Fishery.Catches[0] = w.catch(0, retained, 6) }},
	{
		name: "fleets_in_seasons",
		truth: func(w *seasonal) {
			w.fleets[0].span = during(0.1, 0.6)
			w.addFleet(during(0.4, 1), curve(60, 0.2))
		},
		configure: func(w *seasonal, a *Args) { a.Fleets = []Fleet{w.fleet(1, "trawl")} },
		want:      map[string]float64{"l50[fishery 2001]": 90, "l50[trawl 2001]": 60, "slope[trawl 2001]": 0.2},
	},
	{
		name: "bycatch_that_starts_late",
		truth: func(w *seasonal) {
			f := w.addFleet(during(0, 1), always)
			f.kept, f.discardMortality, f.f[0], f.f[1] = func(float64) float64 { return 0 }, 0.5, 0, 0
		},
		configure: func(w *seasonal, a *Args) {
			f := w.fleet(1, "trawl")
			f.Bycatch = true
			f.DiscardMortality = new(0.5)
			f.AssumeZero.Catch = []int{2001, 2002}
			f.Selectivity[0].Selectivity, f.Retention = Selectivity{Form: "flat"}, []RetentionPeriod{{From: firstYear, Form: "none"}}
			c := w.catch(1, discarded, 0)
			c.Amounts, c.Sizes, c.SampleSize = c.Amounts[2:], nil, nil
			f.Catches = []Catch{c}
			a.Fleets = []Fleet{f}
		},
	},
	{
		name: "pulse_dates",
		truth: func(w *seasonal) {
			w.fleets[0].span = func(y int) (from, to float64) { return float64(y%5) / 4, float64(y%5) / 4 }
		},
		configure: func(_ *seasonal, a *Args) {
			for y := 1; y < worldYears; y++ {
				a.Fishery.Dates = append(a.Fishery.Dates, PulseDate{Year: firstYear + y, Date: float64(y%5) / 4})
			}
		},
	},
	{
		name: "catch_rate", truth: discarding, want: trueRetention,
		configure: func(w *seasonal, a *Args) {
			retaining(retained, totalCatch)(w, a)
			a.Surveys = []Survey{w.catchRate(0, fisheryName, totalCatch)}
			a.Surveys[0].Measure = "both"
		},
	},
	{
		name: "selectivity_by_bin",
		truth: func(w *seasonal) {
			w.fleets[0].selectivity = func(height float64) float64 {
				return []float64{0, 0, 0.1, 0.3, 0.2, 0.6, 0.8, 1, 0.7}[min(8, int(height-20)/10)]
			}
		},
		configure: func(_ *seasonal, a *Args) {
			a.Fishery.Selectivity[0].Selectivity = Selectivity{Form: byBin, Values: []float64{0, 0, 1, 1, 1, 1.5, 2, 1.5, 1.5}, Estimate: Phases{"values": 1}}
		},
		want: map[string]float64{"selectivity[fishery 2001, 50 mm]": 0.3 / 0.8, "selectivity[fishery 2001, 100 mm]": 0.7 / 0.8},
	},
}

// With equal CVs and the stock determined by other data, the estimate makes σ the
// root mean square of the log errors, which are ±σ for a true extra CV of 0.25.
func TestRecoversExtraCV(t *testing.T) {
	w, a := seasonalOption{}.build(t)
	rate, sd := w.catchRate(0, fisheryName, retained), math.Sqrt(math.Log1p(0.1*0.1+0.25*0.25))
	for y, row := range rate.Index {
		*row.Abundance *= math.Exp(sd * float64(1-y%2*2))
	}
	rate.ExtraCV, rate.Estimate, a.Surveys[0].SizesWeight, a.Surveys[0].LikelihoodWeight = 0.05, Phases{"extra_cv": 2}, 100, 100
	a.Surveys = append(a.Surveys, rate)
	r := fitAndCheck(t, a)
	near(t, "extra CV", estimateOf(t, r, "extra_cv[rate]").Estimate, 0.25, 1e-3)
	near(t, "SD of a reading", r.Indices[len(r.Indices)-1].SD, sd, 1e-3)
}

// Spawners are those of the simulation at that date, which is after a pulse and the moult.
func TestSpawnersAfterTheMoult(t *testing.T) {
	w, a := crabs.build(t)
	a.Spawning = &Spawning{Date: 0.6, L50: 70, Slope: 0.2}
	for y, row := range stagetest.Run[Result](t, Kind, a).Years {
		mature := w.byBin(func(i int, height float64) float64 { return w.at(y, 0.6)[i] * rising(70, 0.2, height) })
		near(t, "spawners", *row.Spawners, floats.Sum(mature), 1e-3**row.Spawners)
		near(t, "spawning biomass", *row.SpawningBiomass, w.weigh(y, mature, w.weight, 0), 1e-3**row.SpawningBiomass)
	}
}

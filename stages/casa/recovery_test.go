package casa

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/stock"
)

// option is a feature of the model. Its truth puts the feature in the simulated
// stock, and its configure sets the arguments that describe it to the model.
type option struct {
	name      string
	truth     func(w *world)
	configure func(t *testing.T, w *world, a *Args)
	want      map[string]float64 // true values of estimated parameters
}

// Given data without error, the model must find the simulated biomass, F,
// recruits and parameters to 1 part in 1,000, and fit every observation.
func TestRecovers(t *testing.T) {
	for _, o := range slices.Concat(stockOptions, fisheryOptions, selectivityOptions(), surveyOptions) {
		t.Run(o.name, func(t *testing.T) {
			w := newWorld()
			if o.truth != nil {
				o.truth(w)
			}
			a := w.args(t)
			if o.configure != nil {
				o.configure(t, w, &a)
			}
			r := fitAndCheck(t, a)
			for y, row := range r.Years {
				near(t, fmt.Sprint("biomass ", y), row.Biomass, w.biomass(y), 1e-3*w.biomass(y))
				near(t, fmt.Sprint("F ", y), row.F, w.f[y], 1e-3*w.f[y])
				if y > 0 {
					near(t, fmt.Sprint("recruits ", y), *row.Recruits, w.recruits[y], 1e-3*w.recruits[y])
				}
			}
			for name, want := range o.want {
				near(t, name, estimateOf(t, r, name).Estimate, want, 1e-3*math.Abs(want))
			}
			near(t, "q", r.Catchability[0].Q, 0.8, 1e-3*0.8)
			near(t, "objective", component(t, r, "total").Value, 0, 2e-3)
		})
	}
}

var stockOptions = []option{{
	name: "plain",
}, {
	name: "growth_periods",
	truth: func(w *world) {
		w.curve = func(y int) growth.Curve {
			return ifElse(y < 6, trueCurve, growth.Curve{Linf: 120, K: 0.4, LinfSD: 15, KSD: 0.1})
		}
	},
	configure: func(t *testing.T, w *world, a *Args) {
		a.Growth = append(a.Growth, growthFrom(t, firstYear+6, w.bins, w.curve(6)))
	},
}, {
	name: "growth_increments",
	truth: func(w *world) {
		w.curve = func(int) growth.Curve {
			return growth.Curve{Linf: 128, K: 0.45, LinfSD: 14, KSD: 0.08, Correlation: -0.3}
		}
	},
	configure: func(t *testing.T, w *world, a *Args) {
		start := trueCurve
		start.Correlation = -0.3
		g := growthFrom(t, firstYear, w.bins, start)
		g.Estimate, g.SampleSize = Phases{"linf": 1, "k": 1, "linf_sd": 1, "k_sd": 1}, new(50.0)
		for from, row := range (growth.Model{Bins: w.bins, Curve: new(w.curve(0))}).Matrix(1) {
			for to := from; to < len(row); to++ {
				g.Increments = append(g.Increments, Increment{Start: w.heights[from], End: w.heights[to], Number: 80 * row[to]})
			}
		}
		a.Growth = []GrowthPeriod{g}
	},
	want: map[string]float64{"linf[2001]": 128, "k[2001]": 0.45, "linf_sd[2001]": 14, "k_sd[2001]": 0.08},
}, {
	name:      "recruit_sizes",
	truth:     func(w *world) { w.alpha, w.beta = 2.5, 4 },
	configure: func(_ *testing.T, _ *world, a *Args) { a.Recruitment.Estimate = Phases{"alpha": 2, "beta": 2} },
	want:      map[string]float64{"recruit_alpha": 2.5, "recruit_beta": 4},
}, {
	name: "natural_mortality",
	truth: func(w *world) {
		w.m = func(_ int, height float64, _ []float64) float64 {
			return 0.26 * (1.5 - height/200) * ifElse(height > 130, 1.8, 1)
		}
	},
	configure: func(_ *testing.T, w *world, a *Args) {
		a.MortalityPattern = w.byBin(func(_ int, height float64) float64 { return 1.5 - height/200 })
		a.Estimate = Phases{"natural_mortality": 2, "plus_group_mortality": 3}
	},
	want: map[string]float64{"natural_mortality": 0.26, "plus_group_mortality": 1.8},
}, {
	name: "mortality_deviations",
	truth: func(w *world) {
		w.m = func(y int, _ float64, _ []float64) float64 {
			return 0.2 * math.Exp(0.5*math.Sin(2*math.Pi*float64(y)/worldYears+1))
		}
	},
	configure: func(_ *testing.T, _ *world, a *Args) { a.MortalityDeviations = &MortalityDeviations{Phase: 2} },
	want:      map[string]float64{"m_deviation[2001]": 0.5 * math.Sin(1), "m_deviation[2008]": -0.5 * math.Sin(1)},
}, {
	name: "density_dependence",
	truth: func(w *world) {
		w.m = func(_ int, height float64, numbers []float64) float64 {
			juvenile := func(_ int, height float64) float64 { return 1 - rising(70, 0.12, height) }
			return 0.2*(2-juvenile(0, height))/2 + 2e-4*juvenile(0, height)*w.weigh(0, numbers, juvenile, 0)
		}
	},
	configure: func(_ *testing.T, _ *world, a *Args) {
		a.DensityDependence = &DensityDependence{Rate: 1e-4, L50: 80, Slope: 0.1, Reduction: 0.5, Estimate: Phases{"rate": 1, "l50": 2, "slope": 2}}
	},
	want: map[string]float64{"density_rate": 2e-4, "density_l50": 70, "density_slope": 0.12},
}, {
	name: "plus_group_weights",
	truth: func(w *world) {
		heavier := func(base float64) func(int, float64) float64 {
			return func(y int, height float64) float64 {
				return ifElse(height > 130, base+float64(y), trueWeight.At(height))
			}
		}
		w.weight, w.catchWeight = heavier(45), heavier(52)
	},
	configure: func(_ *testing.T, w *world, a *Args) {
		for y := range worldYears {
			a.PlusGroupWeights = append(a.PlusGroupWeights, PlusGroupWeight{Year: firstYear + y, Stock: w.weight(y, 135), Fishery: new(w.catchWeight(y, 135))})
		}
	},
}}

var fisheryOptions = []option{{
	name:  "zero_catch",
	truth: func(w *world) { w.f[0], w.f[6], w.f[7], w.f[worldYears-1] = 0, 0, 0, 0 },
}, {
	name:      "incidental",
	truth:     func(w *world) { w.incidental = func(_, s float64) float64 { return 0.2 * (1 - 0.5*s) } },
	configure: func(_ *testing.T, _ *world, a *Args) { a.Fishery.Incidental, a.Fishery.DredgeEfficiency = 0.2, 0.5 },
}, {
	name:  "incidental_pattern",
	truth: func(w *world) { w.incidental = func(height, _ float64) float64 { return 0.2 * height / 80 } },
	configure: func(_ *testing.T, w *world, a *Args) {
		a.Fishery.Incidental, a.Fishery.IncidentalPattern = 0.2, w.heights
	},
}, {
	name:      "landings_in_parts",
	configure: func(_ *testing.T, _ *world, a *Args) { splitLandings(&a.Fishery) },
}, {
	name: "discards",
	configure: func(_ *testing.T, _ *world, a *Args) {
		a.Fishery.DiscardMortality, a.Fishery.AssumeZero.Discards = new(0.25), []int{firstYear, firstYear + 1}
		for y := 2; y < worldYears; y++ {
			landed := &a.Fishery.Landings[y]
			landed.Landings /= 1 + 0.25*0.6
			d := Discard{Year: landed.Year, Ratio: new(0.6)}
			if y%2 == 0 {
				d = Discard{Year: landed.Year, Discards: new(0.6 * landed.Landings)}
			}
			a.Fishery.Discards = append(a.Fishery.Discards, d)
		}
	},
}, {
	name: "fishery_weights",
	truth: func(w *world) {
		w.catchDate = 0.7
		w.catchWeight = func(y int, height float64) float64 {
			return math.Exp(-9) * math.Pow(height, 2.6) * (0.9 + 0.02*float64(y))
		}
	},
	configure: func(_ *testing.T, _ *world, a *Args) {
		a.Fishery.Weight, a.Fishery.Date = &stock.Weight{Intercept: -9, Slope: 2.6}, 0.7
		for y := range worldYears {
			a.Fishery.Anomalies = append(a.Fishery.Anomalies, Anomaly{Year: firstYear + y, Anomaly: -0.1 + 0.02*float64(y)})
		}
	},
}, {
	name: "selectivity_periods",
	truth: func(w *world) {
		w.selectivity = func(y int, height float64) float64 {
			return rising(ifElse(y < 8, 75.0, 100), 0.15, height)
		}
	},
	configure: func(_ *testing.T, w *world, a *Args) {
		w.addFisherySizes(a)
		s := logistic(90, 0.15)
		s.Estimate = Phases{"l50": 2}
		a.Fishery.Selectivity = []SelectivityPeriod{{firstYear + 8, s}, {1990, s}, {2030, s}}
	},
	want: map[string]float64{"l50[fishery 1990]": 75, "l50[fishery 2009]": 100, "slope[fishery 2009]": 0.15},
}, {
	name: "lpue",
	configure: func(_ *testing.T, w *world, a *Args) {
		a.LPUE = &LPUE{Saturation: 300, Estimate: Phases{"saturation": 2}, LikelihoodWeight: 1}
		for y := range worldYears {
			value := 40 * w.weigh(y, w.fishable(y), w.catchWeight, 0) / math.Hypot(700, floats.Sum(w.fishable(y)))
			a.LPUE.Index = append(a.LPUE.Index, LPUERow{Year: firstYear + y, LPUE: value, CV: 0.1, LikelihoodWeight: 1})
		}
	},
	want: map[string]float64{"lpue_saturation": 700, "lpue_log_scale": math.Log(40)},
}}

// selectivityOptions estimate each of appendix B9's six forms, for the fishery and for a second survey.
func selectivityOptions() []option {
	up := func(height float64) float64 { return rising(80, 0.12, height) }
	var options []option
	for _, form := range []struct {
		name  string
		curve func(height float64) float64
		want  map[string]float64
	}{
		{"flat", func(float64) float64 { return 1 }, nil},
		{"logistic", up, map[string]float64{"l50": 80, "slope": 0.12}},
		{"logistic_floor", func(h float64) float64 { return up(h)*0.8 + 0.2 }, map[string]float64{"l50": 80, "slope": 0.12, "floor": 0.2}},
		{"descending", func(h float64) float64 { return 1 - up(h) }, map[string]float64{"l50": 80, "slope": 0.12}},
		{"descending_floor", func(h float64) float64 { return (1-up(h))*0.8 + 0.2 }, map[string]float64{"l50": 80, "slope": 0.12, "floor": 0.2}},
		{"double_logistic", func(h float64) float64 { return up(h) * (1 - rising(118, 0.15, h)) },
			map[string]float64{"l50": 80, "slope": 0.12, "descending_l50": 118, "descending_slope": 0.15}},
	} {
		s, want := Selectivity{Form: form.name, Estimate: Phases{}}, map[string]float64{}
		fields := map[string]**float64{"l50": &s.L50, "slope": &s.Slope, "floor": &s.Floor, "descending_l50": &s.DescendingL50, "descending_slope": &s.DescendingSlope}
		for name, value := range form.want {
			*fields[name], s.Estimate[name] = new(0.85*value), 2
			want[name+"[fishery 2001]"], want[name+"[trawl]"] = value, value
		}
		options = append(options, option{
			name: form.name, want: want,
			truth: func(w *world) { w.selectivity = func(_ int, height float64) float64 { return form.curve(height) } },
			configure: func(_ *testing.T, w *world, a *Args) {
				w.addFisherySizes(a)
				trawl := w.survey("trawl", func(y int) []float64 {
					return floats.MulTo(make([]float64, len(w.heights)), w.at(y, 0.1), w.selected[y])
				})
				trawl.Date, trawl.Selectivity = 0.1, &s
				a.Fishery.Selectivity[0].Selectivity = s
				a.Surveys = append(a.Surveys, trawl)
			},
		})
	}
	return options
}

// measured blurs the stock as a camera would, with errors of at most reach bins.
func measured(w *world, sd func(height float64) float64, reach int) []stock.Size {
	return w.sizes(func(y int) []float64 {
		seen := make([]float64, len(w.heights))
		for i, number := range w.at(y, 0.5) {
			normal := distuv.Normal{Mu: w.heights[i], Sigma: sd(w.heights[i])}
			shares := w.byBin(func(j int, _ float64) float64 {
				if bin := w.bins.Bin(j); j >= i-reach && j <= i+reach {
					return normal.CDF(or(bin.Upper, math.Inf(1))) - normal.CDF(bin.Lower)
				}
				return 0
			})
			floats.AddScaled(seen, number/floats.Sum(shares), shares)
		}
		return seen
	})
}

var surveyOptions = []option{{
	name:      "biomass_index",
	configure: func(_ *testing.T, _ *world, a *Args) { a.Surveys[0].Measure = "biomass" },
}, {
	name:      "both_indices",
	configure: func(_ *testing.T, _ *world, a *Args) { a.Surveys[0].Measure = "both" },
}, {
	name: "survey_dates",
	configure: func(_ *testing.T, w *world, a *Args) {
		date := func(y int) float64 { return []float64{0, 0.35, 0.8, 1}[y%4] }
		a.Surveys[0] = w.survey("dredge", func(y int) []float64 { return w.at(y, date(y)) })
		for y := range worldYears {
			a.Surveys[0].Index[y].Date = new(date(y))
		}
	},
}, {
	name: "clappers",
	truth: func(w *world) {
		w.m = func(y int, _ float64, _ []float64) float64 { return 0.2 * math.Exp(0.6*float64(1-2*(y%2))) }
	},
	configure: func(_ *testing.T, w *world, a *Args) {
		dead := w.survey("shells", func(y int) []float64 { // M̃ × N̄ over the 73 days before the survey
			return w.grown(y, 0.4, w.byBin(func(i int, _ float64) float64 {
				z := w.z[y][i]
				return 0.2 * w.natural[y][i] * w.numbers[y][i] * math.Exp(-0.3*z) * (1 - math.Exp(-0.2*z)) / (0.2 * z)
			}))
		})
		dead.Measure, dead.ClapperDays = "clappers", new(73.0)
		a.Surveys = append(a.Surveys, dead)
		a.MortalityDeviations = &MortalityDeviations{Phase: 1}
	},
	want: map[string]float64{"m_deviation[2001]": 0.6, "m_deviation[2002]": -0.6},
}, {
	name: "measurement_sd",
	configure: func(_ *testing.T, w *world, a *Args) {
		a.Surveys[0].Sizes = measured(w, func(float64) float64 { return 11 }, 99)
		a.Surveys[0].MeasurementError = &MeasurementError{SD: new(6.0), Estimate: Phases{"sd": 2}}
	},
	want: map[string]float64{"error_sd[dredge]": 11},
}, {
	name: "measurement_cv",
	configure: func(_ *testing.T, w *world, a *Args) {
		a.Surveys[0].Sizes = measured(w, func(height float64) float64 { return 0.15 * height }, 2)
		a.Surveys[0].MeasurementError = &MeasurementError{CV: new(0.1), Bins: new(2), Estimate: Phases{"cv": 2}}
	},
	want: map[string]float64{"error_cv[dredge]": 0.15},
}, {
	name: "data_bins",
	configure: func(_ *testing.T, w *world, a *Args) {
		// The edges 34, 51, 68, … cut the model's bins, and run on into its plus group.
		s := &a.Surveys[0]
		s.Sizes = nil
		for y := range worldYears {
			byMM := make([]float64, 160)
			for i, number := range w.at(y, 0.5) {
				floats.AddConst(number/10, byMM[20+10*i:][:10])
			}
			for lower := 0; lower+17 < len(byMM); lower += 17 {
				s.Sizes = append(s.Sizes, stock.Size{Year: firstYear + y, Bin: stock.Bin{Lower: float64(lower), Upper: new(float64(lower + 17))}, Number: floats.Sum(byMM[lower:][:17])})
			}
		}
		s.SizesFrom, s.PoolBelow = new(34.0), true
		s.Samples = []Sample{
			{Year: 2003, PoolBelow: new(false), LikelihoodWeight: 1},
			{Year: 2004, SizesTo: new(102.0), LikelihoodWeight: 1},
			{Year: 2005, SizesFrom: new(51.0), SizesTo: new(102.0), PoolAbove: new(true), LikelihoodWeight: 1},
		}
	},
}, {
	name: "ignored_observations",
	configure: func(_ *testing.T, w *world, a *Args) {
		s := &a.Surveys[0]
		s.Index[3].Abundance, s.Index[3].LikelihoodWeight = new(1e6), 0
		s.Sizes[3*w.bins.Len()].Number, s.Samples = 1e6, []Sample{{Year: firstYear + 3}}
		ghost := w.survey("ghost", func(y int) []float64 { return w.numbers[worldYears-1-y] })
		ghost.LikelihoodWeight, ghost.SizesWeight = 0, 0
		a.Surveys = append(a.Surveys, ghost)
	},
}}

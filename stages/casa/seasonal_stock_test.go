package casa

import (
	"math"
)

// skipping makes a stock moult at a date, with a probability that falls with size.
func skipping(date float64) func(*seasonal) {
	return func(w *seasonal) {
		w.moultDate, w.moults = date, func(height float64) float64 { return 1 - rising(100, 0.05, height) }
	}
}

var seasonOptions = []seasonalOption{
	{name: "moult_at_the_start", truth: func(w *seasonal) { w.moultDate = 0 }},
	{
		name: "moult_probability", truth: skipping(0.35), want: map[string]float64{"moult_l50": 100, "moult_slope": 0.05},
		configure: func(_ *seasonal, a *Args) {
			a.Moult.L50 = new(115.0)
			a.Moult.Slope = new(0.08)
			a.Moult.Estimate = Phases{"l50": 1, "slope": 1}
		},
	},
	{
		name: "moult_by_bin_in_equilibrium", truth: func(w *seasonal) {
			skipping(0.7)(w)
			w.burnIn = "fished"
		},
		configure: func(w *seasonal, a *Args) {
			a.Moult.Probability = w.byBin(func(_ int, height float64) float64 { return w.moults(height) })
		},
	},
	{
		name: "moult_from_tags", truth: skipping(1), want: map[string]float64{"moult_l50": 100, "linf[2001]": trueCurve.Linf},
		configure: func(w *seasonal, a *Args) {
			a.Moult.L50 = new(110.0)
			a.Moult.Slope = new(0.05)
			a.Moult.Estimate = Phases{"l50": 1}
			a.Growth[0].Estimate = Phases{"linf": 2}
			for from, start := range w.heights[:len(w.heights)-1] {
				tagged := make([]float64, len(w.heights))
				tagged[from] = 100 * w.moults(start)
				after := w.grown(0, 1, tagged)
				after[from] += 100 - tagged[from]
				for to := from; to < len(after); to++ {
					a.Growth[0].Increments = append(a.Growth[0].Increments, Increment{Start: start, End: w.heights[to], Number: after[to]})
				}
			}
		},
	},
	{
		name: "clappers_across_a_pulse", truth: func(w *seasonal) { w.fleets[0].span, w.moultDate = during(0.4, 0.4), 1 },
		configure: func(w *seasonal, a *Args) {
			s := w.survey("clappers", func(y int) []float64 { // of those alive at 0.3, and of those left by the pulse at 0.4
				return w.byBin(func(i int, _ float64) float64 {
					return -w.at(y, 0.3)[i]*math.Expm1(-0.02) + w.at(y, 0.5)[i]*math.Expm1(0.02)
				})
			})
			s.Measure, s.ClapperDays = "clappers", new(0.2*daysInYear)
			a.Surveys = append(a.Surveys, s)
		},
	},
	{name: "unfished", truth: func(w *seasonal) { w.burnIn = "unfished" }, configure: func(_ *seasonal, a *Args) { a.Start = unfishedStart }},
	{
		name: "unfished_and_crowded", want: map[string]float64{"density_rate": 2e-4},
		truth: func(w *seasonal) {
			juvenile := func(_ int, height float64) float64 { return 1 - rising(60, 0.2, height) }
			w.burnIn = "unfished"
			w.m = func(y int, height float64, numbers []float64) float64 {
				return 0.2 + 2e-4*juvenile(y, height)*w.weigh(y, numbers, juvenile, 0)
			}
		},
		configure: func(_ *seasonal, a *Args) {
			a.Start, a.DensityDependence = unfishedStart, &DensityDependence{Rate: 1e-4, L50: 60, Slope: 0.2, Estimate: Phases{"rate": 2}}
		},
	},
	{
		name: "estimated_start",
		configure: func(_ *seasonal, a *Args) {
			a.Start = estimatedStart
			a.StartSD = new(100.0)
			a.InitialSizes = nil
		},
	},
	{
		name: "mortality_blocks", want: map[string]float64{"natural_mortality[small]": 0.5, "natural_mortality[warm]": 0.35, "natural_mortality": 0.2},
		truth: func(w *seasonal) {
			w.m = func(y int, height float64, _ []float64) float64 {
				switch {
				case height < 60:
					return 0.5
				case y >= 4 && y <= 7:
					return 0.35
				}
				return 0.2
			}
		},
		configure: func(_ *seasonal, a *Args) {
			a.NaturalMortality, a.Estimate = 0.25, Phases{"natural_mortality": 2}
			a.Mortality = []MortalityBlock{
				{Name: "small", SizesTo: new(60.0), NaturalMortality: 0.3, Estimate: a.Estimate},
				{Name: "warm", From: new(2005), To: new(2008), SizesFrom: new(60.0), NaturalMortality: 0.2, Estimate: a.Estimate},
				{Name: "later", From: new(2030), NaturalMortality: 0.2, Estimate: a.Estimate},
			}
		},
	},
}

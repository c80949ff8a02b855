package projection

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Summarise gives a row for each year of an option's paths, with medians and 95% intervals.
func (s *Schedule) Summarise(option string, paths Paths) []harvest.Year {
	rows := make([]harvest.Year, len(paths))
	values := make([]float64, len(paths[0]))
	for y, steps := range paths {
		interval := func(of func(Step) float64) (median, low, high *float64) {
			for draw, step := range steps {
				values[draw] = of(step)
			}
			q := stats.Quantiles(values, 0.5, 0.025, 0.975)
			return &q[0], &q[1], &q[2]
		}
		row := &rows[y]
		row.Option, row.Year = option, s.FirstYear+y
		stock := func(s Step) float64 { return s.Stock }
		if s.Numbers {
			row.Abundance, row.AbundanceLow, row.AbundanceHigh = interval(stock)
		} else {
			row.Biomass, row.BiomassLow, row.BiomassHigh = interval(stock)
		}
		if y < s.Years() {
			catch, _, _ := interval(func(s Step) float64 { return s.Catch })
			if s.Numbers {
				row.CatchNumber = catch
			} else {
				row.Catch = catch
			}
			row.F, row.FLow, row.FHigh = interval(func(s Step) float64 { return s.F })
			row.PShort = new(share(steps, func(s Step) bool { return s.Short }))
		}
	}
	return rows
}

// share is the fraction of the steps that match a condition.
func share(steps []Step, matches func(Step) bool) float64 {
	n := 0
	for _, step := range steps {
		if matches(step) {
			n++
		}
	}
	return float64(n) / float64(len(steps))
}

// warnOfShortfall warns of the first year in which each option often misses its catch.
func warnOfShortfall(env *pipeline.Env, years []harvest.Year) {
	const tolerated = 0.05
	var warned []string
	for _, y := range years {
		if y.PShort != nil && *y.PShort > tolerated && !slices.Contains(warned, y.Option) {
			warned = append(warned, y.Option)
			percent := 100 * *y.PShort
			CatchNotReached.About(y.Option).Warnf(env, "Under option %q, the stock cannot give the catch of %d in %.3g%% of the draws.\n"+
				"Check the catch and its unit. The column p_short has the share for every year.", y.Option, y.Year, percent)
		}
	}
}

// Figures are the plots of a [harvest.Result].
func Figures() []pipeline.Figure {
	figure := func(column, title string, rank int) pipeline.Figure {
		return pipeline.Figure{
			Name: column, Title: "Projected " + title, Section: "Projections", Rank: rank, Lead: column != "f",
			Caption: "Median projected " + title + " by year, with one line for each management option.",
			Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: column, Group: "option"}},
		}
	}
	return []pipeline.Figure{figure("biomass", "biomass", 62), figure("abundance", "abundance", 62), figure("f", "fishing mortality", 63)}
}

package gamkrige

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// newCells returns a year's rows of the result cells, with their densities still to be filled in.
func (a *analysis) newCells(year int, domains []*domain) []Prediction {
	cells := make([]Prediction, len(a.grid.sites))
	for _, d := range domains {
		for _, r := range d.parts {
			for i, s := range r.sites {
				cells[r.cells[i]] = Prediction{
					Where: Where{year, r.Subregion}, X: s.X, Y: s.Y, Depth: s.depth, Area: a.grid.areas[r.cells[i]], OutsideDepths: r.outside[i],
				}
			}
		}
	}
	return cells
}

func (a *analysis) reportResiduals(subject Subject, m *model, o *observations) {
	a.out.Residuals = slices.Grow(a.out.Residuals, len(o.sites))
	for i, s := range o.sites {
		a.out.Residuals = append(a.out.Residuals, Residual{
			Subject: subject, X: s.X, Y: s.Y, Depth: s.depth,
			Observed: o.density[i],
			Presence: m.fitted.means[presence][i],
			Trend:    m.fitted.density[i],
			Residual: m.residuals.Values[i],
		})
	}
}

// reportSurfaces writes a domain's predictions into the rows of cells, and reports their coverage.
func (a *analysis) reportSurfaces(d *domain, q quantity, surfaces []surface, cells []Prediction) {
	for k, r := range d.parts {
		s := surfaces[k]
		for i, cell := range r.cells {
			if r.areas[i] == 0 { // outside_depths = "zero" applies to the cell
				s.density[i], s.trend[i], s.krigingVariance[i] = 0, 0, 0
			}
			row := &cells[cell]
			if q == biomass {
				row.BiomassDensity = &s.density[i]
			} else {
				row.Density = s.density[i]
				row.Trend = s.trend[i]
				row.KrigingVariance = s.krigingVariance[i]
			}
		}
		a.reportCoverage(d, r, q, s)
	}
}

// outsideDepthsEffects says, for a warning, what each value of outside_depths does.
var outsideDepthsEffects = map[string]string{
	"hold":        "Their trend is that of the nearest sampled depth",
	"extrapolate": "The trend is extrapolated to them",
	"zero":        "They are taken to have no scallops",
}

// checkDensities is the advice for a subregion with few or no animals.
const checkDensities = "Check the densities of its segments, or merge it with another subregion."

// reportCoverage says how much of a subregion's total comes from cells about which the track says little.
func (a *analysis) reportCoverage(d *domain, r *part, q quantity, s surface) {
	subject := Subject{r.Where, q.String()}
	total := floats.Dot(r.areas, s.density)
	// portion counts the cells that meet a condition, and finds their share of the total.
	portion := func(condition func(cell int) bool) (cells int, share *float64) {
		amount := 0.0
		for i, area := range r.areas {
			if condition(i) {
				cells++
				amount += area * s.density[i]
			}
		}
		return cells, stats.FiniteOrNil(amount / max(total, 0))
	}
	row := Coverage{Subject: subject, Cells: len(r.cells)}
	row.OutsideCells, row.OutsideShare = portion(func(i int) bool { return r.outside[i] })
	row.FarCells, row.FarShare = portion(func(i int) bool { return r.far[i] })
	row.NegativeCells, row.NegativeShare = portion(func(i int) bool { return s.density[i] < 0 })
	a.out.Coverage = append(a.out.Coverage, row)

	densest := slices.Max(densities(d.segments, q))
	if densest == 0 {
		return
	}
	label := subject.label()
	percent := func(share *float64) float64 { return 100 * valueOr(share, 0) }
	if row.OutsideCells > 0 {
		span := depthRange(r.sites)
		outsideDepths.About(label).Warnf(a.env, "%s: the segments lie from %.0f to %.0f m deep and the cells from %.0f to %.0f m, which leaves %s of %d outside. "+
			"%s, and they make %.1f%% of the estimate.\nIf that share is large, limit the grid to the sampled depths.",
			label, d.depths.low, d.depths.high, span.low, span.high, words.Count(row.OutsideCells, "cell"), row.Cells,
			outsideDepthsEffects[a.OutsideDepths], percent(row.OutsideShare))
	}
	if row.FarCells > 0 {
		farCells.About(label).Warnf(a.env, "%s: no segment is within %g m of %s of %d, which make %.1f%% of the estimate.\nIf that share is large, limit the grid to the surveyed area.",
			label, a.Cutoff, words.Count(row.FarCells, "cell"), row.Cells, percent(row.FarShare))
	}
	if cells, share := portion(func(i int) bool { return s.trend[i] > densest*(1+1e-9) }); cells > 0 {
		extremeTrend.About(label).Flagf(a.env, "%s: the trend exceeds the densest segment in %s, which make %.1f%% of the estimate.\nTry simpler formulas, or a grid closer to the track.",
			label, words.Count(cells, "cell"), percent(share))
	}
	if total < 0 {
		fewAnimals.About(label).Warnf(a.env, "%s: the cells add up to %.3g, so the estimate is set to zero.\n%s", label, total, checkDensities)
	} else if total > 0 && !slices.ContainsFunc(r.inside, func(s *segment) bool { return s.density[q] > 0 }) {
		fewAnimals.About(label).Warnf(a.env, "%s: no scallops were seen in its %s, so its estimate comes from segments outside it.\n%s",
			label, words.Count(len(r.inside), "segment"), checkDensities)
	}
}

package sams

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
)

// columnNames are the names of the tracked quantities in the year tables.
var columnNames = map[quantity]string{
	biomass: "biomass", abundance: "abundance", recruits: "recruits", eggs: "eggs", fishingMortality: "f",
	landings: "landings", overfishingLimit: "overfishing_limit", days: "days", areaSwept: "area_swept",
	openF: "open_f", openDays: "open_days",
}

// unitYear is all the runs of one unit in one year.
type unitYear struct {
	*model
	*batchYear
	year, unit int
	draws      map[quantity][]float64 // sorted, of the tracked quantities
}

// newUnitYear gathers a unit's draws from all batches. The first batch must
// already contain the sums of all, as [merge] leaves it.
func (m *model) newUnitYear(batches []batch, year, unit int) unitYear {
	u := unitYear{model: m, batchYear: &batches[0].Years[year], year: year, unit: unit, draws: map[quantity][]float64{}}
	tracked := m.units[unit].tracked
	for t, q := range tracked {
		draws := make([]float64, 0, m.args.Runs)
		for _, b := range batches {
			for run := range slices.Chunk(b.Years[year].Draws[unit], len(tracked)) {
				draws = append(draws, run[t])
			}
		}
		slices.Sort(draws)
		u.draws[q] = draws
	}
	return u
}

func (u unitYear) label() Unit {
	return Unit{Scope: u.units[u.unit].scope, Name: u.units[u.unit].name, Year: u.args.FirstYear + u.year}
}

func (u unitYear) mean(q quantity) float64 { return u.Sums[u.unit][q] / float64(u.args.Runs) }

// meanIfKnown is nil for a quantity that the arguments are not enough to compute.
func (u unitYear) meanIfKnown(q quantity) *float64 {
	if !u.has(q) {
		return nil
	}
	return new(u.mean(q))
}

func (u unitYear) sd(q quantity) *float64 {
	if len(u.draws[q]) < 2 {
		return nil
	}
	return new(stat.StdDev(u.draws[q], nil))
}

// chance is the share of runs in which a condition is true of a quantity.
func (u unitYear) chance(q quantity, isTrue func(float64) bool) *float64 {
	count := 0
	for _, x := range u.draws[q] {
		if isTrue(x) {
			count++
		}
	}
	return new(float64(count) / float64(u.args.Runs))
}

func (u unitYear) anyOpen() bool {
	return slices.ContainsFunc(u.units[u.unit].areas, func(area int) bool { return u.plan[u.year][area].Rule == open })
}

func (u unitYear) row() Year {
	y := Year{
		Year: stock.Year{
			Year:        u.label().Year,
			Biomass:     u.mean(biomass),
			BiomassSE:   u.sd(biomass),
			Abundance:   new(u.mean(abundance)),
			AbundanceSE: u.sd(abundance),
			Recruits:    new(u.mean(recruits)),
			RecruitsSE:  u.sd(recruits),
			F:           u.mean(fishingMortality),
			FSE:         u.sd(fishingMortality),
		},
		ExploitableBiomass: u.mean(exploitableBiomass),
		Exploitable:        u.mean(exploitable),
		Eggs:               u.meanIfKnown(eggs),
		Landings:           u.mean(landings),
		LandingsSE:         u.sd(landings),
		LandedNumber:       u.mean(landedNumber),
		Discards:           u.mean(discards),
		Incidental:         u.mean(incidental),
		OverfishingLimit:   u.meanIfKnown(overfishingLimit),
		Days:               u.meanIfKnown(days),
		OpenDays:           u.meanIfKnown(openDays),
		ContactHours:       u.meanIfKnown(contactHours),
		AreaSwept:          u.meanIfKnown(areaSwept),
	}
	if u.anyOpen() {
		y.OpenF = new(u.mean(openF))
	}
	if u.mean(days) > 0 {
		y.LPUE = new(1000 * y.Landings / u.mean(days)) // from t to kg
	}
	for _, t := range u.args.Thresholds {
		if t.Name != u.label().Name {
			continue
		}
		if t.Biomass != nil {
			y.POverfished = u.chance(biomass, func(b float64) bool { return b < *t.Biomass })
		}
		if t.F != nil {
			// A plan that aims at the threshold meets it only to the tolerance, and is not above it.
			y.POverfishing = u.chance(fishingMortality, func(f float64) bool { return f > *t.F*(1+2*tolerance) })
		}
	}
	return y
}

func (u unitYear) percentiles() []Percentiles {
	var rows []Percentiles
	for _, q := range u.units[u.unit].tracked {
		if (q == openF || q == openDays) && !u.anyOpen() {
			continue
		}
		at := func(p float64) float64 { return stats.Quantile(u.draws[q], p) }
		rows = append(rows, Percentiles{
			Unit: u.label(), Quantity: columnNames[q], Mean: u.mean(q),
			P05: at(0.05), P10: at(0.1), P25: at(0.25), P50: at(0.5), P75: at(0.75), P90: at(0.9), P95: at(0.95),
		})
	}
	return rows
}

// summarise makes the tables by unit and year.
func (m *model) summarise(ctx context.Context, batches []batch) (Result, Summary, error) {
	all := merge(batches)
	result := Result{Shortfalls: m.shortfalls(all), Recruitment: m.recruitmentRows()}
	summary := Summary{Seed: m.args.Seed, Runs: m.args.Runs, Missed: result.Shortfalls}
	for i, unit := range m.units {
		for year := range all.Years {
			if err := ctx.Err(); err != nil {
				return result, summary, err
			}
			u := m.newUnitYear(batches, year, i)
			row, percentiles := u.row(), u.percentiles()
			result.Percentiles = append(result.Percentiles, percentiles...)
			result.MeatCounts = append(result.MeatCounts, u.meatCounts()...)
			switch unit.scope {
			case areaScope:
				result.Areas = append(result.Areas, AreaYear{Area: unit.name, Region: m.args.Areas[i].Region, Rule: m.plan[year][i].Rule, Year: row})
			case regionScope:
				result.Regions = append(result.Regions, RegionYear{unit.name, row})
			default:
				result.Years = append(result.Years, row)
				summary.Percentiles = append(summary.Percentiles, percentiles...)
			}
		}
	}
	result.Sizes, result.FinalSizes = m.sizes(all)
	summary.Years, summary.Regions = result.Years, result.Regions
	return result, summary, nil
}

func (m *model) recruitmentRows() []RecruitCovariance {
	var rows []RecruitCovariance
	for i, area := range m.args.Areas {
		for j, other := range m.args.Areas {
			rows = append(rows, RecruitCovariance{Area: area.Name, LogMean: m.recruitment.logMeans[i], OtherArea: other.Name, Covariance: m.recruitment.covariance[i][j]})
		}
	}
	return rows
}

package plans

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/sams"
)

// Means is one plan over one period. Each mean is over runs, then over years.
type Means struct {
	Period       string   `col:"period" doc:"The period."`
	Plan         string   `col:"plan" doc:"The plan."`
	Biomass      float64  `col:"biomass" unit:"t" doc:"Mean biomass."`
	NextBiomass  *float64 `col:"next_biomass" unit:"t" doc:"Biomass in the year after the period; null if that is not projected."`
	Landings     float64  `col:"landings" unit:"t" doc:"Mean yearly landings."`
	LandingsSD   *float64 `col:"landings_sd" unit:"t" doc:"SD among years of the mean landings; null for one year."`
	Days         *float64 `col:"days" unit:"days" doc:"Mean yearly days at sea; null without a fleet."`
	AreaSwept    *float64 `col:"area_swept" unit:"nm2" doc:"Mean yearly ground swept; null without a fleet."`
	F            float64  `col:"f" unit:"1/yr" doc:"Mean F."`
	OpenF        *float64 `col:"open_f" unit:"1/yr" doc:"Mean F of the open areas, over the years that have any."`
	POverfished  *float64 `col:"p_overfished" doc:"The highest yearly chance of being overfished; null without a threshold."`
	POverfishing *float64 `col:"p_overfishing" doc:"The highest yearly chance of overfishing; null without a threshold."`
	Missed       float64  `col:"missed" doc:"The largest share of runs that missed any one of the plan's targets, anywhere, in the period."`
}

// RegionMeans is one plan over one period in one region.
type RegionMeans struct {
	Region string `col:"region" doc:"The region."`
	Means
}

// means summarises a period. It takes the rows of all projected years, in order.
func (p plan) means(period Period, projected []sams.Year) Means {
	from := period.FirstYear - p.span().FirstYear
	to := period.LastYear - p.span().FirstYear + 1
	years := projected[from:to]

	mean := func(x []float64) float64 { return stat.Mean(x, nil) }
	sd := func(x []float64) float64 { return stat.StdDev(x, nil) }
	landings := func(y sams.Year) *float64 { return &y.Landings }
	m := Means{
		Period:       period.Name,
		Plan:         p.name,
		Biomass:      *summarise(years, mean, func(y sams.Year) *float64 { return &y.Biomass }),
		Landings:     *summarise(years, mean, landings),
		Days:         summarise(years, mean, func(y sams.Year) *float64 { return y.Days }),
		AreaSwept:    summarise(years, mean, func(y sams.Year) *float64 { return y.AreaSwept }),
		F:            *summarise(years, mean, func(y sams.Year) *float64 { return &y.F }),
		OpenF:        summarise(years, mean, func(y sams.Year) *float64 { return y.OpenF }),
		POverfished:  summarise(years, slices.Max, func(y sams.Year) *float64 { return y.POverfished }),
		POverfishing: summarise(years, slices.Max, func(y sams.Year) *float64 { return y.POverfishing }),
	}
	if len(years) > 1 {
		m.LandingsSD = summarise(years, sd, landings)
	}
	if to < len(projected) {
		m.NextBiomass = &projected[to].Biomass
	}
	for _, s := range p.Missed {
		if period.FirstYear <= s.Year && s.Year <= period.LastYear {
			m.Missed = max(m.Missed, s.Share)
		}
	}
	return m
}

// summarise is a statistic of the values of a column that are not null. It is nil if all are null.
func summarise(years []sams.Year, statistic func([]float64) float64, column func(sams.Year) *float64) *float64 {
	var values []float64
	for _, y := range years {
		if x := column(y); x != nil {
			values = append(values, *x)
		}
	}
	if values == nil {
		return nil
	}
	return new(statistic(values))
}

// regionMeans summarises a period in each region. A summary lists all the years
// of one region, and then those of the next.
func (p plan) regionMeans(period Period) []RegionMeans {
	var rows []RegionMeans
	for region := range slices.Chunk(p.Regions, len(p.Years)) {
		years := make([]sams.Year, len(region))
		for i, row := range region {
			years[i] = row.Year
		}
		rows = append(rows, RegionMeans{region[0].Region, p.means(period, years)})
	}
	return rows
}

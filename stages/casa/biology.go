package casa

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stock"
)

// biology is the stock as in its last year.
func (f fitted) biology() (pipeline.Model, error) {
	a := &f.args
	y := f.years() - 1
	fishery := &f.fleets[0]
	m := f.natural.yearly.Values()[y]
	growthModel, err := f.lastGrowth()
	if err != nil {
		return pipeline.Model{}, err
	}
	b := stock.Biology{
		Year:             a.LastYear,
		Bins:             a.Bins,
		Growth:           growthModel,
		Heights:          f.heights,
		Weight:           a.Weight,
		Weights:          f.stockWeights[y],
		FisheryWeights:   fishery.weights[y],
		MinimumSize:      a.MinimumSize,
		BiomassDate:      a.BiomassDate,
		NaturalMortality: m,
		MortalityPattern: f.stock[y].m.Div(f.tape.Scalar(m)).Values(),
		Selectivity:      f.fishing[0].years[y].gear.selectivity.Values(),
		Logistic:         f.logistic(&fishery.selectivity[fishery.period[y]]),
		Incidental:       a.Fishery.Incidental,
		DredgeEfficiency: a.Fishery.DredgeEfficiency,
		RecruitSizes:     f.recruitShares.Values(),
		Numbers:          f.carriedOver(y).Values(),
		Fleets:           f.lastFleets(),
		Spawning:         f.spawning,
		Caveats:          f.caveats(),
	}
	if a.Moult != nil {
		b.Moult = &stock.Moult{Date: a.Moult.Date, Probability: f.moultProbability().Values()}
	}
	b.NumbersCV = or(f.survivorsSE(), 0) / floats.Sum(b.Numbers)
	return pipeline.NewModel(stock.BiologyKind, b)
}

// lastGrowth is the growth model of the last year, with any estimates in its curve.
func (f fitted) lastGrowth() (pipeline.Model, error) {
	period := &f.growth[f.calendar[f.years()-1].period]
	c := period.curve
	if c == nil {
		return period.Model, nil
	}
	estimated := growth.Curve{Linf: f.X[c.linf], K: f.X[c.k], LinfSD: f.X[c.linfSD], KSD: f.X[c.kSD], Correlation: c.correlation}
	return growth.Model{Bins: f.args.Bins, Curve: &estimated}.Encode()
}

// lastFleets are the fleets as in the last year. They share F as in the last year that had any.
func (f fitted) lastFleets() (fleets []stock.Fleet) {
	y := f.years() - 1
	lastFished := y
	for lastFished > 0 && f.stockF(lastFished) == 0 {
		lastFished--
	}
	for k, own := range f.fleets {
		state := &f.fishing[k].years[y]
		fleet := stock.Fleet{
			Name:    own.name,
			F:       f.shareOfF(k, lastFished),
			Bycatch: own.bycatch,
			From:    own.spans[y].From,
			To:      own.spans[y].To,
			Date:    f.steps[own.steps[y]].date,
		}
		if own.bycatch {
			fleet.F = state.f.Value()
		}
		if k > 0 { // the first fleet's are fields of the biology itself
			fleet.Selectivity = state.gear.selectivity.Values()
			fleet.Weights = own.weights[y]
			fleet.Incidental = own.Incidental
			fleet.DredgeEfficiency = own.DredgeEfficiency
		}
		if own.retention != nil {
			fleet.Retention = state.gear.kept.Values()
			fleet.DiscardMortality = *own.DiscardMortality
		}
		if own.discards[y] > 0 {
			fleet.DiscardShare = own.discards[y] / (own.landings[y] + own.discards[y])
		}
		if own.IncidentalPattern != nil {
			fleet.IncidentalPattern = floats.ScaleTo(make([]float64, f.bins()), float64(f.bins()), proportions(own.IncidentalPattern))
		}
		fleets = append(fleets, fleet)
	}
	return fleets
}

// caveats say where the last year, which the biology describes, is not typical of the fit.
func (f fitted) caveats() (caveats []string) {
	const (
		unusual    = 1.2  // a ratio of M to its median, or the reverse
		negligible = 1e-3 // a density-dependent mortality, per year
	)
	y := f.years() - 1
	yearly := f.natural.yearly.Values()
	if f.args.DensityDependence != nil && f.stock[y].crowding.Value() > negligible {
		caveats = append(caveats, fmt.Sprintf("The fit's density-dependent mortality stays at its value in %d, %.3g, and does not follow the stock.", f.args.LastYear, f.stock[y].crowding.Value()))
	}
	usual := stats.Quantiles(yearly, 0.5)[0]
	if math.Abs(math.Log(yearly[y]/usual)) > math.Log(unusual) {
		caveats = append(caveats, fmt.Sprintf("The fit's M is that of %d, %.3g, and not its median over the years, %.3g.", f.args.LastYear, yearly[y], usual))
	}
	return caveats
}

// logistic restates a logistic curve with α = slope × l50 and β = slope, with
// their errors by the delta method. It is nil for other forms.
func (f fitted) logistic(s *selectivity) *stock.Logistic {
	if s.form != "logistic" {
		return nil
	}
	l50, slope := f.X[s.l50], f.X[s.slope]
	l := &stock.Logistic{Alpha: slope * l50, Beta: slope}
	if f.Covariance == nil {
		return l
	}
	varL50 := f.Covariance.At(s.l50, s.l50)
	varSlope := f.Covariance.At(s.slope, s.slope)
	covariance := f.Covariance.At(s.l50, s.slope)
	l.AlphaSE = math.Sqrt(slope*slope*varL50 + l50*l50*varSlope + 2*slope*l50*covariance)
	l.BetaSE = math.Sqrt(varSlope)
	if l.BetaSE > 0 {
		l.Correlation = min((slope*covariance+l50*varSlope)/(l.AlphaSE*l.BetaSE), 1)
	}
	return l
}

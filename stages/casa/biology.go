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
	a, y := &f.args, f.years()-1
	year, fishery, m := &f.stock[y], &f.fleets[0], f.natural.yearly.Values()[y]
	b := stock.Biology{
		Year: a.LastYear, Bins: a.Bins, Heights: f.heights, MinimumSize: a.MinimumSize, BiomassDate: a.BiomassDate,
		Weight: a.Weight, Weights: f.stockWeights[y], FisheryWeights: fishery.weights[y],
		NaturalMortality: m, MortalityPattern: year.m.Div(f.tape.Scalar(m)).Values(),
		Selectivity: f.fishing[0].years[y].gear.selectivity.Values(), Logistic: f.logistic(&fishery.selectivity[fishery.period[y]]),
		Incidental: a.Fishery.Incidental, DredgeEfficiency: a.Fishery.DredgeEfficiency,
		RecruitSizes: f.recruitShares.Values(), Numbers: f.carriedOver(y).Values(),
		Fleets: f.lastFleets(), Spawning: f.spawning, Caveats: f.caveats(),
	}
	if a.Moult != nil {
		b.Moult = &stock.Moult{Date: a.Moult.Date, Probability: f.moultProbability().Values()}
	}
	b.NumbersCV = or(f.derivedSE(len(f.Derived)-1), 0) / floats.Sum(b.Numbers)

	g := &f.growth[f.calendar[y].period]
	if b.Growth = g.Model; g.curve != nil {
		c := g.curve
		estimated := growth.Curve{Linf: f.X[c.linf], K: f.X[c.k], LinfSD: f.X[c.linfSD], KSD: f.X[c.kSD], Correlation: c.correlation}
		var err error
		if b.Growth, err = (growth.Model{Bins: a.Bins, Curve: &estimated}).Encode(); err != nil {
			return pipeline.Model{}, err
		}
	}
	return pipeline.NewModel(stock.BiologyKind, b)
}

// lastFleets are the fleets as in the last year. They share F as in the last year that had any.
func (f fitted) lastFleets() (fleets []stock.Fleet) {
	y := f.years() - 1
	shared := y
	for shared > 0 && f.stockF(shared) == 0 {
		shared--
	}
	for k, own := range f.fleets {
		t := &f.fishing[k].years[y]
		fleet := stock.Fleet{
			Name: own.name, F: f.shareOfF(k, shared), Bycatch: own.bycatch,
			From: own.spans[y].From, To: own.spans[y].To, Date: f.steps[own.steps[y]].date,
		}
		if own.bycatch {
			fleet.F = t.f.Value()
		}
		if k > 0 {
			fleet.Selectivity, fleet.Weights, fleet.Incidental, fleet.DredgeEfficiency = t.gear.selectivity.Values(), own.weights[y], own.Incidental, own.DredgeEfficiency
		}
		if own.retention != nil {
			fleet.Retention, fleet.DiscardMortality = t.gear.kept.Values(), *own.DiscardMortality
		}
		if own.discards[y] > 0 {
			fleet.DiscardShare = own.discards[y] / (own.landings[y] + own.discards[y])
		}
		if own.IncidentalPattern != nil {
			fleet.IncidentalPattern = floats.ScaleTo(make([]float64, f.bins()), float64(f.bins()), shares(own.IncidentalPattern))
		}
		fleets = append(fleets, fleet)
	}
	return fleets
}

// caveats are the assumptions of the fit that its last year does not stand for.
func (f fitted) caveats() (caveats []string) {
	const unusual, negligible = 1.2, 1e-3 // times the median; per year
	y, yearly := f.years()-1, f.natural.yearly.Values()
	if f.args.DensityDependence != nil && f.stock[y].crowding.Value() > negligible {
		caveats = append(caveats, fmt.Sprintf("The fit's density-dependent mortality stays at its value in %d, %.3g, and does not follow the stock.", f.args.LastYear, f.stock[y].crowding.Value()))
	}
	if usual := stats.Quantiles(yearly, 0.5)[0]; math.Abs(math.Log(yearly[y]/usual)) > math.Log(unusual) {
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
	ofL50, ofSlope, between := f.Covariance.At(s.l50, s.l50), f.Covariance.At(s.slope, s.slope), f.Covariance.At(s.l50, s.slope)
	l.AlphaSE, l.BetaSE = math.Sqrt(slope*slope*ofL50+l50*l50*ofSlope+2*slope*l50*between), math.Sqrt(ofSlope)
	if l.BetaSE > 0 {
		l.Correlation = min((slope*between+l50*ofSlope)/(l.AlphaSE*l.BetaSE), 1)
	}
	return l
}

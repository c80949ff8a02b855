package klamz

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// stockName is the stock's column in a year table, and its unit.
func (a *Args) stockName() (name, unit string) {
	if a.numbers() {
		return "abundance", "millions"
	}
	return "biomass", "t"
}

// Report describes the last call of Objective.
func (e *evaluator) Report() fit.Report {
	r := fit.Report{Series: e.series(), Scalars: e.scalars()}
	for _, t := range e.terms {
		r.Components = append(r.Components, fit.Component{Name: t.name, Value: t.value.Value(), Prior: t.prior})
	}
	for i := range e.indices {
		r.Indices = append(r.Indices, e.reportIndex(i))
	}
	if e.logF.exists() {
		catch := fit.Index{Name: "catch", Catch: true, Normal: true}
		for _, t := range e.fished {
			catch.Weighted = catch.Weighted || isUneven(e.catchWeight[t])
			predicted := e.population.catch.Values()[t]
			catch.Observations = append(catch.Observations, fit.Observation{
				Year: e.years[t], Observed: e.catch[t], Predicted: predicted, SD: *e.args.CatchCV * predicted, Withheld: e.catchWeight[t] == 0,
			})
		}
		r.Indices = append(r.Indices, catch)
	}
	return r
}

func (e *evaluator) reportIndex(i int) fit.Index {
	ix := &e.indices[i]
	report := fit.Index{Name: ix.Name}
	for k, o := range ix.Index {
		report.Weighted = report.Weighted || isUneven(ix.Weight*o.Weight)
		sd := ix.sd[k]
		if ix.logSD.exists() {
			sd = e.natural(ix.logSD)
		}
		report.Observations = append(report.Observations, fit.Observation{
			Year: o.Year, Observed: o.Value, Predicted: math.Exp(e.predictions[i].value.Values()[k]), SD: sd, Withheld: o.Weight == 0,
		})
	}
	return report
}

// isUneven reports whether a weight does more than keep a value as it is or leave it out.
func isUneven(weight float64) bool { return weight != 0 && weight != 1 }

// natural is the quantity whose logarithm is the given parameter.
func (e *evaluator) natural(parameter span) float64 { return math.Exp(parameter.of(e.x).Value()) }

// The order of the series.
const (
	stockSeries = iota
	recruitSeries
	fSeries
	mSeries
	spawnerSeries
	oldSeries
)

func (e *evaluator) series() []fit.Series {
	p := &e.population
	name, unit := e.args.stockName()
	series := func(name, unit string, v ad.Vec) fit.Series {
		return fit.Series{Name: name, Unit: unit, Values: slices.Clone(v.Values())}
	}
	return []fit.Series{
		stockSeries:   series(name, unit, p.stock),
		recruitSeries: series("recruits", unit, p.recruits),
		fSeries:       series("f", "1/yr", p.f),
		mSeries:       series("m", "1/yr", p.m),
		spawnerSeries: series("spawners", unit, p.spawners(e.args.Maturity)),
		oldSeries:     series("old", unit, p.old),
	}
}

// scalars returns the estimates that have no year.
func (e *evaluator) scalars() []fit.Scalar {
	var scalars []fit.Scalar
	add := func(name string, value float64) { scalars = append(scalars, fit.Scalar{Name: name, Value: value}) }
	addNatural := func(name string, parameter span) {
		if parameter.exists() {
			add(name, e.natural(parameter))
		}
	}
	for i := range e.indices {
		ix := &e.indices[i]
		add("q["+ix.Name+"]", math.Exp(e.predictions[i].q.Value()))
		addNatural("sd["+ix.Name+"]", ix.logSD)
		addNatural("power["+ix.Name+"]", ix.logPower)
	}
	addNatural("mean_m", e.mortality.logMean)
	addNatural("recruit_a", e.recruitment.logA)
	addNatural("recruit_b", e.recruitment.logB)
	addNatural("recruit_sd", e.recruitment.logSD)

	p := &e.population
	firstRecent := len(e.years) - e.args.RecentYears
	stock := stat.Mean(p.stock.Values()[firstRecent:], nil)
	f := stat.Mean(p.f.Values()[firstRecent:], nil)
	add("previous_stock", p.previousStock.Value())
	add("pristine_stock", e.life().stock(0)*stat.Mean(p.recruits.Values(), nil))
	add("recent_stock", stock)
	add("recent_f", f)
	if year := e.args.ReferenceYear; year != nil {
		add("recent_over_reference", stock/p.stock.Values()[*year-e.years[0]])
	}
	if curve := e.args.Production; curve != nil {
		msy, k := e.natural(e.logMSY), e.natural(e.logK)
		stockMSY := k * curve.peak()
		add("k", k)
		add("msy", msy)
		add("stock_msy", stockMSY)
		add("f_msy", msy/stockMSY)
		add("recent_over_stock_msy", stock/stockMSY)
		add("recent_over_f_msy", f*stockMSY/msy)
	}
	return scalars
}

// life is the stock's life history, with the geometric mean M and the mean J.
func (e *evaluator) life() perRecruit {
	return perRecruit{rho: e.population.rho.Value(), j: stat.Mean(e.j, nil), m: e.natural(e.mortality.logMean), maturity: e.args.Maturity}
}

// derived is what gets a standard error: the series, the production, then the scalars.
func (e *evaluator) derived([]float64) []float64 {
	var values []float64
	for _, s := range e.series() {
		values = append(values, s.Values...)
	}
	values = append(values, e.population.production().Values()...)
	for _, s := range e.scalars() {
		values = append(values, s.Value)
	}
	return values
}

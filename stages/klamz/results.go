package klamz

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Year is the stock at the start of one year, and that year's rates.
type Year struct {
	Year             int      `col:"year" doc:"Year."`
	Biomass          *float64 `col:"biomass" unit:"t" doc:"Biomass of new and old recruits at the start of the year; null for a model in numbers."`
	BiomassSE        *float64 `col:"biomass_se" unit:"t" doc:"Its standard error."`
	Abundance        *float64 `col:"abundance" unit:"millions" doc:"Their number, for a model in numbers."`
	AbundanceSE      *float64 `col:"abundance_se" unit:"millions" doc:"Its standard error."`
	Recruits         float64  `col:"recruits" doc:"New recruits: t, or millions for a model in numbers, like every amount below."`
	RecruitsSE       *float64 `col:"recruits_se" doc:"Their standard error."`
	F                float64  `col:"f" unit:"1/yr" doc:"Fishing mortality."`
	FSE              *float64 `col:"f_se" unit:"1/yr" doc:"Its standard error."`
	FLanded          float64  `col:"f_landed" unit:"1/yr" doc:"The part of F due to landings."`
	FDiscarded       float64  `col:"f_discarded" unit:"1/yr" doc:"The part due to discards."`
	M                float64  `col:"m" unit:"1/yr" doc:"Natural mortality."`
	MSE              *float64 `col:"m_se" unit:"1/yr" doc:"Its standard error."`
	Old              float64  `col:"old" doc:"Old recruits: the survivors of earlier years."`
	OldSE            *float64 `col:"old_se" doc:"Their standard error."`
	Spawners         float64  `col:"spawners" doc:"Spawning stock."`
	SpawnersSE       *float64 `col:"spawners_se" doc:"Its standard error."`
	ExpectedRecruits *float64 `col:"expected_recruits" doc:"Median recruits under the recruitment model; null where it says nothing."`
	Growth           float64  `col:"growth" unit:"1/yr" doc:"Instantaneous growth rate of the stock."`
	GrowthNew        float64  `col:"growth_new" unit:"1/yr" doc:"That of the new recruits."`
	GrowthOld        float64  `col:"growth_old" unit:"1/yr" doc:"That of the old recruits."`
	RecruitmentRate  *float64 `col:"recruitment_rate" unit:"1/yr" doc:"Next year's recruitment as an instantaneous rate; null in the last year."`
	Production       *float64 `col:"production" doc:"Surplus production: what the stock would have gained without fishing; null in the last year."`
	ProductionSE     *float64 `col:"production_se" doc:"Its standard error."`
	ObservedCatch    float64  `col:"observed_catch" doc:"Landings and discards as given."`
	Catch            float64  `col:"catch" doc:"Predicted catch."`
	Landings         float64  `col:"landings" doc:"Predicted landings."`
	Discards         float64  `col:"discards" doc:"Predicted discards."`
}

// Estimate is a quantity that has no year.
type Estimate struct {
	Name  string   `col:"name" doc:"Name."`
	Value float64  `col:"value" doc:"Estimate."`
	SE    *float64 `col:"se" doc:"Delta-method standard error; null for a per-recruit reference point."`
}

// Parameter is one number that the model depends on.
type Parameter struct {
	Estimate
	Estimated bool `col:"estimated" doc:"False if it was held."`
	AtBound   bool `col:"at_bound" doc:"True if the estimate is at a bound."`
}

// IndexFit is one value of a survey or of effort.
type IndexFit struct {
	Index        string  `col:"index" doc:"Name of the survey or effort."`
	Year         int     `col:"year" doc:"Year."`
	Observed     float64 `col:"observed" doc:"Observed value."`
	Low          float64 `col:"low" doc:"Lower end of its 95% interval."`
	High         float64 `col:"high" doc:"Upper end."`
	Predicted    float64 `col:"predicted" doc:"Predicted value."`
	Available    float64 `col:"available" doc:"The available stock, survival or landed F that it measures."`
	Q            float64 `col:"q" doc:"Predicted over available: Q with any power, covariate and deviation."`
	SD           float64 `col:"sd" doc:"Log-scale SD."`
	Residual     float64 `col:"residual" doc:"ln(observed/predicted)."`
	Standardised float64 `col:"standardised" doc:"The residual over the SD."`
	Weight       float64 `col:"weight" doc:"Its weight times the survey's."`
}

// Component is one term of the objective.
type Component struct {
	Component string  `col:"component" doc:"Name, or total."`
	Value     float64 `col:"value" doc:"Negative log-likelihood or penalty."`
}

// CurvePoint is a point of the production curve.
type CurvePoint struct {
	Stock      float64 `col:"stock" doc:"Stock."`
	Production float64 `col:"production" doc:"Expected surplus production."`
}

// errorAt is one standard error, or nil if the fit has none.
func errorAt(se []float64, i int) *float64 {
	if se == nil {
		return nil
	}
	return &se[i]
}

// result describes a fit. The evaluator's last call must have been at the estimates.
func (e *evaluator) result(r *minimize.Result) Result {
	result := Result{Years: e.yearRows(r.DerivedSE), Indices: e.indexRows(), PerRecruit: e.life().rows(e.args.MaxF), Production: e.curveRows()}
	scalars := e.scalars()
	firstScalar := len(r.Derived) - len(scalars)
	for i, s := range scalars {
		result.Estimates = append(result.Estimates, Estimate{s.Name, s.Value, errorAt(r.DerivedSE, firstScalar+i)})
	}
	result.Estimates = append(result.Estimates, e.life().references(e.args.SPR, e.args.MaxF)...)
	for i, p := range e.parameters {
		result.Parameters = append(result.Parameters, Parameter{
			Estimate:  Estimate{p.Name, r.X[i], errorAt(r.SE, i)},
			Estimated: !p.Fixed,
			AtBound:   slices.Contains(r.Verdict.AtBounds, p.Name),
		})
	}
	for _, t := range e.terms {
		result.Likelihood = append(result.Likelihood, Component{t.name, t.value.Value()})
	}
	result.Likelihood = append(result.Likelihood, Component{"total", r.Objective})
	return result
}

// yearRows takes standard errors in the order of [evaluator.derived].
func (e *evaluator) yearRows(se []float64) []Year {
	p, n := &e.population, len(e.years)
	series := e.series()
	stock := series[stockSeries].Values
	production := slices.Clone(p.production().Values())
	rows := make([]Year, n)
	for t := range rows {
		f, catch := p.f.Values()[t], p.catch.Values()[t]
		landed := e.landedShare[t]
		y := Year{
			Year: e.years[t], Biomass: &stock[t], BiomassSE: errorAt(se, stockSeries*n+t),
			Recruits: p.recruits.Values()[t], RecruitsSE: errorAt(se, recruitSeries*n+t),
			Old: p.old.Values()[t], OldSE: errorAt(se, oldSeries*n+t),
			F: f, FSE: errorAt(se, fSeries*n+t), FLanded: f * landed, FDiscarded: f * (1 - landed),
			M: p.m.Values()[t], MSE: errorAt(se, mSeries*n+t),
			Spawners: series[spawnerSeries].Values[t], SpawnersSE: errorAt(se, spawnerSeries*n+t),
			Growth: p.growth.Values()[t], GrowthNew: p.growthNew.Values()[t], GrowthOld: p.growthOld.Values()[t],
			ObservedCatch: e.catch[t], Catch: catch, Landings: catch * landed, Discards: catch * (1 - landed),
		}
		if e.args.numbers() {
			y.Abundance, y.AbundanceSE = y.Biomass, y.BiomassSE
			y.Biomass, y.BiomassSE = nil, nil
		}
		if e.recruitment.logSD.exists() && e.recruitment.weight[t] > 0 {
			y.ExpectedRecruits = new(math.Exp(e.expected.Values()[t]))
		}
		if t < n-1 {
			y.RecruitmentRate = new(math.Log(stock[t+1]/stock[t]) + y.M + y.F - y.Growth)
			y.Production, y.ProductionSE = &production[t], errorAt(se, len(series)*n+t)
		}
		rows[t] = y
	}
	return rows
}

func (e *evaluator) indexRows() []IndexFit {
	var rows []IndexFit
	for i := range e.indices {
		ix := &e.indices[i]
		for k, o := range e.reportIndex(i).Observations {
			available := math.Exp(e.predictions[i].available.Values()[k])
			residual := math.Log(o.Observed / o.Predicted)
			low, high := stats.LognormalInterval(o.Observed, stats.LognormalCV(o.SD), 0.95)
			rows = append(rows, IndexFit{
				Index: ix.Name, Year: o.Year, Observed: o.Observed, Low: low, High: high, Predicted: o.Predicted, Available: available,
				Q: o.Predicted / available, SD: o.SD, Residual: residual, Standardised: residual / o.SD, Weight: ix.Weight * ix.weight[k],
			})
		}
	}
	return rows
}

func (e *evaluator) curveRows() []CurvePoint {
	if e.args.Production == nil {
		return nil
	}
	const points = 100
	most := max(e.natural(e.logK), slices.Max(e.population.stock.Values()))
	stock := e.x.Tape().Zeros(points)
	for i := range points {
		stock.Values()[i] = most * float64(i+1) / points
	}
	rows := make([]CurvePoint, points)
	for i, production := range e.productionCurve(e.x, stock).Values() {
		rows[i] = CurvePoint{stock.Values()[i], production}
	}
	return rows
}

package sym

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

// A separation time drawn near zero would make M infinite. At this M nothing survives anyway.
const mostNaturalMortality = 100

// region is a Region with its models opened.
type region struct {
	Region
	stock               *equilibrium.Stock
	recruitment         stockrecruit.Curve
	weight, selectivity LineError
	logHeights          []float64
}

func openRegion(env *pipeline.Env, args Region) (*region, error) {
	s, err := equilibrium.Open(args.Biology, args.CullSize, args.DiscardMortality)
	if err != nil {
		return nil, pipeline.At(args.path()+".biology", err)
	}
	r := &region{Region: args, stock: s, weight: LineError{s.Weight.InterceptSE, s.Weight.SlopeSE, s.Weight.Correlation}}
	if r.recruitment, err = stockrecruit.Open(args.StockRecruit); err != nil {
		return nil, pipeline.At(args.path()+".stock_recruit", err)
	}
	for _, height := range s.Heights {
		r.logHeights = append(r.logHeights, math.Log(height))
	}
	if args.WeightError != nil {
		r.weight = *args.WeightError
	}
	switch {
	case s.Logistic == nil && args.SelectivityError != nil:
		return nil, pipeline.Invalidf(args.path()+".selectivity_error", "Selectivity is not logistic",
			"The fit's last selectivity has no α and β to vary. Remove selectivity_error.")
	case s.Logistic == nil:
		env.Warnf("%s: the fit's selectivity is not logistic, so the draws leave out its uncertainty.", r.Name)
	case args.SelectivityError != nil:
		r.selectivity = *args.SelectivityError
	default:
		r.selectivity = LineError{s.Logistic.AlphaSE, s.Logistic.BetaSE, s.Logistic.Correlation}
	}
	r.remark(env)
	return r, nil
}

func (r *region) remark(env *pipeline.Env) {
	population.Remark(env, r.Name+": ", &r.stock.Biology, r.CullSize)
	if fleets := r.stock.Fleets; len(fleets) > 1 || (len(fleets) == 1 && fleets[0].Retention != nil) {
		env.Notef("%s: the fit's retention and its discard mortality, and the gear of every fleet but the first, are the same in every draw.", r.Name)
	}
	if r.weight.exact() {
		env.Notef("%s: the weight relation has no standard errors, so it is the same in every draw.", r.Name)
	}
	if r.weight.bothVary() && r.weight.Correlation >= 0 {
		env.Warnf("%s: the weight relation's intercept and slope have a correlation of %g. It is usually near −1, without which the draws of weight spread far too widely.", r.Name, r.weight.Correlation)
	}
	if e := r.SelectivityError; e != nil && e.bothVary() && e.Correlation <= 0 {
		env.Warnf("%s: selectivity's α and β have a correlation of %g. In 1/(1 + exp(α − β H)) it is usually near 1, without which the draws spread far too widely.", r.Name, e.Correlation)
	}
	if !r.stock.Discards() {
		env.Notef("%s: no size is below cull_size (%g mm), so discard mortality has no effect.", r.Name, r.CullSize)
	}
	if r.selectivity.exact() {
		env.Notef("%s: selectivity has no standard errors, so it is the same in every draw.", r.Name)
	} else if slope := r.stock.Logistic.Beta; r.selectivity.SlopeSE > slope/2 {
		env.Warnf("%s: the slope of selectivity is %.3g with a standard error of %.3g, so in some draws selectivity falls with size.", r.Name, slope, r.selectivity.SlopeSE)
	}
	if weeks := r.ClapperRatio / r.stock.NaturalMortality; r.SeparationSD > weeks {
		env.Warnf("%s: the SD of the separation time (%g weeks) is above its mean (%.3g), so many draws have a very high M. Check clapper_ratio and separation_sd.", r.Name, r.SeparationSD, weeks)
	}
}

func (e LineError) exact() bool { return e.InterceptSE == 0 && e.SlopeSE == 0 }

// bothVary reports whether the correlation matters.
func (e LineError) bothVary() bool { return e.InterceptSE > 0 && e.SlopeSE > 0 }

func (e LineError) draw(random *rand.Rand) (intercept, slope float64) {
	x, y := stats.NormalPair(random, e.Correlation)
	return x * e.InterceptSE, y * e.SlopeSE
}

// newParameters is a copy of the fitted parameters for draw to change.
func (r *region) newParameters() equilibrium.Parameters {
	p := r.stock.Fitted
	p.Selectivity, p.Weights, p.FisheryWeights = slices.Clone(p.Selectivity), slices.Clone(p.Weights), slices.Clone(p.FisheryWeights)
	return p
}

// draw sets p to one draw of the region's biology, and returns its stock-recruit curve.
func (r *region) draw(p *equilibrium.Parameters, random *rand.Rand) stockrecruit.Curve {
	fitted := &r.stock.Fitted
	recruitment := r.recruitment.Draw(random)

	if a, b := r.weight.draw(random); !r.weight.exact() {
		for i, logHeight := range r.logHeights {
			factor := math.Exp(a + b*logHeight)
			p.Weights[i], p.FisheryWeights[i] = factor*fitted.Weights[i], factor*fitted.FisheryWeights[i]
		}
	}
	if alpha, beta := r.selectivity.draw(random); !r.selectivity.exact() {
		alpha, beta = alpha+r.stock.Logistic.Alpha, beta+r.stock.Logistic.Beta
		for i, height := range r.stock.Heights {
			p.Selectivity[i] = 1 / (1 + math.Exp(min(700, alpha-beta*height)))
		}
		floats.Scale(1/floats.Max(p.Selectivity), p.Selectivity)
	}

	weeks := stats.Gamma(random, r.ClapperRatio/fitted.NaturalMortality, r.SeparationSD)
	p.NaturalMortality = min(r.ClapperRatio/weeks, mostNaturalMortality)
	p.Gear.DiscardMortality = min(1, stats.Gamma(random, r.DiscardMortality, r.DiscardMortalitySD))
	p.Gear.Incidental = stats.Gamma(random, fitted.Gear.Incidental, r.IncidentalCV*fitted.Gear.Incidental)
	return recruitment
}

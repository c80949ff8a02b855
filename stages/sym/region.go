package sym

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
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
	stock            *equilibrium.Stock
	recruitment      stockrecruit.Curve
	weightError      LineError
	selectivityError LineError
	logHeights       []float64
}

func openRegion(env *pipeline.Env, args Region) (*region, error) {
	s, err := equilibrium.Open(args.Biology, args.CullSize, args.DiscardMortality)
	if err != nil {
		return nil, pipeline.At(args.path()+".biology", err)
	}
	r := &region{Region: args, stock: s}
	r.recruitment, err = stockrecruit.Open(args.StockRecruit)
	if err != nil {
		return nil, pipeline.At(args.path()+".stock_recruit", err)
	}
	for _, height := range s.Heights {
		r.logHeights = append(r.logHeights, math.Log(height))
	}
	r.weightError = LineError{InterceptSE: s.Weight.InterceptSE, SlopeSE: s.Weight.SlopeSE, Correlation: s.Weight.Correlation}
	if args.WeightError != nil {
		r.weightError = *args.WeightError
	}
	switch {
	case s.Logistic == nil && args.SelectivityError != nil:
		return nil, finding.ConflictingArguments.Invalidf(args.path()+".selectivity_error",
			"The fit's last selectivity is not logistic, so it has no α and β to vary.\nRemove selectivity_error.")
	case s.Logistic == nil:
		exactSelectivity.About(r.Name).Warnf(env, "%s: the fit's selectivity is not logistic, so the draws leave out its uncertainty.\n"+
			"Treat the distribution of the reference points as too narrow.", r.Name)
	case args.SelectivityError != nil:
		r.selectivityError = *args.SelectivityError
	default:
		r.selectivityError = LineError{InterceptSE: s.Logistic.AlphaSE, SlopeSE: s.Logistic.BetaSE, Correlation: s.Logistic.Correlation}
	}
	r.remark(env)
	return r, nil
}

// remark tells the user what does not vary among the draws, and what varies implausibly.
func (r *region) remark(env *pipeline.Env) {
	population.Remark(env, r.Name+": ", &r.stock.Biology, r.CullSize)
	if fleets := r.stock.Fleets; len(fleets) > 1 || (len(fleets) == 1 && fleets[0].Retention != nil) {
		env.Notef("%s: the fit's retention and its discard mortality, and the gear of every fleet but the first, are the same in every draw.", r.Name)
	}
	if r.weightError.exact() {
		env.Notef("%s: the weight relation has no standard errors, so it is the same in every draw.", r.Name)
	}
	if r.weightError.bothVary() && r.weightError.Correlation >= 0 {
		wideDraws.About(r.Name+" weight").Warnf(env, "%s: the weight relation's intercept and slope have a correlation of %g, so the draws of weight spread too widely.\n"+
			"Give their correlation in weight_error. It is usually near −1.", r.Name, r.weightError.Correlation)
	}
	if e := r.SelectivityError; e != nil && e.bothVary() && e.Correlation <= 0 {
		wideDraws.About(r.Name+" selectivity").Warnf(env, "%s: selectivity's α and β have a correlation of %g, so the draws of selectivity spread too widely.\n"+
			"Check the correlation in selectivity_error. In 1/(1 + exp(α − β H)) it is usually near 1.", r.Name, e.Correlation)
	}
	if !r.stock.Discards() {
		env.Notef("%s: no size is below cull_size (%g mm), so discard mortality has no effect.", r.Name, r.CullSize)
	}
	if r.selectivityError.exact() {
		env.Notef("%s: selectivity has no standard errors, so it is the same in every draw.", r.Name)
	} else if r.selectivityError.SlopeSE > r.stock.Logistic.Beta/2 {
		wideDraws.About(r.Name+" selectivity slope").Warnf(env, "%s: the slope of selectivity is %.3g with a standard error of %.3g, so in some draws selectivity falls with size.\n"+
			"Check the fit's selectivity, or set a smaller slope_se in selectivity_error.", r.Name, r.stock.Logistic.Beta, r.selectivityError.SlopeSE)
	}
	if weeks := r.ClapperRatio / r.stock.NaturalMortality; r.SeparationSD > weeks {
		wideDraws.About(r.Name+" natural mortality").Warnf(env, "%s: the SD of the separation time (%g weeks) is above its mean (%.3g weeks), so many draws have a very high M.\n"+
			"Check clapper_ratio and separation_sd.", r.Name, r.SeparationSD, weeks)
	}
}

// exact reports whether the line has no uncertainty.
func (e LineError) exact() bool { return e.InterceptSE == 0 && e.SlopeSE == 0 }

// bothVary reports whether the correlation matters.
func (e LineError) bothVary() bool { return e.InterceptSE > 0 && e.SlopeSE > 0 }

// draw returns random errors to add to the intercept and the slope.
func (e LineError) draw(random *rand.Rand) (intercept, slope float64) {
	x, y := stats.NormalPair(random, e.Correlation)
	return x * e.InterceptSE, y * e.SlopeSE
}

// newParameters is a copy of the fitted parameters for draw to change.
func (r *region) newParameters() equilibrium.Parameters {
	p := r.stock.Fitted
	p.Selectivity = slices.Clone(p.Selectivity)
	p.Weights = slices.Clone(p.Weights)
	p.FisheryWeights = slices.Clone(p.FisheryWeights)
	return p
}

// draw sets p to one draw of the region's biology, and returns its stock-recruit curve.
func (r *region) draw(p *equilibrium.Parameters, random *rand.Rand) stockrecruit.Curve {
	fitted := &r.stock.Fitted
	recruitment := r.recruitment.Draw(random)

	// An exact line is drawn too, so that the later draws do not depend on whether it varies.
	interceptError, slopeError := r.weightError.draw(random)
	if !r.weightError.exact() {
		for i, logHeight := range r.logHeights {
			factor := math.Exp(interceptError + slopeError*logHeight)
			p.Weights[i] = factor * fitted.Weights[i]
			p.FisheryWeights[i] = factor * fitted.FisheryWeights[i]
		}
	}
	alphaError, betaError := r.selectivityError.draw(random)
	if !r.selectivityError.exact() {
		alpha := alphaError + r.stock.Logistic.Alpha
		beta := betaError + r.stock.Logistic.Beta
		for i, height := range r.stock.Heights {
			p.Selectivity[i] = 1 / (1 + math.Exp(min(700, alpha-beta*height))) // the cap prevents overflow
		}
		floats.Scale(1/floats.Max(p.Selectivity), p.Selectivity)
	}

	// M is the clapper ratio over the weeks that a dead scallop's shells take to separate.
	weeks := stats.Gamma(random, r.ClapperRatio/fitted.NaturalMortality, r.SeparationSD)
	p.NaturalMortality = min(r.ClapperRatio/weeks, mostNaturalMortality)
	p.Gear.DiscardMortality = min(1, stats.Gamma(random, r.DiscardMortality, r.DiscardMortalitySD))
	p.Gear.Incidental = stats.Gamma(random, fitted.Gear.Incidental, r.IncidentalCV*fitted.Gear.Incidental)
	return recruitment
}

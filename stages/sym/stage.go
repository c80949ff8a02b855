// Package sym is the stochastic yield model (Hart 2013; NEFSC 2014, B7). It
// draws a stock's biology and stock-recruit curve many times, and takes the
// reference points from the trimmed mean of the equilibrium yield curves.
package sym

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// Kind is the sym stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "sym",
	Doc: "Estimates MSY, F_MSY and B_MSY with the stochastic yield model. Each draw varies weights, selectivity, natural, discard and " +
		"incidental mortality and the stock-recruit curve. The reference points are at the peak of the trimmed mean yield curve, by region and for the whole stock.",
	Cost:    pipeline.Replicated,
	Tables:  listings,
	Figures: figures,
}, run)

// total is the region of the rows for the whole stock.
const total = "total"

// Args are the arguments of a sym stage.
type Args struct {
	Regions []Region `block:"region" doc:"A part of the stock with its own biology and recruitment. All are fished at the same F."`
	Draws   int      `arg:"draws" default:"100000" min:"1" max:"5000000" doc:"Number of draws."`
	Seed    int      `arg:"seed" default:"1" doc:"Seed of the draws."`
	Trim    float64  `arg:"trim" default:"0.1" min:"0" below:"0.5" doc:"The share of draws left out at each end of a trimmed mean."`
	NearMSY float64  `arg:"near_msy" default:"0.02" above:"0" below:"1" doc:"The share of MSY that may be lost within the range of F reported."`
	MaxF    float64  `arg:"max_f" default:"1" unit:"1/yr" above:"0" max:"20" doc:"The last F of the grid. A maximum beyond it is reported as at the edge."`
	FStep   float64  `arg:"f_step" default:"0.02" unit:"1/yr" min:"0.0001" doc:"The step of the grid. Peaks are interpolated between its values."`
}

// Region is one part of the stock.
type Region struct {
	Name               string         `label:"name" doc:"Name of the region."`
	Biology            pipeline.Model `arg:"biology" model:"biology" doc:"The biology result of a fit: growth, selectivity, weights and mortality."`
	StockRecruit       pipeline.Model `arg:"stock_recruit" model:"stock_recruit" doc:"The model result of a stock_recruit stage."`
	CullSize           float64        `arg:"cull_size" default:"0" unit:"mm" min:"0" doc:"Animals caught below this size are discarded."`
	DiscardMortality   float64        `arg:"discard_mortality" default:"0.2" min:"0" max:"1" doc:"The mean share of discards that die."`
	DiscardMortalitySD float64        `arg:"discard_mortality_sd" default:"0.15" min:"0" doc:"SD of that share, which is a gamma draw capped at 1."`
	IncidentalCV       float64        `arg:"incidental_cv" default:"0.75" min:"0" doc:"CV of the fit's incidental mortality, which is a gamma draw."`
	ClapperRatio       float64        `arg:"clapper_ratio" default:"3.3" above:"0" doc:"Clappers per live animal, times 52. M is this over the weeks that a clapper takes to separate, whose mean is set to give the fit's M."`
	SeparationSD       float64        `arg:"separation_sd" default:"12" min:"0" doc:"SD in weeks of that time, which is a gamma draw."`
	WeightError        *LineError     `arg:"weight_error,optional" doc:"Uncertainty of a and b in ln W = a + b ln H, in place of the fit's."`
	SelectivityError   *LineError     `arg:"selectivity_error,optional" doc:"Uncertainty of α and β in 1/(1 + exp(α − β H)), in place of the fit's."`
}

// LineError is the uncertainty of an intercept and a slope, which are drawn as correlated normals.
type LineError struct {
	InterceptSE float64 `arg:"intercept_se" min:"0" doc:"Standard error of the intercept."`
	SlopeSE     float64 `arg:"slope_se" min:"0" doc:"Standard error of the slope."`
	Correlation float64 `arg:"correlation" min:"-1" max:"1" doc:"Their correlation: usually near −1 for weight, and near 1 for selectivity."`
}

func (a *Args) grid() equilibrium.Grid { return equilibrium.Grid{Max: a.MaxF, Step: a.FStep} }

// Check reports bad regions, a bad grid, and a simulation too large for memory.
func (a *Args) Check() error {
	if len(a.Regions) == 0 {
		return finding.MissingArgument.Invalidf("", "The stage has no region.\nAdd a region block with a biology and a stock_recruit model.")
	}
	for _, r := range a.Regions {
		if words.Fold(r.Name) == total {
			return finding.RepeatedName.Invalidf(r.path(), "The results call the whole stock %q.\nGive the region another name.", total)
		}
	}
	const mostGiB = 16
	bytesPerDraw := (8*a.grid().Len() + 300) * len(a.Regions)
	gib := float64(a.Draws) * float64(bytesPerDraw) / (1 << 30)
	if gib > mostGiB {
		return finding.TooLarge.Invalidf("draws",
			"%d draws at %d values of F would need %.0f GiB, and the limit is %d GiB.\nUse fewer draws or a larger f_step.", a.Draws, a.grid().Len(), gib, mostGiB)
	}
	return a.grid().Check()
}

func (r *Region) path() string { return `region["` + r.Name + `"]` }

func run(env *pipeline.Env, a Args) (Result, error) {
	s := simulation{grid: a.grid(), draws: a.Draws, seed: a.Seed}
	for _, r := range a.Regions {
		opened, err := openRegion(env, r)
		if err != nil {
			return Result{}, err
		}
		s.regions = append(s.regions, opened)
	}
	s.warnOfUnlikeRegions(env)
	if err := s.run(env); err != nil {
		return Result{}, err
	}
	curves, err := s.trimmedCurves(env, a.Trim)
	if err != nil {
		return Result{}, err
	}

	var result Result
	for part, curve := range curves {
		point := referencePoints(curve, s.grid, a.NearMSY)
		if err := s.describeDraws(env, part, &point, &result); err != nil {
			return Result{}, err
		}
		if err := checkPoint(env, point, a); err != nil {
			return Result{}, err
		}
		result.Curves = append(result.Curves, curve...)
		result.Points = append(result.Points, point)
	}
	env.Notef("With trim = %g, yield_low and yield_high span the middle %.4g%% of the draws.", a.Trim, 100*(1-2*a.Trim))
	return result, nil
}

// checkPoint warns of reference points that are missing, at the grid's edge or
// rough. It returns an error if the whole stock has no yield.
func checkPoint(env *pipeline.Env, p Point, a Args) error {
	const atEdge = "The yield of %s still rises at the grid's edge, F = %g, so its F_MSY is only a lower limit.\nRaise max_f."
	switch {
	case p.MSY == 0 && p.Region == total:
		return noYield.Failf("In %.0f%% of the draws the stock cannot replace itself at any F above zero.\n"+
			"Check that the stock-recruit curve was fitted to the same stock as the biology.", 100*p.DrawsCollapsed)
	case p.MSY == 0:
		collapsedRegion.About(p.Region).Warnf(env, "%s has no sustainable yield: in %.0f%% of the draws it cannot replace itself at any F above zero.\n"+
			"Check that the stock-recruit curve was fitted to the same region as the biology.", p.Region, 100*p.DrawsCollapsed)
	case p.AtEdge && p.Region == total:
		refpoint.AtEdge.About(total).Flagf(env, atEdge, "the whole stock", a.MaxF)
	case p.AtEdge:
		refpoint.AtEdge.About(p.Region).Warnf(env, atEdge, p.Region, a.MaxF)
	case p.FMSY < 3*a.FStep:
		coarseGrid.About(p.Region).Warnf(env, "The yield of %s peaks within three steps of F = 0, so its reference points are imprecise.\nLower f_step.", p.Region)
	}
	env.Notef("%s: of %d draws, %.1f%% peak at the grid's edge and %.1f%% have no sustainable yield.", p.Region, a.Draws, 100*p.DrawsAtEdge, 100*p.DrawsCollapsed)
	return nil
}

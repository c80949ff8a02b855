package stockrecruit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Kind is the stock_recruit stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "stock_recruit",
	Doc: "Fits a Beverton-Holt or Ricker curve to a model's biomass and recruits. " +
		"The errors are square-root-normal or lognormal, and the parameters' covariance goes with the curve into sym.",
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "stock_recruit", Title: "Stock and recruitment", Section: "Reference points", Rank: 54,
		Caption: "Recruits against the biomass that spawned them. The line is the fitted curve, and the band is the 95% interval of curves drawn from its parameters' uncertainty.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "curve", X: "biomass", Y: "recruits", Low: "low", High: "high"},
			{Mark: pipeline.Points, Table: "pairs", X: "biomass", Y: "recruits"},
		},
	}},
}, run)

const lognormal = "lognormal"

// Args are the arguments of a stock_recruit stage.
type Args struct {
	Years          []Year   `arg:"years" years:"any" doc:"Biomass and recruits by year, such as a fit's years."`
	Lag            int      `arg:"lag" unit:"yr" min:"0" max:"1000" doc:"Years from spawning to the year in which the recruits are counted."`
	Form           string   `arg:"form" default:"beverton_holt" oneof:"beverton_holt,ricker,constant" doc:"R = s B/(γ + B), R = s (B/γ) exp(1 − B/γ), or R = s."`
	Errors         string   `arg:"errors" default:"square_root" oneof:"square_root,lognormal" doc:"Whether the square root or the log of recruits has normal errors."`
	FirstYear      *int     `arg:"first_year,optional" doc:"The first year of recruits to use."`
	LastYear       *int     `arg:"last_year,optional" doc:"The last year of recruits to use."`
	GammaLimit     *float64 `arg:"gamma_limit,optional" above:"0" max:"100" doc:"The greatest γ allowed, as a multiple of the largest biomass fitted. A curve held there is flagged."`
	BiasCorrection bool     `arg:"bias_correction" default:"false" doc:"Raise s so that the curve gives mean recruitment and not the median."`
	minimize.Args
}

// Check reports years in the wrong order, and a limit that the form cannot use.
func (a *Args) Check() error {
	switch {
	case a.FirstYear != nil && a.LastYear != nil && *a.FirstYear > *a.LastYear:
		return codes.WrongYears.Invalidf("first_year", "first_year (%d) is after last_year (%d).\nCorrect one of them.", *a.FirstYear, *a.LastYear)
	case a.Form == Constant && a.GammaLimit != nil:
		return finding.ConflictingArguments.Invalidf("gamma_limit", "Constant recruitment has no gamma to limit.\nRemove gamma_limit, or set it to null.")
	}
	return nil
}

// Year is one year of a stock's history.
type Year struct {
	Year     int      `col:"year" doc:"Year."`
	Biomass  *float64 `col:"biomass" unit:"t" above:"0" doc:"Spawning biomass. For sym it must be the fit's biomass."`
	Recruits *float64 `col:"recruits" unit:"millions" min:"0" doc:"Recruits that enter in the year."`
	Place    pipeline.Place
}

// Result is what a stock_recruit stage gives.
type Result struct {
	Model      pipeline.Model `out:"model" model:"stock_recruit" doc:"The curve and its uncertainty, for sym."`
	Parameters []Parameters   `out:"parameters" doc:"The estimates, in one row."`
	Pairs      []Pair         `out:"pairs" doc:"The data, with fitted values."`
	Curve      []Point        `out:"curve" doc:"The curve, from zero to the largest biomass, with its 95% interval."`
}

// Parameters are the estimates of a curve.
type Parameters struct {
	S               float64 `col:"s" unit:"millions" doc:"The most recruits that the curve gives."`
	SSE             float64 `col:"s_se" unit:"millions" doc:"Standard error of s."`
	Gamma           float64 `col:"gamma" unit:"t" doc:"The biomass that gives half of s (Beverton-Holt) or all of it (Ricker); zero for a flat curve."`
	GammaSE         float64 `col:"gamma_se" unit:"t" doc:"Standard error of gamma."`
	Correlation     float64 `col:"correlation" doc:"Correlation of s and gamma."`
	Covariance      float64 `col:"covariance" doc:"Covariance of s and gamma."`
	Sigma           float64 `col:"sigma" doc:"SD of the residuals."`
	MeanFactor      float64 `col:"mean_factor" doc:"Mean recruitment over the median; s includes it only with bias_correction."`
	Pairs           int     `col:"pairs" doc:"Years fitted."`
	Autocorrelation float64 `col:"autocorrelation" doc:"Lag-one autocorrelation of the residuals. The standard errors take it as zero."`
}

// Pair is one year's recruits and the biomass that spawned them.
type Pair struct {
	Year         int     `col:"year" doc:"Year of the recruits."`
	SpawningYear int     `col:"spawning_year" doc:"Year of the biomass."`
	Biomass      float64 `col:"biomass" unit:"t" doc:"Spawning biomass."`
	Recruits     float64 `col:"recruits" unit:"millions" doc:"Recruits."`
	Predicted    float64 `col:"predicted" unit:"millions" doc:"Recruits on the fitted curve, before any bias correction."`
	Residual     float64 `col:"residual" doc:"Observed less predicted, on the square-root or log scale."`
}

// Point is the curve at one biomass.
type Point struct {
	Biomass  float64 `col:"biomass" unit:"t" doc:"Spawning biomass."`
	Recruits float64 `col:"recruits" unit:"millions" doc:"Recruits on the curve."`
	Low      float64 `col:"low" unit:"millions" doc:"2.5th percentile of curves drawn as sym draws them."`
	High     float64 `col:"high" unit:"millions" doc:"97.5th percentile of those curves."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	pairs, err := pair(env, a)
	if err != nil {
		return Result{}, err
	}
	p := problem{form: a.Form, lognormal: a.Errors == lognormal, mostGamma: math.Inf(1)}
	for _, pair := range pairs {
		p.biomass = append(p.biomass, pair.Biomass)
		p.recruits = append(p.recruits, pair.Recruits)
	}
	largest := floats.Max(p.biomass)
	if a.GammaLimit != nil {
		p.mostGamma = *a.GammaLimit * largest
	}
	c, verdict, err := p.fit(env.Context(), a.Args)
	if err == nil && verdict != nil {
		err = a.Judge(env, "The fit", *verdict)
	}
	if err != nil {
		return Result{}, err
	}
	sigma := p.addErrors(&c)
	warnOfShape(env, &c, p.mostGamma, largest)
	for i := range pairs {
		pairs[i].Predicted = c.Recruits(pairs[i].Biomass)
		pairs[i].Residual, _, _ = p.residual(&c, i)
	}
	factor := p.meanFactor(&c, sigma)
	if a.BiasCorrection {
		c.S, c.SSE = factor*c.S, factor*c.SSE
	}
	autocorrelation := reviewPairs(env, pairs)
	model, err := c.Encode()
	return Result{
		Model: model, Pairs: pairs, Curve: tabulate(&c, largest),
		Parameters: []Parameters{{
			S: c.S, SSE: c.SSE, Gamma: c.Gamma, GammaSE: c.GammaSE, Correlation: c.Correlation,
			Covariance: c.Correlation * c.SSE * c.GammaSE, Sigma: sigma, MeanFactor: factor, Pairs: len(pairs),
			Autocorrelation: autocorrelation,
		}},
	}, err
}

func warnOfShape(env *pipeline.Env, c *Curve, mostGamma, largest float64) {
	switch {
	case c.Gamma == mostGamma:
		gammaAtLimit.Flagf(env, "Recruitment does not level off in these years, so the stock-recruit curve depends on gamma_limit, which fixes gamma at %.0f t.\n"+
			"Compare the reference points at several values of gamma_limit.", c.Gamma)
	case c.Gamma > largest:
		codes.Extrapolation.About("gamma").Warnf(env, "gamma is %.0f t, above the largest biomass fitted (%.0f t), so the top of the curve is an extrapolation.\n"+
			"Treat MSY and B_MSY from this curve with caution, or set gamma_limit.", c.Gamma, largest)
	case c.Form == BevertonHolt && c.Gamma == 0:
		flatCurve.Warnf(env, "Recruitment does not fall with biomass in these years, so gamma is at its limit of zero, with no uncertainty.\n"+
			"Check the lag. To assume that fishing never reduces recruitment, set form = \"constant\".")
	case c.GammaSE > 2*c.Gamma: // the draws' mean, γ (1 + CV²/4), is then over twice the estimate
		uncertainShape.Warnf(env, "The data say little about the curve's shape: gamma is %.0f t with a standard error of %.0f t, and its draws average %.3g times the estimate.\n"+
			"Compare the reference points with those from form = \"constant\".", c.Gamma, c.GammaSE, 1+c.GammaSE*c.GammaSE/(4*c.Gamma*c.Gamma))
	}
}

// tabulate lists the curve from zero to the largest biomass, with the 95% interval of curves drawn from it.
func tabulate(c *Curve, largest float64) []Point {
	random := pipeline.Stream(1, 0)
	drawn := make([]Curve, 2000)
	for i := range drawn {
		drawn[i] = c.Draw(random)
	}
	var points []Point
	recruits := make([]float64, len(drawn))
	for _, biomass := range floats.Span(make([]float64, 101), 0, largest) {
		for i := range drawn {
			recruits[i] = drawn[i].Recruits(biomass)
		}
		band := stats.Quantiles(recruits, 0.025, 0.975)
		points = append(points, Point{Biomass: biomass, Recruits: c.Recruits(biomass), Low: band[0], High: band[1]})
	}
	return points
}

package growthfit

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Curve is the distribution of growth among shells.
type Curve struct {
	Linf          float64  `col:"linf" unit:"mm" doc:"Mean asymptotic height."`
	K             float64  `col:"k" unit:"1/yr" doc:"Mean growth coefficient."`
	LinfSD        float64  `col:"linf_sd" unit:"mm" doc:"SD of the asymptotic height among shells."`
	KSD           float64  `col:"k_sd" unit:"1/yr" doc:"SD of the growth coefficient among shells."`
	Correlation   float64  `col:"correlation" doc:"Correlation of the two among shells."`
	LinfSE        *float64 `col:"linf_se" unit:"mm" doc:"Standard error of linf."`
	KSE           *float64 `col:"k_se" unit:"1/yr" doc:"Standard error of k."`
	LinfSDSE      *float64 `col:"linf_sd_se" unit:"mm" doc:"Standard error of linf_sd."`
	KSDSE         *float64 `col:"k_sd_se" unit:"1/yr" doc:"Standard error of k_sd."`
	CorrelationSE *float64 `col:"correlation_se" doc:"Standard error of the correlation."`
	ResidualSD    float64  `col:"residual_sd" unit:"mm" doc:"SD of an increment about its shell's own curve."`
	LogLikelihood float64  `col:"log_likelihood" doc:"Marginal log-likelihood."`
	Shells        int      `col:"shells" doc:"Shells fitted."`
	Increments    int      `col:"increments" doc:"Increments fitted."`
}

// Shell is one shell's growth.
type Shell struct {
	Shell      string  `col:"shell" doc:"The shell."`
	Increments int     `col:"increments" doc:"Its increments."`
	Linf       float64 `col:"linf" unit:"mm" doc:"Its expected asymptotic height."`
	K          float64 `col:"k" unit:"1/yr" doc:"Its expected growth coefficient."`
}

// Fitted is one increment beside the fit.
type Fitted struct {
	Shell    string  `col:"shell" doc:"The shell."`
	Start    float64 `col:"start" unit:"mm" doc:"Height at the start of the year."`
	Growth   float64 `col:"growth" unit:"mm" doc:"Observed growth."`
	Typical  float64 `col:"typical" unit:"mm" doc:"Growth with the mean L∞ and K."`
	Residual float64 `col:"residual" unit:"mm" doc:"Observed growth less that with the shell's own L∞ and K."`
}

// variation gives the SD of L∞, the SD of K and their correlation.
func variation(x []float64) []float64 {
	sd := math.Hypot(x[linfWithK], x[linfAlone])
	correlation := 0.0
	if x[linfWithK] != 0 {
		correlation = math.Copysign(1, x[kSD]) * x[linfWithK] / sd
	}
	return []float64{sd, math.Abs(x[kSD]), correlation}
}

func newCurve(fit *minimize.Result, shells, increments int) Curve {
	c := Curve{
		Linf:          fit.X[linf],
		K:             fit.X[k],
		LinfSD:        fit.Derived[0],
		KSD:           fit.Derived[1],
		Correlation:   fit.Derived[2],
		ResidualSD:    math.Exp(fit.X[logResidual]),
		LogLikelihood: -fit.Objective,
		Shells:        shells,
		Increments:    increments,
	}
	if fit.SE != nil {
		c.LinfSE, c.KSE = &fit.SE[linf], &fit.SE[k]
		c.LinfSDSE, c.KSDSE, c.CorrelationSE = &fit.DerivedSE[0], &fit.DerivedSE[1], &fit.DerivedSE[2]
	}
	return c
}

// fitted tabulates each shell's own curve, and each increment beside the fit.
func fitted(c Curve, shells []shell, increments []Increment) ([]Shell, []Fitted) {
	rows := make([]Shell, len(shells))
	byName := map[string]Shell{}
	for i, s := range shells {
		rows[i] = Shell{Shell: s.name, Increments: int(s.n), Linf: s.posteriorLinf, K: s.posteriorK}
		byName[s.name] = rows[i]
	}
	fits := make([]Fitted, len(increments))
	for i, inc := range increments {
		own := byName[inc.Shell]
		growth := inc.End - inc.Start
		fits[i] = Fitted{
			Shell:    inc.Shell,
			Start:    inc.Start,
			Growth:   growth,
			Typical:  inc.expectedGrowth(c.Linf, c.K),
			Residual: growth - inc.expectedGrowth(own.Linf, own.K),
		}
	}
	slices.SortStableFunc(fits, func(a, b Fitted) int { return cmp.Compare(a.Start, b.Start) })
	return rows, fits
}

// expectedGrowth is (L∞ − start)(1 − e^−Kt), in mm.
func (a Increment) expectedGrowth(asymptote, rate float64) float64 {
	return (a.Start - asymptote) * math.Expm1(-rate*a.years())
}

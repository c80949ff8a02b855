package sizeatage

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Line is next year's weight = α + ρ × this year's.
type Line struct {
	Grouped
	Rho           float64  `col:"rho" doc:"The slope, for delay_difference and klamz."`
	RhoSE         float64  `col:"rho_se" doc:"Its standard error."`
	Alpha         float64  `col:"alpha" unit:"g" doc:"The intercept, for delay_difference."`
	AlphaSE       float64  `col:"alpha_se" unit:"g" doc:"Its standard error."`
	FirstAge      float64  `col:"first_age" unit:"yr" doc:"The first age of the line."`
	LastAge       float64  `col:"last_age" unit:"yr" doc:"Its last age."`
	RecruitWeight *float64 `col:"recruit_weight" unit:"g" doc:"The curve's weight at recruit_age; null without that."`
	J             *float64 `col:"j" doc:"The line's weight a year before recruit_age over that weight, for klamz; null also where it is not between 0 and 1."`
}

// Step is one year's growth along the curve.
type Step struct {
	Grouped
	Age    float64 `col:"age" unit:"yr" doc:"Age at the start of the year."`
	Weight float64 `col:"weight" unit:"g" doc:"The curve's weight then."`
	Next   float64 `col:"next" unit:"g" doc:"Its weight a year later."`
	Line   float64 `col:"line" unit:"g" doc:"α + ρ × weight."`
}

// addLine regresses the curve's weight at each age on that a year before.
// weigh turns the curve's size into a weight.
func (r *Result) addLine(env *pipeline.Env, a *Args, c *curve, weigh func(size float64) float64) error {
	first := *cmp.Or(a.RecruitAge, new(c.youngest()))
	last := *cmp.Or(a.LastAge, new(c.oldest()))
	years := int(math.Floor(last - first + 1e-9))
	if years < 2 {
		if a.RecruitAge == nil && a.LastAge == nil {
			codes.NoEstimate.About("rho "+c.subject()).Warnf(env, "The ages of %v span less than 2 years, so there is no ρ or α.\nSet last_age to extend the curve.", c.set)
			return nil
		}
		return codes.TooFew.Invalidf("recruit_age", "The line for ρ and α of %v would run from age %g to %g, but it needs 2 years.\n"+
			"Change recruit_age or last_age.", c.set, first, last)
	}
	mean := c.mean()
	weights := func(x []float64) []float64 {
		w := make([]float64, years+1)
		for i := range w {
			w[i] = weigh(mean(x, first+float64(i)))
		}
		return w
	}
	line := func(x []float64) (alpha, rho float64) {
		w := weights(x)
		return stat.LinearRegression(w[:years], w[1:], nil, false)
	}
	w := weights(c.x)
	grows := w[years-1]-w[0] > 1e-9*w[years]
	if !grows {
		return codes.NotDetermined.Invalidf("recruit_age", "The curve of %v is flat from age %g to %g, so it gives no ρ or α.\n"+
			"Change recruit_age or last_age.", c.set, first, last)
	}
	l := Line{Grouped: Grouped{c.group}, FirstAge: first, LastAge: first + float64(years)}
	l.Alpha, l.AlphaSE = c.estimate(func(x []float64) float64 {
		alpha, _ := line(x)
		return alpha
	})
	l.Rho, l.RhoSE = c.estimate(func(x []float64) float64 {
		_, rho := line(x)
		return rho
	})
	if a.RecruitAge != nil {
		l.RecruitWeight = &w[0]
		// KLAMZ takes α to be w (1 − ρ J), so this J gives it the same line.
		if j := (w[0] - l.Alpha) / (l.Rho * w[0]); j >= 0 && j <= 1 {
			l.J = &j
		}
	}
	if l.Rho >= 1 {
		highRho.About(c.subject()).Warnf(env, "ρ is %.3g for %v, because the yearly gain in weight still rises from age %g to %g. klamz needs ρ below 1.\n"+
			"Set recruit_age and last_age to the ages of the fished stock.", l.Rho, c.set, first, last)
	}
	r.Ford = append(r.Ford, l)
	for i := range years {
		r.Steps = append(r.Steps, Step{Grouped: l.Grouped, Age: first + float64(i), Weight: w[i], Next: w[i+1], Line: l.Alpha + l.Rho*w[i]})
	}
	return nil
}

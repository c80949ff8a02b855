package delaydiff

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// remark says what was filled in or left out.
func (d *data) remark(env *pipeline.Env, a *Args) {
	for _, year := range d.interpolated {
		interpolatedWeight.InYear(year).Warnf(env, "The mean weight of %d is missing, and was interpolated from the nearest years.\nAdd it to the survey if it is known.", year)
	}
	for _, term := range d.terms()[biomass:] { // all but the process
		missing := d.years - len(d.series[term].at)
		if missing == d.years {
			env.Notef("There is no %s series, so var_%[1]s is only its prior.", termNames[term])
		} else if missing > 0 {
			env.Notef("The %s series is missing in %d of %d years.", termNames[term], missing, d.years)
		}
	}
	if d.ownRecruitM() && !d.has(recruitClappers) {
		env.Notef("Without recruit_clappers, m_recruits rests mostly on its prior.")
	}
	isTooLate := func(c CatchRate) bool { return c.Rate != nil && c.Year == d.lastYear() && c.Year > d.lastCatchRate() }
	if slices.ContainsFunc(a.CPUE, isTooLate) {
		finding.UnusedRows.About(fmt.Sprint("cpue ", d.lastYear())).Warnf(env,
			"The catch rate of %d is not used, because cpue_timing puts it after the last survey.\nRemove it with filter until the next survey is added.", d.lastYear())
	}
	if numbersRepeatBiomass(a.Survey) {
		env.Notef("The numbers are the biomass over the mean weight, so the model counts one measurement as two independent ones, as Smith and Lundy (2002) do. " +
			"The intervals may be too narrow; to see, leave out the numbers.")
	}
}

// numbersRepeatBiomass reports whether the numbers times the mean weight equal the biomass, apart from rounding.
func numbersRepeatBiomass(survey []Observation) bool {
	const rounding = 0.02
	both := 0
	for _, o := range survey {
		if o.Biomass == nil || o.Numbers == nil || o.MeanWeight == nil {
			continue
		}
		both++
		impliedBiomass := *o.Numbers * *o.MeanWeight
		if math.Abs(impliedBiomass / *o.Biomass - 1) > rounding {
			return false
		}
	}
	return both >= leastYears
}

// The limits of a year's growth factor. Meats can shrink in a poor year, and a
// young recruit can treble.
const (
	leastGrowth      = 0.6
	doubtfulGrowth   = 5
	impossibleGrowth = 20
)

// judgeGrowth finds factors that are percentages or increments, or come from weights in another unit.
// It runs before the sampling, because such a mistake may make that fail.
func (d *data) judgeGrowth(env *pipeline.Env, a *Args) {
	advice := "Check that each factor is next year's weight over this year's, such as 1.2."
	if a.Growth == nil {
		advice = "It is rho + alpha/mean_weight, so check that alpha and mean_weight are both in g."
	}
	d.judgeFactors(env, "recruited scallops", d.growth, advice)
	d.judgeFactors(env, "recruits", d.recruitGrowth, advice)
}

// judgeFactors reports the largest growth factor if it is too large, or else the smallest if it is too small.
func (d *data) judgeFactors(env *pipeline.Env, group string, factors []float64, advice string) {
	var t int
	switch {
	case floats.Max(factors) > doubtfulGrowth:
		t = floats.MaxIdx(factors)
	case floats.Min(factors) < leastGrowth:
		t = floats.MinIdx(factors)
	default:
		return
	}
	warning := codes.SuspectUnit.About("growth of " + group)
	say := warning.Warnf
	if factors[t] > impossibleGrowth {
		say = warning.Flagf
	}
	say(env, "The growth factor of %s is %.3g in %d.\n%s", group, factors[t], d.firstYear+t, advice)
}

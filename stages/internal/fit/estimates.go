package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// deviate is the distance of a value from the prior's mode, in SDs: the signed root of the deviance.
func (p Prior) deviate(x float64) float64 {
	rise := max(p.NegLogDensity(x)-p.NegLogDensity(p.Mode), 0)
	return math.Copysign(math.Sqrt(2*rise), x-p.Mode)
}

// leverage is the variance of the estimate divided by that of the prior, measured near the estimate.
func (p Prior) leverage() float64 {
	const step = 1e-3 // of the SE
	slope := (p.deviate(p.Estimate+step*p.SE) - p.deviate(p.Estimate)) / step
	return slope * slope
}

// conflicts treats each prior as one more observation. The more a prior decides the
// estimate, the less the estimate can differ from it, so the limit shrinks with its leverage.
func (e Evidence) conflicts() (findings []Outcome) {
	count := float64(len(e.Priors))
	for _, p := range e.Priors {
		distance := math.Abs(p.deviate(p.Estimate))
		shrinkage := math.Sqrt(1 - min(p.leverage(), maxLeverage))
		doubt := twoSidedLimit(doubtChance/count) * shrinkage
		fail := twoSidedLimit(failChance/count) * shrinkage
		advice := cmp.Or(p.Advice, "The data pull hard against that prior. Check the prior, and the units of the index and of the catch.")
		findings = append(findings, Above(p.Check, distance, doubt, fail).Saying(advice,
			"%s is %s, against a prior of %s: %.1f SD out.", p.What, words.Digits(p.Estimate, 3), p.Expected, distance))
	}
	return findings
}

// determination judges the parameters that have bounds, and the stock's scale.
func (e Evidence) determination() (findings []Outcome) {
	for _, p := range e.Estimates {
		findings = append(findings, e.judgeEstimate(p))
	}
	return append(findings, e.scale()...)
}

// isLoose reports whether the standard error is wider than the bounds, which then say more than the data.
func (p Estimate) isLoose() bool { return p.SE > p.Upper-p.Lower }

// looseness is the standard error divided by the distance between the bounds.
func (p Estimate) looseness() float64 { return p.SE / (p.Upper - p.Lower) }

// judgeEstimate doubts a parameter that is at a bound, is loose, or is confounded with a loose one.
func (e Evidence) judgeEstimate(p Estimate) Outcome {
	remedy := cmp.Or(p.Advice, "Hold it fixed, or give data that inform it.")
	value, se := words.Digits(p.Value, 3), words.Digits(p.SE, 3)
	if p.AtBound {
		return Above(parameterCheck(p.Name), 1, 0, NoLimit).Saying("Standard errors treat it as known. "+remedy,
			"%s is at a bound, %s.", p.Name, value)
	}
	advice := "The data do not determine it. " + remedy
	i := slices.IndexFunc(e.Estimates, func(q Estimate) bool { return q.isLoose() && slices.Contains(q.Confounded, p.Name) })
	if i >= 0 && !p.isLoose() {
		partner := e.Estimates[i]
		return Above(parameterCheck(p.Name), partner.looseness(), 1, NoLimit).Saying(advice,
			"%s is %s with a standard error of %s, and cannot be told apart from %s.", p.Name, value, se, partner.Name)
	}
	return Above(parameterCheck(p.Name), p.looseness(), 1, NoLimit).Saying(advice,
		"%s is %s with a standard error of %s, and its bounds are %.3g and %.3g.", p.Name, value, se, p.Lower, p.Upper)
}

// The limits on the stock's scale, as factors.
const (
	doubtfulSpan = 20 // from the bottom of its 95% interval to the top
	failingSpan  = 100
	nearBound    = 2 // from an end of the interval to a bound
	boundedSpan  = 5 // an interval this wide fails if it is near a bound
)

// An interval is near a bound, or pressed against it, within these shares of its own width on the log scale.
const nearShare, pressedShare = 0.25, 0.05

// scale judges the width of the interval of the stock's size, and its nearness to a bound.
func (e Evidence) scale() []Outcome {
	s := cmp.Or(e.Scale, e.bestKnownStock())
	if s == nil {
		return nil
	}
	span := s.High / s.Low
	remedy := cmp.Or(e.ScaleAdvice, "Give a catchability, or a prior for one.")
	text := fmt.Sprintf("%s has a 95%% interval of %s to %s", s.What, words.Number(s.Low), words.Number(s.High))
	width := Above(scaleCheck, span, doubtfulSpan, failingSpan).Saying("The data do not set the stock's scale. "+remedy, "%s.", text)
	if s.Upper <= 0 {
		return []Outcome{width}
	}
	bound, gap := s.nearestBound()
	doubt := min(nearBound, math.Pow(span, nearShare))
	fail := math.Pow(span, pressedShare)
	if span > boundedSpan {
		fail = doubt
	}
	nearness := Below(scaleBoundCheck, gap, doubt, fail).Saying("That bound shapes the result, and the data do not set the scale. "+remedy,
		"%s, and a bound at %s.", text, words.Number(bound))
	return []Outcome{width, nearness}
}

// nearestBound returns the bound that is nearest to the interval, and the factor between the two.
func (s *Scale) nearestBound() (bound, gap float64) {
	if s.Lower > 0 && s.Low/s.Lower < s.Upper/s.High {
		return s.Lower, s.Low / s.Lower
	}
	return s.Upper, s.Upper / s.High
}

// bestKnownStock is the interval of the year with the least CV. An uncertain scale widens the interval
// of every year, so this one shows it best.
func (e Evidence) bestKnownStock() *Scale {
	stock := cmp.Or(Find(e.Series, "biomass"), Find(e.Series, "abundance"))
	if stock == nil || stock.SE == nil {
		return nil
	}
	cvs := floats.DivTo(make([]float64, len(stock.SE)), stock.SE, stock.Values)
	t := floats.MinIdx(cvs)
	factor := math.Exp(1.96 * min(cvs[t], 10))
	return &Scale{
		What: fmt.Sprintf("The %s of the best-known year, %d,", stock.Name, e.FirstYear+t),
		Low:  stock.Values[t] / factor,
		High: stock.Values[t] * factor,
	}
}

// The limits of a plausible F, per year.
const (
	doubtfulF, failingF       = 3, 5         // these take 95% and 99% of the selected stock
	doubtfulLowF, failingLowF = 0.003, 0.001 // a thousandth of the usual range
)

// plausibility judges the catch against the stock, by the highest F, and natural mortality.
func (e Evidence) plausibility() (findings []Outcome) {
	if f := Find(e.Series, "f"); f != nil && len(f.Values) > 0 {
		findings = e.highestF(f.Values)
	}
	if m := cmp.Or(Find(e.Series, "natural_mortality"), Find(e.Series, "m")); m != nil {
		usual := stats.Quantiles(m.Values, 0.5)[0]
		findings = append(findings, Above(usualMCheck, usual, plausible.HighestMortality, NoLimit).Saying("It is an instantaneous rate, such as 0.2.",
			"natural_mortality is %.3g, so %.2g%% would survive a year without fishing.", usual, 100*math.Exp(-usual)))
	}
	return findings
}

// highestF judges the highest F, which may be too low or too high. A finding
// of [Capped] already explains a high F, unless that is high enough to fail.
func (e Evidence) highestF(f []float64) []Outcome {
	const text = "F is highest in %d, at %.3g."
	t := floats.MaxIdx(f)
	year, highest := e.FirstYear+t, f[t]
	if highest > 0 && highest < doubtfulLowF {
		return []Outcome{Below(highestFCheck, highest, doubtfulLowF, failingLowF).Saying(
			"The catch is next to nothing against the stock. Check the units of the catch and of each index that sets the scale.", text, year, highest)}
	}
	isCapped := slices.ContainsFunc(e.ModelFindings, func(f Outcome) bool { return f.Subject == FCapCheck.key && !f.ok() })
	if isCapped && highest <= failingF {
		return nil
	}
	return []Outcome{Above(highestFCheck, highest, doubtfulF, failingF).Saying(
		"The fitted stock can barely supply the catch. Check that catch, and the units of each index that sets the scale.", text, year, highest)}
}

// Capped is the finding of F against a cap, given the years in which the cap
// binds. It fails in the last year, whose F decides the status. The check is [FCapCheck], or that of one fleet.
func Capped(c Check, limit string, years []int, lastYear int) Outcome {
	fail := NoLimit
	if slices.Contains(years, lastYear) {
		fail = 0
	}
	f := Above(c, float64(len(years)), 0, fail)
	if f.ok() {
		return f.Saying("", "F stays under %s.", limit)
	}
	return f.Saying("The data do not determine it there, and its standard error is too small. Check that catch, and the scale of the stock.",
		"F is held down by %s in %s.", limit, words.List(years, 8))
}

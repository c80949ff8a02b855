package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// deviate is how many SDs out in the prior a value lies: the signed root of the deviance.
func (p Prior) deviate(x float64) float64 {
	return math.Copysign(math.Sqrt(2*max(p.NegLogDensity(x)-p.NegLogDensity(p.Mode), 0)), x-p.Mode)
}

// conflicts treats each prior as one more observation. The more it decides the
// estimate, the less the estimate can stray, so the limit shrinks with its leverage.
func (e Evidence) conflicts() (findings []Finding) {
	count := float64(len(e.Priors))
	for _, p := range e.Priors {
		const step = 1e-3 // of the SE
		z := p.deviate(p.Estimate)
		leverage := math.Pow((p.deviate(p.Estimate+step*p.SE)-z)/step, 2)
		limit := func(chance float64) float64 {
			return -distuv.UnitNormal.Quantile(chance/count/2) * math.Sqrt(1-min(leverage, mostLeverage))
		}
		findings = append(findings, Above(Conflict, p.Subject, math.Abs(z), limit(doubtChance), limit(failChance)).Saying(
			cmp.Or(p.Advice, "The data pull hard against that prior. Check the prior, and the units of the index and of the catch."),
			"%s is %s, against a prior of %s: %.1f SD out.", p.What, words.Digits(p.Estimate, 3), p.Expected, math.Abs(z)))
	}
	return findings
}

// determination judges the parameters that have bounds, and the stock's scale.
func (e Evidence) determination() (findings []Finding) {
	loose := func(p Estimate) bool { return p.SE > p.Upper-p.Lower }
	for _, p := range e.Estimates {
		remedy := cmp.Or(p.Advice, "Hold it fixed, or give data that inform it.")
		advice := "The data do not determine it. " + remedy
		partner := slices.IndexFunc(e.Estimates, func(q Estimate) bool { return loose(q) && slices.Contains(q.Confounded, p.Name) })
		switch {
		case p.AtBound:
			findings = append(findings, Above(Determination, p.Name, 1, 0, NoLimit).Saying("Standard errors treat it as known. "+remedy,
				"%s is at a bound, %s.", p.Name, words.Digits(p.Value, 3)))
		case !loose(p) && partner >= 0:
			q := e.Estimates[partner]
			findings = append(findings, Above(Determination, p.Name, q.SE/(q.Upper-q.Lower), 1, NoLimit).Saying(advice,
				"%s is %s with a standard error of %s, and cannot be told apart from %s.", p.Name, words.Digits(p.Value, 3), words.Digits(p.SE, 3), q.Name))
		default:
			findings = append(findings, Above(Determination, p.Name, p.SE/(p.Upper-p.Lower), 1, NoLimit).Saying(advice,
				"%s is %s with a standard error of %s, and its bounds are %.3g and %.3g.", p.Name, words.Digits(p.Value, 3), words.Digits(p.SE, 3), p.Lower, p.Upper))
		}
	}
	return append(findings, e.scale()...)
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

func (e Evidence) scale() []Finding {
	s := cmp.Or(e.Scale, e.bestKnownStock())
	if s == nil {
		return nil
	}
	span := s.High / s.Low
	remedy := cmp.Or(e.ScaleAdvice, "Give a catchability, or a prior for one.")
	text := fmt.Sprintf("%s has a 95%% interval of %s to %s", s.What, words.Number(s.Low), words.Number(s.High))
	findings := []Finding{Above(Determination, "scale", span, doubtfulSpan, failingSpan).Saying("The data do not set the stock's scale. "+remedy, "%s.", text)}
	if s.Upper > 0 {
		room, bound := s.Upper/s.High, s.Upper
		if s.Lower > 0 && s.Low/s.Lower < room {
			room, bound = s.Low/s.Lower, s.Lower
		}
		doubt := min(nearBound, math.Pow(span, nearShare))
		fail := math.Pow(span, pressedShare)
		if span > boundedSpan {
			fail = doubt
		}
		findings = append(findings, Below(Determination, "scale_bound", room, doubt, fail).Saying("That bound shapes the result, and the data do not set the scale. "+remedy,
			"%s, and a bound at %s.", text, words.Number(bound)))
	}
	return findings
}

// bestKnownStock is the year with the least CV. Doubt about the scale is in every year.
func (e Evidence) bestKnownStock() *Scale {
	stock := cmp.Or(Find(e.Series, "biomass"), Find(e.Series, "abundance"))
	if stock == nil || stock.SE == nil {
		return nil
	}
	cvs := floats.DivTo(make([]float64, len(stock.SE)), stock.SE, stock.Values)
	t := floats.MinIdx(cvs)
	reach := math.Exp(1.96 * min(cvs[t], 10))
	return &Scale{What: fmt.Sprintf("The %s of the best-known year, %d,", stock.Name, e.FirstYear+t), Low: stock.Values[t] / reach, High: stock.Values[t] * reach}
}

// The limits of plausible rates, per year.
const (
	doubtfulF, failingF       = 3, 5         // 95% and 99% of the selected stock
	doubtfulLowF, failingLowF = 0.003, 0.001 // a thousandth of the usual range
	doubtfulM                 = 2
)

// plausibility judges the catch against the stock, by the highest F, and natural mortality.
func (e Evidence) plausibility() (findings []Finding) {
	if f := Find(e.Series, "f"); f != nil && len(f.Values) > 0 {
		t := floats.MaxIdx(f.Values)
		const text = "F is highest in %d, at %.3g."
		if most := f.Values[t]; most > 0 && most < doubtfulLowF {
			findings = append(findings, Below(Plausibility, "highest_f", most, doubtfulLowF, failingLowF).Saying(
				"The catch is next to nothing against the stock. Check the units of the catch and of each index that sets the scale.", text, e.FirstYear+t, most))
		} else if most > failingF || !slices.ContainsFunc(e.ModelFindings, func(f Finding) bool { return f.Subject == "f_cap" && !f.ok() }) {
			findings = append(findings, Above(Plausibility, "highest_f", most, doubtfulF, failingF).Saying(
				"The fitted stock can barely supply the catch. Check that catch, and the units of each index that sets the scale.", text, e.FirstYear+t, most))
		}
	}
	if m := cmp.Or(Find(e.Series, "natural_mortality"), Find(e.Series, "m")); m != nil {
		usual := stats.Quantiles(m.Values, 0.5)[0]
		findings = append(findings, Above(Plausibility, "usual_m", usual, doubtfulM, NoLimit).Saying("It is an instantaneous rate, such as 0.2.",
			"natural_mortality is %.3g, so %.2g%% would survive a year without fishing.", usual, 100*math.Exp(-usual)))
	}
	return findings
}

// Capped is the finding of F against a cap, given the years in which the cap
// binds. It fails in the last year, whose F decides the status.
func Capped(limit string, years []int, lastYear int) Finding {
	fail := NoLimit
	if slices.Contains(years, lastYear) {
		fail = 0
	}
	f := Above(Plausibility, "f_cap", float64(len(years)), 0, fail)
	if f.ok() {
		return f.Saying("", "F stays under %s.", limit)
	}
	return f.Saying("The data do not determine it there, and its standard error is too small. Check that catch, and the scale of the stock.",
		"F is held down by %s in %s.", limit, words.List(years, 8))
}

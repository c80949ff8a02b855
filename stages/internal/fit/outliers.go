package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
)

// maxLeverage caps every leverage. Without it, the rounding error in an observation
// that the fit matches almost exactly would look like an outlier.
const maxLeverage = 0.9

// Where the leverage is high, an error is hard to tell from a real event, such as a strong
// year class, and the leverage of a nonlinear model is only approximate. So limits shrink less.
const (
	failingLeverage = 0.5  // the limit for a fail shrinks no further beyond this
	highLeverage    = 0.75 // beyond this, a doubt must be as unlikely as a fail
)

// variance is that of Z, which in this file is the standardised residual.
func (p Residual) variance() float64 { return 1 - min(p.Leverage, maxLeverage) }

// normalSize is |Z| or, for a t error, the size of a normal error with the same tail probability.
func (p Residual) normalSize() float64 {
	if p.DF == 0 {
		return math.Abs(p.Z)
	}
	tail := distuv.StudentsT{Sigma: 1, Nu: p.DF}.CDF(-math.Abs(p.Z))
	return -distuv.UnitNormal.Quantile(max(tail, 1e-300))
}

// String names the observation, as in "2003 at age 3".
func (p Residual) String() string {
	return words.Join(" ", fmt.Sprint(p.Year), words.Enclose("at ", p.Part, ""))
}

// sumOfSquares gives Σ Z², and its expectation Σ (1 − leverage), which is the degrees of freedom.
func (r Residuals) sumOfSquares() (squares, df float64) {
	for _, p := range r.Points {
		size := p.normalSize()
		squares += size * size
		df += p.variance()
	}
	return squares, df
}

// inWords names the series in a sentence.
func (r Residuals) inWords() string {
	switch r.Role {
	case OfCatch:
		return "the catch"
	case OfProcess:
		return "the process error"
	case ofMeanSize:
		return fmt.Sprintf("the mean of the %s", r.Name)
	}
	return fmt.Sprintf("%q", r.Name)
}

// residuals are the series of the given roles that have any points.
func (e Evidence) residuals(roles ...Role) []Residuals {
	all := e.Residuals
	if slices.Contains(roles, ofMeanSize) {
		all = slices.Concat(all, e.meanSizes())
	}
	return slices.DeleteFunc(slices.Clone(all), func(r Residuals) bool { return len(r.Points) == 0 || !slices.Contains(roles, r.Role) })
}

// twoSidedLimit is the size that a standard normal value exceeds with the given probability.
func twoSidedLimit(chance float64) float64 { return -distuv.UnitNormal.Quantile(chance / 2) }

// outlierLimit is the size that a residual without leverage exceeds with the given
// probability. An estimated SD s on ν degrees of freedom includes the residual itself,
// so the limit is that of the externally studentised t (Cook and Weisberg 1982):
//
//	s t √(ν/(ν − 1 + t²))
//
// t is the size that Student's t on ν − 1 degrees of freedom exceeds with that probability.
func (r Residuals) outlierLimit(chance float64) float64 {
	squares, df := r.sumOfSquares()
	s := math.Sqrt(squares / df)
	if r.SharedDF > 0 {
		s, df = 1, r.SharedDF
	}
	if r.EstimatedSD && df >= fewestForSpread {
		t := -distuv.StudentsT{Sigma: 1, Nu: df - 1}.Quantile(chance / 2)
		return s * t * math.Sqrt(df/(df-1+t*t))
	}
	return twoSidedLimit(chance)
}

// fewestForSpread is the fewest degrees of freedom from which a spread is judged.
const fewestForSpread = 3

// smallestError is the error, on the log scale, below which nothing is an outlier, however precise the series.
const smallestError = 0.01

// outliers judges each series' largest residual, allowing for the number in the whole fit.
func (e Evidence) outliers() (findings []Outcome) {
	all := e.residuals(OfIndex, OfCatch, ofMeanSize)
	count := 0.0
	for _, r := range all {
		count += float64(len(r.Points))
	}
	for _, r := range all {
		doubt, fail := r.outlierLimit(doubtChance/count), r.outlierLimit(failChance/count)
		advice := "Check that value, its unit and its CV. If they are right, see how far the results move without it."
		switch r.Role {
		case OfCatch:
			advice = "The catch and the other data disagree. Check that catch and its unit, and the surveys on either side."
		case ofMeanSize:
			doubt = max(doubt, twoSidedLimit(doubtChance/count))
			fail = NoLimit
			advice = "Check that year's sample, its bins and their unit."
		}
		findings = append(findings, r.worst(doubt, fail, advice))
	}
	return findings
}

// judgeOutlier compares one residual with limits that are given for no leverage.
func (r Residuals) judgeOutlier(p Residual, doubt, fail float64) Outcome {
	floor := 0.0
	if p.SD > 0 {
		floor = smallestError / p.SD
	}
	// shrunk multiplies a limit by √(1 − leverage), with the leverage capped.
	shrunk := func(limit, leverageCap float64) float64 {
		return max(limit*math.Sqrt(max(p.variance(), 1-leverageCap)), floor)
	}
	doubtLimit := min(shrunk(doubt, highLeverage), shrunk(fail, maxLeverage))
	failLimit := shrunk(fail, failingLeverage)
	return Above(outlierCheck.Of(r.Name), p.normalSize(), doubtLimit, failLimit)
}

// worst is the finding of the largest residual among those with the worst verdict.
func (r Residuals) worst(doubt, fail float64, advice string) Outcome {
	judge := func(p Residual) Outcome { return r.judgeOutlier(p, doubt, fail) }
	points := slices.SortedStableFunc(slices.Values(r.Points), func(p, q Residual) int {
		return cmp.Or(judge(q).severity()-judge(p).severity(), cmp.Compare(q.normalSize(), p.normalSize()))
	})
	var others []string
	years := []int{points[0].Year}
	for _, p := range points[1:] {
		if !judge(p).ok() {
			years = append(years, p.Year)
			others = append(others, fmt.Sprintf("%v (%+.1f)", p, p.Z))
		}
	}
	text := fmt.Sprintf("The fit misses %s in %v by %+.1f SD.", r.inWords(), points[0], points[0].Z)
	if points[0].Leverage > highLeverage {
		text += " It has bent most of the way to that value, which little else informs."
	}
	if others != nil {
		text += " It also misses " + words.List(others, 5) + "."
	}
	outcome := judge(points[0]).Saying(advice, "%s", text)
	// The subject has the years, so that accepting these outliers does not hide a later one.
	outcome.warning = outlier.About(r.Name + " " + yearsInKey(years))
	return outcome
}

// yearsInKey lists up to three distinct years, and gives more as a range.
func yearsInKey(years []int) string {
	years = slices.Compact(slices.Sorted(slices.Values(years)))
	if len(years) > 3 {
		return fmt.Sprintf("%d-%d", years[0], years[len(years)-1])
	}
	return strings.Trim(fmt.Sprint(years), "[]")
}

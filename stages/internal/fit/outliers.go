package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
)

// mostLeverage keeps rounding in a residual that the fit all but removes from passing for an outlier.
const mostLeverage = 0.9

// Where the fit can follow an observation far, an error is hard to tell from a real
// event, such as a great year class, and a curved model's leverage is rough.
const (
	failingLeverage = 0.5  // the most that a fail allows for
	highLeverage    = 0.75 // beyond this, a doubt must be as unlikely as a fail
)

// left is the variance of Z.
func (p Residual) left() float64 { return 1 - min(p.Leverage, mostLeverage) }

// size is |Z| or, for a t error, that of a normal one which is as likely.
func (p Residual) size() float64 {
	if p.DF == 0 {
		return math.Abs(p.Z)
	}
	return -distuv.UnitNormal.Quantile(max(distuv.StudentsT{Sigma: 1, Nu: p.DF}.CDF(-math.Abs(p.Z)), 1e-300))
}

func (p Residual) String() string {
	return words.Join(" ", fmt.Sprint(p.Year), words.Enclose("at ", p.Part, ""))
}

// sums gives Σ Z², and its expectation Σ (1 − leverage).
func (r Residuals) sums() (squares, freedom float64) {
	for _, p := range r.Points {
		squares, freedom = squares+p.size()*p.size(), freedom+p.left()
	}
	return squares, freedom
}

// what names the series in a sentence.
func (r Residuals) what() string {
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

// reach is the size that a residual without leverage passes with the given
// chance. An estimated SD s on ν degrees of freedom holds the residual itself,
// so the limit is that of the externally studentised t (Cook and Weisberg 1982):
//
//	s t √(ν/(ν − 1 + t²))
func (r Residuals) reach(chance float64) float64 {
	squares, freedom := r.sums()
	s := math.Sqrt(squares / freedom)
	if r.SharedDF > 0 {
		s, freedom = 1, r.SharedDF
	}
	if r.EstimatedSD && freedom >= fewestForSpread {
		t := -distuv.StudentsT{Sigma: 1, Nu: freedom - 1}.Quantile(chance / 2)
		return s * t * math.Sqrt(freedom/(freedom-1+t*t))
	}
	return -distuv.UnitNormal.Quantile(chance / 2)
}

// fewestForSpread is the fewest degrees of freedom from which a spread is judged.
const fewestForSpread = 3

// slightest is the error, on the log scale, below which no miss is an outlier however precise the series.
const slightest = 0.01

// outliers judges each series' largest residual, allowing for the number in the whole fit.
func (e Evidence) outliers() (findings []Finding) {
	all, count := e.residuals(OfIndex, OfCatch, ofMeanSize), 0.0
	for _, r := range all {
		count += float64(len(r.Points))
	}
	for _, r := range all {
		doubt, fail := r.reach(doubtChance/count), r.reach(failChance/count)
		advice := "Check that value, its unit and its CV. If they are right, see how far the results move without it."
		switch r.Role {
		case OfCatch:
			advice = "The catch and the other data disagree. Check that catch and its unit, and the surveys on either side."
		case ofMeanSize:
			doubt, fail, advice = max(doubt, -distuv.UnitNormal.Quantile(doubtChance/count/2)), NoLimit, "Check that year's sample, its bins and their unit."
		}
		findings = append(findings, r.worst(doubt, fail, advice))
	}
	return findings
}

// worst is the finding of the largest residual among those with the worst verdict.
func (r Residuals) worst(doubt, fail float64, advice string) Finding {
	judge := func(p Residual) Finding {
		least := 0.0
		if p.SD > 0 {
			least = slightest / p.SD
		}
		shrunk := func(limit, leverage float64) float64 { return max(limit*math.Sqrt(max(p.left(), 1-leverage)), least) }
		return Above(Outliers, subject("outlier", r.Name), p.size(), min(shrunk(doubt, highLeverage), shrunk(fail, mostLeverage)), shrunk(fail, failingLeverage))
	}
	points := slices.SortedStableFunc(slices.Values(r.Points), func(p, q Residual) int {
		return cmp.Or(judge(q).gravity()-judge(p).gravity(), cmp.Compare(q.size(), p.size()))
	})
	var others []string
	for _, p := range points[1:] {
		if !judge(p).ok() {
			others = append(others, fmt.Sprintf("%v (%+.1f)", p, p.Z))
		}
	}
	text := fmt.Sprintf("The fit misses %s in %v by %+.1f SD.", r.what(), points[0], points[0].Z)
	if points[0].Leverage > highLeverage {
		text += " It has bent most of the way to that value, which little else informs."
	}
	if others != nil {
		text += " It also misses " + words.List(others, 5) + "."
	}
	return judge(points[0]).Saying(advice, "%s", text)
}

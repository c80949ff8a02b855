package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// A series is judged by how many times too much weight it has: its variance divided
// by the assumed one. With enough data any excess is significant, so a finding also
// needs the ratio to exceed these.
const (
	doubtfulWeight = 2
	failingWeight  = 4
)

// An index has too little weight if its residuals' SD is under tightSpread, and its stated SD is over vagueSD.
const (
	tightSpread = 1.0 / 3
	vagueSD     = 0.5
)

// varianceRatioLimit is the ratio of variances that is exceeded with the given probability.
func varianceRatioLimit(chance, df float64) float64 {
	return distuv.ChiSquared{K: df}.Quantile(1-chance) / df
}

// weightLimits are the limits on the ratio of variances, for one of seriesCount series.
func weightLimits(df, seriesCount float64) (doubt, fail float64) {
	doubt = max(doubtfulWeight, varianceRatioLimit(doubtChance/seriesCount, df))
	fail = max(failingWeight, varianceRatioLimit(failChance/seriesCount, df))
	return doubt, fail
}

// weights judges the SD of each index's standardised residuals (Francis 2011, appendix B).
func (e Evidence) weights() (findings []Outcome) {
	all := slices.DeleteFunc(e.residuals(OfIndex), func(r Residuals) bool {
		_, df := r.sumOfSquares()
		setsOwnSD := r.EstimatedSD && r.SharedDF == 0
		return setsOwnSD || df < fewestForSpread
	})
	for _, r := range all {
		findings = append(findings, r.judgeWeight(float64(len(all))))
	}
	return findings
}

// judgeWeight finds too little weight or too much, in one of seriesCount series.
func (r Residuals) judgeWeight(seriesCount float64) Outcome {
	const text = "The standardised residuals of %s have an SD of %.2g, where 1 is assumed."
	check := weightCheck.Of(r.Name)
	squares, df := r.sumOfSquares()
	spread := math.Sqrt(squares / df)

	leastSpread := min(tightSpread, math.Sqrt(varianceRatioLimit(1-doubtChance/seriesCount, df)))
	if r.isVague() && spread < leastSpread {
		return Below(check, spread, leastSpread, -NoLimit).Saying("The fit all but ignores it. Check its CVs: 15% is written 0.15.", text, r.inWords(), spread)
	}
	doubt, fail := weightLimits(df, seriesCount)
	advice := "It has too much weight, and the standard errors are too small. " + cmp.Or(r.Advice, "Raise its CVs.")
	return Above(check, spread, math.Sqrt(doubt), math.Sqrt(fail)).Saying(advice, text, r.inWords(), spread)
}

// isVague reports whether every stated SD is large, and the user did not lower the weight on purpose.
func (r Residuals) isVague() bool {
	anyPrecise := slices.ContainsFunc(r.Points, func(p Residual) bool { return p.SD <= vagueSD })
	return !anyPrecise && !r.Downweighted && !r.EstimatedSD
}

// samples groups the compositions that carry weight by their survey or fishery.
func (e Evidence) samples() (series [][]Composition) {
	for _, c := range e.Compositions {
		switch last := len(series) - 1; {
		case c.Withheld:
		case last >= 0 && series[last][0].Name == c.Name:
			series[last] = append(series[last], c)
		default:
			series = append(series, []Composition{c})
		}
	}
	return series
}

// impliedSampleSize is the sample size at which a multinomial would fit as well on
// average (McAllister and Ianelli 1997), with the degrees of freedom behind it:
//
//	Σ p̂ (1 − p̂) / Σ (p − p̂)²
//
// p and p̂ are the observed and predicted shares of a bin, and the sums are over the bins.
func (c Composition) impliedSampleSize() (size, df float64) {
	squares := floats.Dot(c.Predicted, c.Predicted)
	cubes := 0.0
	for _, p := range c.Predicted {
		cubes += p * p * p
	}
	distance := max(floats.Distance(c.Observed, c.Predicted, 2), 1e-9)
	size = (1 - squares) / (distance * distance)
	// This is Satterthwaite's (tr V)²/tr V² for the multinomial's covariance V.
	df = (1 - squares) * (1 - squares) / (squares - 2*cubes + squares*squares)
	return size, df
}

// sampleSizes compares each series' median sample size with the median of the implied ones.
func (e Evidence) sampleSizes() (findings []Outcome) {
	all := e.samples()
	for _, series := range all {
		var assumed, implied []float64
		totalDF := 0.0
		for _, c := range series {
			size, df := c.impliedSampleSize()
			assumed = append(assumed, c.SampleSize)
			implied = append(implied, size)
			totalDF += df / 2 // because a median is less efficient than a mean
		}
		if totalDF <= 0 || !number.IsFinite(totalDF) {
			continue
		}
		given := stats.Quantiles(assumed, 0.5)[0]
		fitting := stats.Quantiles(implied, 0.5)[0]
		doubt, fail := weightLimits(totalDF, float64(len(all)))
		remedy := `Lower sample_size, or set reweight = "francis" or "implied".`
		if e.Reweighted[series[0].Name] == "francis" { // which undoes any change of sample_size
			remedy = `Francis's method weighs only their means, so look for a misfit in their shape, or set reweight = "implied".`
		}
		findings = append(findings, Above(sampleSizeCheck.Of(series[0].Name), given/fitting, doubt, fail).Saying(
			"They can outweigh the indices. "+remedy,
			"The compositions of %q have a sample size of %s, where their fit implies %s.", series[0].Name, words.Digits(given, 3), words.Digits(fitting, 3)))
	}
	return findings
}

// meanSizes are the residuals of each composition's mean (Francis 2011, TA1.8).
// Their SD is estimated from them, since sampleSizes judges the weight.
func (e Evidence) meanSizes() (all []Residuals) {
	for _, series := range e.samples() {
		r := Residuals{Name: series[0].Name + " composition", Role: ofMeanSize, EstimatedSD: true}
		for _, c := range series {
			mean, variance := stat.PopMeanVariance(c.Lower, c.Predicted)
			z := (stat.Mean(c.Lower, c.Observed) - mean) / math.Sqrt(variance/c.SampleSize)
			r.Points = append(r.Points, Residual{Year: c.Year, Z: z})
		}
		all = append(all, r)
	}
	return all
}

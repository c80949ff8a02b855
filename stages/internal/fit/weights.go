package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// A series is judged by how many times too much weight it has: its variance
// over that assumed. With enough data any excess is beyond chance, so it must
// also pass these.
const (
	doubtfulWeight = 2
	failingWeight  = 4
	// An index has too little weight if its residuals' SD is under this, and its stated SD is over vagueSD.
	tightSpread = 1.0 / 3
	vagueSD     = 0.5
)

// excess is the ratio of variances that is passed with the given chance.
func excess(chance, freedom float64) float64 {
	return distuv.ChiSquared{K: freedom}.Quantile(1-chance) / freedom
}

// weights judges the SD of each index's standardised residuals (Francis 2011, appendix B).
func (e Evidence) weights() (findings []Finding) {
	all := slices.DeleteFunc(e.residuals(OfIndex), func(r Residuals) bool {
		_, freedom := r.sums()
		return (r.EstimatedSD && r.SharedDF == 0) || freedom < fewestForSpread
	})
	count := float64(len(all))
	for _, r := range all {
		squares, freedom := r.sums()
		spread, name := math.Sqrt(squares/freedom), subject("weight", r.Name)
		const text = "The standardised residuals of %s have an SD of %.2g, where 1 is assumed."
		vague := !r.Downweighted && !r.EstimatedSD && !slices.ContainsFunc(r.Points, func(p Residual) bool { return p.SD <= vagueSD })
		if least := min(tightSpread, math.Sqrt(excess(1-doubtChance/count, freedom))); vague && spread < least {
			findings = append(findings, Below(Weight, name, spread, least, -NoLimit).Saying("The fit all but ignores it. Check its CVs: 15% is written 0.15.", text, r.what(), spread))
			continue
		}
		doubt, fail := max(doubtfulWeight, excess(doubtChance/count, freedom)), max(failingWeight, excess(failChance/count, freedom))
		advice := "It has too much weight, and the standard errors are too small. " + cmp.Or(r.Advice, "Raise its CVs.")
		findings = append(findings, Above(Weight, name, spread, math.Sqrt(doubt), math.Sqrt(fail)).Saying(advice, text, r.what(), spread))
	}
	return findings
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

// sampleSizes sets each series' median sample size against the median of those
// that would fit as well by chance (McAllister and Ianelli 1997):
//
//	Σ p̂ (1 − p̂) / Σ (p − p̂)²
func (e Evidence) sampleSizes() (findings []Finding) {
	all := e.samples()
	count := float64(len(all))
	for _, series := range all {
		var assumed, implied []float64
		freedom := 0.0
		for _, c := range series {
			squares, cubes := floats.Dot(c.Predicted, c.Predicted), 0.0
			for _, p := range c.Predicted {
				cubes += p * p * p
			}
			distance := max(floats.Distance(c.Observed, c.Predicted, 2), 1e-9)
			assumed, implied = append(assumed, c.SampleSize), append(implied, (1-squares)/(distance*distance))
			// Satterthwaite's (tr V)²/tr V² for the multinomial's V, halved because a median wastes data.
			freedom += (1 - squares) * (1 - squares) / (squares - 2*cubes + squares*squares) / 2
		}
		if !(freedom > 0) || math.IsInf(freedom, 0) {
			continue
		}
		given, fitting := stats.Quantiles(assumed, 0.5)[0], stats.Quantiles(implied, 0.5)[0]
		doubt, fail := max(doubtfulWeight, excess(doubtChance/count, freedom)), max(failingWeight, excess(failChance/count, freedom))
		remedy := `Lower sample_size, or set reweight = "francis" or "implied".`
		if e.Reweighted[series[0].Name] == "francis" { // which undoes any change of sample_size
			remedy = `Francis's method weighs only their means, so look for a misfit in their shape, or set reweight = "implied".`
		}
		findings = append(findings, Above(Weight, subject("sample_size", series[0].Name), given/fitting, doubt, fail).Saying(
			"They can outweigh the indices. "+remedy,
			"The compositions of %q have a sample size of %s, where their fit implies %s.", series[0].Name, words.Digits(given, 3), words.Digits(fitting, 3)))
	}
	return findings
}

// meanSizes are the residuals of each composition's mean (Francis 2011, TA1.8).
// Their spread is taken from themselves, since sampleSizes judges the weight.
func (e Evidence) meanSizes() (all []Residuals) {
	for _, series := range e.samples() {
		r := Residuals{Name: series[0].Name + " composition", Role: ofMeanSize, EstimatedSD: true}
		for _, c := range series {
			mean, variance := stat.PopMeanVariance(c.Lower, c.Predicted)
			r.Points = append(r.Points, Residual{Year: c.Year, Z: (stat.Mean(c.Lower, c.Observed) - mean) / math.Sqrt(variance/c.SampleSize)})
		}
		all = append(all, r)
	}
	return all
}

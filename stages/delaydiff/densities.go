package delaydiff

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Density is one bin of a parameter's histogram.
type Density struct {
	Parameter string  `col:"parameter" doc:"Name."`
	Value     float64 `col:"value" doc:"Middle of the bin."`
	Prior     float64 `col:"prior" doc:"Prior density there."`
	Posterior float64 `col:"posterior" doc:"Posterior density in the bin."`
}

// densities bins the draws up to their 99.5% quantile.
func (d *data) densities(s *sample) []Density {
	const bins = 40
	var rows []Density
	priors := d.priorDensities()
	for _, q := range d.parameters() {
		prior := priors[q]
		span := stats.Quantiles(s.Draws[q], 0, 0.995)
		width := (span[1] - span[0]) / bins
		if width == 0 || prior == nil {
			continue
		}
		var counts [bins]float64
		for _, x := range s.Draws[q] {
			if bin := int((x - span[0]) / width); bin < bins {
				counts[bin]++
			}
		}
		for bin, count := range counts {
			x := span[0] + (float64(bin)+0.5)*width
			rows = append(rows, Density{Parameter: s.Names[q], Value: x, Prior: prior(x), Posterior: count / width / float64(s.size())})
		}
	}
	return rows
}

// priorDensities are the priors' densities within their bounds, by position in a draw. q_cpue has none.
func (d *data) priorDensities() map[int]func(float64) float64 {
	p := &d.priors
	k := distuv.LogNormal{Mu: p.K.LogMean, Sigma: p.K.LogSD}
	massInBounds := max(k.CDF(p.K.Upper)-k.CDF(p.K.Lower), math.SmallestNonzeroFloat64)
	densities := map[int]func(float64) float64{
		drawK:         func(x float64) float64 { return k.Prob(x) / massInBounds },
		drawS:         distuv.Uniform{Min: p.S.Lower, Max: p.S.Upper}.Prob,
		drawQBiomass:  p.qBiomass().density,
		drawQRecruits: p.qRecruits().density,
	}
	for _, term := range d.terms() {
		densities[d.varianceAt(term)] = p.variance(term).density
	}
	if d.has(recruitClappers) {
		densities[d.extra.sRecruits] = distuv.Uniform{Min: p.sRecruits().Lower, Max: p.sRecruits().Upper}.Prob
	}
	return densities
}

func (p InverseGamma) density(x float64) float64 {
	return distuv.InverseGamma{Alpha: p.Shape, Beta: p.Rate}.Prob(x)
}

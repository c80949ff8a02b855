package sym

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

const quantileCount, classCount = 1000, 40

// trimmedCurves averages the draws at each F, by part. The whole stock's curve
// is the trimmed mean of each draw's sum, not the sum of the regions' curves.
func (s *simulation) trimmedCurves(env *pipeline.Env, trim float64) ([][]Curve, error) {
	rows := make([][]Curve, len(s.regions)+1)
	for part := range rows {
		rows[part] = make([]Curve, s.grid.Len())
	}
	return rows, env.Each(s.grid.Len(), func() func(int) error {
		perRecruit := newCurves(s.draws)
		region := newCurves(s.draws)
		whole := newCurves(s.draws)
		average := func(part, f int, c curves) {
			kept := stats.Trim(c.yield, trim)
			rows[part][f] = Curve{
				Region:    s.name(part),
				F:         s.grid.F(f),
				Biomass:   stats.TrimmedMean(c.biomass, trim),
				Yield:     stat.Mean(kept, nil),
				YieldLow:  kept[0],
				YieldHigh: kept[len(kept)-1],
			}
		}
		return func(f int) error {
			clear(whole.yield)
			clear(whole.biomass)
			for r := range s.regions {
				s.gather(region, perRecruit, r, f)
				floats.Add(whole.yield, region.yield)
				floats.Add(whole.biomass, region.biomass)
				average(r, f, region)
				rows[r][f].YieldPerRecruit = new(stats.TrimmedMean(perRecruit.yield, trim))
				rows[r][f].BiomassPerRecruit = new(stats.TrimmedMean(perRecruit.biomass, trim))
			}
			average(len(s.regions), f, whole)
			return nil
		}
	})
}

// gather collects every draw's yield and biomass, in all and per recruit, in region r
// at the f-th F. Only the values per recruit are stored, which saves memory.
func (s *simulation) gather(all, perRecruit curves, r, f int) {
	recruitment := stockrecruit.Curve{Form: s.regions[r].recruitment.Form}
	for b, batch := range s.batches {
		d := &batch[r]
		first := b * batchSize
		n := len(d.S)
		for i, stored := range d.PerRecruit[f*n:][:n] {
			yield, biomass := float64(stored[0]), float64(stored[1])
			recruitment.S, recruitment.Gamma = d.S[i], d.Gamma[i]
			recruits := recruitment.Equilibrium(biomass)
			perRecruit.yield[first+i], perRecruit.biomass[first+i] = yield, biomass
			all.yield[first+i], all.biomass[first+i] = recruits*yield, recruits*biomass
		}
	}
}

// The reference points of a draw, as indices. The whole stock has only the first three.
const (
	fMSY = iota
	msy
	bMSY
	fMax
	yMax
	bMax
	pointCount
)

// drawnPoints collects a part's reference points, by point and then by draw.
func (s *simulation) drawnPoints(part int) [][]float64 {
	values := make([][]float64, pointCount)
	for i := range values {
		values[i] = make([]float64, 0, s.draws)
	}
	for _, batch := range s.batches {
		for _, top := range batch[part].MSY {
			values[fMSY] = append(values[fMSY], top.F)
			values[msy] = append(values[msy], top.Yield)
			values[bMSY] = append(values[bMSY], top.Biomass)
		}
		for _, top := range batch[part].Max {
			values[fMax] = append(values[fMax], top.F)
			values[yMax] = append(values[yMax], top.Yield)
			values[bMax] = append(values[bMax], top.Biomass)
		}
	}
	if part == len(s.regions) {
		return values[:fMax]
	}
	return values
}

// distribution summarises the draws of one reference point.
type distribution struct {
	quantiles []float64 // at each quantileProbability
	low, high float64   // the 95% interval
	p99       float64   // the 99th percentile, at which the histogram ends
}

// quantileProbability is the middle of the i-th of quantileCount equal parts of (0, 1).
func quantileProbability(i int) float64 { return (float64(i) + 0.5) / quantileCount }

func newDistribution(values []float64) distribution {
	probabilities := make([]float64, quantileCount)
	for i := range probabilities {
		probabilities[i] = quantileProbability(i)
	}
	probabilities = append(probabilities, 0.025, 0.975, 0.99)
	all := stats.Quantiles(values, probabilities...)
	extra := all[quantileCount:]
	return distribution{quantiles: all[:quantileCount], low: extra[0], high: extra[1], p99: extra[2]}
}

// describeDraws adds the distributions of a part's own reference points to the
// result, and their summaries to p.
func (s *simulation) describeDraws(env *pipeline.Env, part int, p *Point, result *Result) error {
	values := s.drawnPoints(part)
	shareWithFMSY := func(f float64) float64 {
		return float64(floats.Count(func(x float64) bool { return x == f }, values[fMSY])) / float64(s.draws)
	}
	p.DrawsCollapsed = shareWithFMSY(0)
	p.DrawsAtEdge = shareWithFMSY(s.grid.Max)

	d := make([]distribution, len(values))
	err := env.Each(len(values), func() func(int) error {
		return func(i int) error {
			d[i] = newDistribution(values[i])
			return nil
		}
	})
	if err != nil {
		return err
	}

	p.FMSYLow, p.FMSYHigh = d[fMSY].low, d[fMSY].high
	p.MSYLow, p.MSYHigh = d[msy].low, d[msy].high
	p.BMSYLow, p.BMSYHigh = d[bMSY].low, d[bMSY].high
	for i := range quantileCount {
		row := Quantile{
			Region:      p.Region,
			Probability: quantileProbability(i),
			FMSY:        d[fMSY].quantiles[i],
			MSY:         d[msy].quantiles[i],
			BMSY:        d[bMSY].quantiles[i],
		}
		if part < len(s.regions) {
			row.FMax = &d[fMax].quantiles[i]
			row.YMax = &d[yMax].quantiles[i]
			row.BMax = &d[bMax].quantiles[i]
		}
		result.Quantiles = append(result.Quantiles, row)
	}
	for i, quantity := range []string{fMSY: "f_msy", msy: "msy", bMSY: "b_msy"} {
		result.Histograms = append(result.Histograms, histogram(p.Region, quantity, values[i], d[i].p99)...)
	}
	return nil
}

// histogram counts the values in equal classes from zero to the end.
func histogram(region, quantity string, values []float64, end float64) []Bar {
	if end <= 0 {
		return nil
	}
	var counts [classCount]int
	for _, v := range values {
		if v <= end {
			counts[min(classCount-1, int(v/end*classCount))]++
		}
	}
	bars := make([]Bar, classCount)
	for i, count := range counts {
		bars[i] = Bar{Region: region, Quantity: quantity, Value: (float64(i) + 0.5) * end / classCount, Share: float64(count) / float64(len(values))}
	}
	return bars
}

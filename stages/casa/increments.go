package casa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// growthCurve is a [growth.Curve] whose parameters are estimated.
type growthCurve struct {
	linf, k, linfSD, kSD parameter
	correlation          float64
}

// incrementSample is where the scallops of one bin were a year later.
type incrementSample struct {
	from       int
	observed   []float64 // shares, from that bin up
	sampleSize float64
}

// layOutIncrements adds the parameters of an estimated curve, and the increments that it is fitted to.
func (m *model) layOutIncrements(g *growthPeriod) {
	if g.Increments == nil && (g.SampleSize != nil || g.LikelihoodWeight != 1) {
		m.invalid(finding.ConflictingArguments, "growth", "The growth block from %d has settings for increments, but no increments.\nGive increments, or remove its sample_size and likelihood_weight.", g.From)
	}
	if g.Increments != nil && len(g.Increments) == 0 {
		m.invalid(finding.NoRows, "growth", "The table of increments in the growth block from %d has no rows.\nIf a filter made it, check that the filter matches.", g.From)
	}
	if len(g.Estimate) > 0 {
		c := g.source.Curve
		if c == nil || g.source.Increments != nil || c.LinfSD == 0 || math.Abs(c.Correlation) == 1 {
			m.invalid(finding.WrongModel, "growth",
				"To be estimated, the growth model from %d must come from a curve alone, with linf_sd above 0 and a correlation below 1.\nGive the increments to this block, and not to the growth stage.", g.From)
			return
		}
		b := block{m: m, path: "growth", owner: g.name, phases: g.Estimate}
		g.curve = &growthCurve{
			linf:        b.add("linf", c.Linf, m.args.Bins.Edges[1], 3*c.Linf, c.Linf/20),
			k:           b.add("k", c.K, c.K/20, 5*c.K, c.K/10),
			linfSD:      b.add("linf_sd", c.LinfSD, c.Linf/100, c.Linf, c.Linf/50),
			kSD:         b.add("k_sd", c.KSD, 0, c.K, c.K/10),
			correlation: c.Correlation,
		}
		b.close()
	}
	m.countIncrements(g)
}

// countIncrements makes a sample of the increments from each starting bin below the plus group.
func (m *model) countIncrements(g *growthPeriod) {
	outside := 0
	counts := make([][]float64, m.bins()-1) // by starting bin, and then by the number of bins grown
	for _, row := range g.Increments {
		if row.End < row.Start {
			m.invalid(finding.BadCell, "growth", "At %v the height falls from %g to %g mm.\nCheck that the column end is the height a year later, and not the growth.", row.Place, row.Start, row.End)
			return
		}
		from := population.BinOf(m.args.Bins, row.Start)
		if from < 0 || from == len(counts) {
			outside++
			continue
		}
		if counts[from] == nil {
			counts[from] = make([]float64, m.bins()-from)
		}
		to := population.BinOf(m.args.Bins, row.End)
		counts[from][to-from] += row.Number
	}
	if outside > 0 {
		m.note("Left out %s of the increments from %d, which start below the first bin or in the plus group.", words.Count(outside, "row"), g.From)
	}
	for from, ends := range counts {
		if total := floats.Sum(ends); total > 0 {
			floats.Scale(1/total, ends)
			sampleSize := min(total, or(g.SampleSize, total))
			g.increments = append(g.increments, incrementSample{from: from, observed: ends, sampleSize: sampleSize})
		}
	}
}

// estimateGrowth builds the matrices that depend on parameters, and fits the increments.
func (e *evaluator) estimateGrowth() {
	for i, s := range e.steps {
		period := &e.growth[s.period]
		switch {
		case !s.varies:
		case period.curve != nil:
			e.growthMatrices[i] = e.curveMatrixOnTape(period.curve, s.date, &e.curves[i])
		default:
			e.growthMatrices[i] = e.fixedMatrix(s.matrix)
		}
		if s.annual && e.args.Moult.someSkip() {
			e.growthMatrices[i] = e.withSkipped(e.growthMatrices[i])
		}
		if s.annual && period.increments != nil {
			e.fitIncrements(period, i)
		}
	}
}

// fitIncrements adds the multinomial likelihood of a period's increments, given its annual growth step.
func (e *evaluator) fitIncrements(period *growthPeriod, step int) {
	total := e.tape.Scalar(0)
	matrix := e.growthMatrix(step)
	for _, sample := range period.increments {
		expected := e.endings(matrix, sample.from)
		total = total.Add(multinomial(expected, sample.observed, sample.sampleSize))
	}
	e.add(term{kind: "increments", of: period.name, weight: period.LikelihoodWeight, value: total})
}

// endings are the shares of a bin that a matrix takes to each bin from there up.
func (e *evaluator) endings(shares autodiff.Vec, from int) autodiff.Vec {
	return shares.Slice(from*e.bins()+from, (from+1)*e.bins())
}

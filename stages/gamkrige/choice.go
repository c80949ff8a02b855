package gamkrige

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// choice is the candidate trends of one estimate, their scores, and the position of the best.
type choice struct {
	fits []hurdle
	rows []FormulaScore
	best int
}

// markRivals finds the formulas that cross-validation cannot tell from the best:
// the mean difference of their squared errors is within its standard error.
func markRivals(rows []FormulaScore, squares [][]float64, best int) {
	for i, own := range squares {
		if i != best && rows[i].Failure == nil {
			differences := floats.SubTo(make([]float64, len(own)), own, squares[best])
			mean, sd := stat.MeanStdDev(differences, nil)
			se := sd / math.Sqrt(float64(len(own)))
			rows[i].Rival = mean <= se+1e-6*stat.Mean(own, nil)
		}
	}
}

// reportChoice gives each formula's total, and warns if a rival's is over a
// tenth from the chosen one's. The kriging weights λ depend
// only on the variogram, so another trend needs no more kriging:
//
//	total = Σ cells A × trend + Σ segments λ × (density − trend)
//
// A is a cell's area in km². λ is the weight that kriging gives a segment's residual,
// summed over the cells by area. A subregion's total is raised to zero if it is negative.
func (a *analysis) reportChoice(c *choice, d *domain, o *observations, surfaces []surface, estimates []estimate) error {
	chosen := 0.0
	for _, r := range d.parts {
		chosen += estimates[r.subregion].total
	}
	for i, h := range c.fits {
		if i == c.best || c.rows[i].Failure != nil {
			continue
		}
		residuals := floats.SubTo(make([]float64, len(o.density)), o.density, h.at(o.sites).density)
		total := 0.0
		for k, r := range d.parts {
			trend, err := a.predictTrend(h, r, &cellSum{})
			if err != nil {
				return err
			}
			total += max(floats.Dot(r.areas, trend)+floats.Dot(surfaces[k].weights, residuals), 0)
		}
		c.rows[i].Total = stats.FiniteOrNil(total)
	}
	best := &c.rows[c.best]
	best.Total = &chosen
	low, high := chosen, chosen
	rivals := 0
	for _, row := range c.rows {
		if row.Rival && row.Total != nil {
			low = min(low, *row.Total)
			high = max(high, *row.Total)
			rivals++
		}
	}
	text := fmt.Sprintf("%s: the chosen formula predicts about as well as %s, so the choice may depend on the seed. "+
		"The total is %s, and ranges from %s to %s among them. The CV does not include this.",
		best.label(), words.Count(rivals, "other"), words.Number(chosen), words.Number(low), words.Number(high))
	if max(high-chosen, chosen-low) > 0.1*chosen {
		rivalFormulas.About(best.label()).Warnf(a.env, "%s\nCompare them in the result \"formulas\". Raise repeats for a more stable choice.", text)
	} else if rivals > 0 {
		a.env.Notef("%s", text)
	}
	a.out.Formulas = append(a.out.Formulas, c.rows...)
	return nil
}

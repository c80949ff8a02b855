package catchatage

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/projection"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

// cohort follows one recruit through its life under a constant F.
type cohort struct {
	biology
	plusGroup   bool
	selectivity []float64 // F by age at an Fbar of 1
	// recruits gives the equilibrium recruitment, in millions, at an SSB per recruit in kg.
	recruits func(spawners float64) float64
}

func (a *PerRecruitArgs) newCohort() (*cohort, error) {
	fit, err := a.open()
	if err != nil {
		return nil, err
	}
	c := &cohort{biology: fit.meanBiology, plusGroup: fit.PlusGroup, selectivity: fit.selectivity(a.AverageYears)}
	if c.plusGroup && c.M[fit.ages()-1] == 0 {
		return nil, codes.Impossible.Invalidf("model", "The natural mortality of the plus group is 0, so the unfished stock has no equilibrium.\nCorrect natural_mortality (nm.dat) in the fit.")
	}
	if a.StockRecruit != nil {
		curve, err := stockrecruit.Open(*a.StockRecruit)
		c.recruits = func(spawners float64) float64 { return curve.Equilibrium(1000 * spawners) }
		return c, pipeline.At("stock_recruit", err)
	}
	pool, err := projection.RecruitPool(a.RecruitYears, a.RecruitYearList, fit.FirstYear, fit.years())
	if err != nil {
		return nil, err
	}
	mean := fit.millions() * stat.Mean(fit.recruits(pool), nil)
	c.recruits = func(float64) float64 { return mean }
	return c, nil
}

// selectivity is the mean F by age over the n years that end with the last catch, scaled to an Fbar of 1.
func (f *future) selectivity(n int) []float64 {
	selectivity := make([]float64, f.ages())
	end := f.lastCatch() + 1
	for _, s := range f.stocks[end-n : end] {
		for age, fishing := range s.f {
			selectivity[age] += f.solver.Value(fishing)
		}
	}
	floats.Scale(1/f.fbar(selectivity), selectivity)
	return selectivity
}

// life sums what one recruit yields over all ages. A plus group also contains
// the survivors of every later year, which makes its number N/(1 − e^−Z).
func (c *cohort) life(f float64) yield {
	n := make([]float64, len(c.M))
	alive := 1.0
	for a := range n {
		z := c.M[a] + f*c.selectivity[a]
		n[a] = alive
		if c.plusGroup && a == len(n)-1 {
			n[a] /= -math.Expm1(-z)
		}
		alive *= math.Exp(-z)
	}
	return c.fish(n, c.selectivity, f)
}

func (c *cohort) equilibrium(f float64) Equilibrium {
	perRecruit := c.life(f)
	recruits := c.recruits(perRecruit.spawners)
	thousands := 1000 * recruits // thousands × kg gives t
	return Equilibrium{
		F:        f,
		Yield:    perRecruit.landed,
		Spawners: perRecruit.spawners,
		SPR:      perRecruit.spawners / c.life(0).spawners,
		Recruits: recruits,
		Biomass:  thousands * perRecruit.spawners,
		Landings: thousands * perRecruit.landed,
		Discards: thousands * perRecruit.discarded,
	}
}

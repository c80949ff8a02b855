package delaydiff

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Residual compares one observation, or one year's process error, with the posterior.
type Residual struct {
	Series         string   `col:"series" doc:"process, biomass, recruits, clappers, numbers, recruit_clappers or cpue."`
	Year           int      `col:"year" doc:"Year."`
	Observed       *float64 `col:"observed" doc:"The value seen; null for the process."`
	Predicted      float64  `col:"predicted" doc:"Posterior median of what the model expects. For the process, that is the biomass in t before its error."`
	PredictiveLow  float64  `col:"predictive_low" doc:"2.5% quantile of a replicate of the observation."`
	PredictiveHigh float64  `col:"predictive_high" doc:"Its 97.5% quantile."`
	Residual       float64  `col:"residual" doc:"Posterior median of ln(observed/predicted)."`
	ResidualLow    float64  `col:"residual_low" doc:"Its 2.5% quantile."`
	ResidualHigh   float64  `col:"residual_high" doc:"Its 97.5% quantile."`
	Standardised   float64  `col:"standardised" doc:"Posterior mean of the residual over its SD."`
	PSmaller       float64  `col:"p_smaller" doc:"Probability that a replicate is smaller than the observation. Near 0 or 1 marks an outlier."`
}

// Check is a posterior predictive check of a whole series.
type Check struct {
	Series       string  `col:"series" doc:"process, biomass, recruits, clappers, numbers, recruit_clappers or cpue."`
	Observations int     `col:"observations" doc:"Number of years with a value."`
	PWorse       float64 `col:"p_worse" doc:"Probability that replicates have a larger sum of squared standardised residuals. Near 0 is a poor fit; near 1, the variance's prior is too large."`
}

// errorDraws are the draws of one lognormal error.
type errorDraws struct{ logMedian, residual, sd []float64 }

// residuals compares each draw with the data. The probabilities are integrated
// over the replicate exactly; only the predictive intervals use random numbers.
func (d *data) residuals(s *sample, random *rand.Rand) (rows []Residual, checks []Check) {
	for term, errs := range d.errorDraws(s) {
		squares := make([]float64, s.size())
		for i, e := range errs {
			row := e.summarise(random, squares)
			row.Series = termNames[term]
			if term == process {
				row.Year = d.firstYear + i
			} else {
				row.Year = d.firstYear + d.series[term].at[i]
				row.Observed = &d.series[term].value[i]
			}
			rows = append(rows, row)
		}
		if len(errs) > 0 {
			check := Check{Series: termNames[term], Observations: len(errs)}
			for _, sum := range squares {
				check.PWorse += distuv.ChiSquared{K: float64(len(errs))}.Survival(sum) / float64(len(squares))
			}
			checks = append(checks, check)
		}
	}
	return rows, checks
}

// errorDraws returns the draws of each term's errors: one for each observation, or each year of the process.
func (d *data) errorDraws(s *sample) (errs [allTerms][]errorDraws) {
	for term := range errs {
		count := len(d.series[term].at)
		if term == process {
			count = d.years
		}
		for range count {
			errs[term] = append(errs[term], errorDraws{make([]float64, s.size()), make([]float64, s.size()), make([]float64, s.size())})
		}
	}
	var tape ad.Tape
	present := d.terms()
	for draw := range s.size() {
		st := d.restore(&tape, s, draw)
		for _, term := range present {
			median := st.median[term].Values()
			variance := s.Draws[d.varianceAt(term)][draw]
			observed := &d.series[term]
			for i, e := range errs[term] {
				if term == process {
					e.logMedian[draw] = median[i] + st.k.Value()
					e.residual[draw] = st.p.Values()[i] - median[i]
					e.sd[draw] = math.Sqrt(variance)
					continue
				}
				expected := median[observed.at[i]]
				e.logMedian[draw] = expected
				e.residual[draw] = observed.logValue[i] - expected
				e.sd[draw] = math.Sqrt(variance + observed.sampling[i])
			}
		}
	}
	return errs
}

// summarise makes the error's row. It also adds each draw's squared standardised residual to squares.
func (e errorDraws) summarise(random *rand.Rand, squares []float64) Residual {
	var row Residual
	replicates, n := make([]float64, len(e.sd)), float64(len(e.sd))
	for draw, sd := range e.sd {
		z := e.residual[draw] / sd
		squares[draw] += z * z
		row.Standardised += z / n
		row.PSmaller += distuv.UnitNormal.CDF(z) / n
		replicates[draw] = e.logMedian[draw] + sd*random.NormFloat64()
	}
	predictive := stats.Quantiles(replicates, 0.025, 0.975)
	row.Predicted = math.Exp(stats.Quantiles(e.logMedian, 0.5)[0])
	row.PredictiveLow, row.PredictiveHigh = math.Exp(predictive[0]), math.Exp(predictive[1])
	row.Residual, _, row.ResidualLow, row.ResidualHigh = spread(e.residual)
	return row
}

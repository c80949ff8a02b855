package simulate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// The simulated crab stock. Every value is ours, except those that examples/king-crab assumes.
const (
	crabFirstYear, crabLastYear = 1960, 2023
	crabBins                    = 17
	crabM, crabHandling         = 0.22, 0.2
	crabSpawningDate            = 229.0 / 365
)

// crabEdge is the lower edge of a bin, in mm.
func crabEdge(bin int) float64 { return 100.5 + 5*float64(bin) }

// atLength evaluates a function at the middle of each bin, and at 185.3 mm for the last, which is open.
func atLength(of func(length float64) float64) []float64 {
	values := make([]float64, crabBins)
	for bin := range values {
		values[bin] = of(crabEdge(bin) + 2.5)
	}
	values[crabBins-1] = of(185.3)
	return values
}

// crabCurve is a logistic curve in length.
func crabCurve(l50, slope float64) []float64 {
	return atLength(func(length float64) float64 { return 1 / (1 + math.Exp(slope*(l50-length))) })
}

// crabGrowth is shares[from][to], rounded as it is written. A moult adds 15 mm with an SD of 4, and half of the crabs of 145 mm skip it.
func crabGrowth() [][]float64 {
	shares := make([][]float64, crabBins)
	for from, moults := range crabCurve(145, -0.07) {
		after := distuv.Normal{Mu: crabEdge(from) + 17.5, Sigma: 4} // the length after a moult
		row := make([]float64, crabBins)
		for to := from + 1; to < crabBins; to++ {
			share := after.Survival(crabEdge(to))
			if to+1 < crabBins {
				share -= after.Survival(crabEdge(to + 1))
			}
			row[to] = math.Round(1e4*moults*share) / 1e4
		}
		row[from] = 1 - floats.Sum(row)
		shares[from] = row
	}
	return shares
}

// crabYear is the truth in one year. Numbers are in millions, and weights in t.
type crabYear struct {
	year             int
	date             float64   // of the fishery, as a fraction of the year
	retained, total  []float64 // the catch by bin
	bycatch          float64   // weight, alive or dead
	rate             float64   // the catch rate: legal crabs per unit of F
	matureBiomass    float64
	bycatchMortality float64 // the share of the bycatch that dies
}

var crabWeights = atLength(func(length float64) float64 { return 1.445e-4 * math.Pow(length, 3.28113) })

// crabHistory runs the stock, after a century without fishing.
func crabHistory(random *rand.Rand) (years []crabYear) {
	growth := crabGrowth()
	numbers := make([]float64, crabBins)
	for year := crabFirstYear - 100; year <= crabLastYear; year++ {
		recruits := 2.0
		if year >= 1975 {
			recruits *= math.Exp(0.3*random.NormFloat64() - 0.045)
		}
		floats.AddScaled(numbers[:5], recruits, []float64{0.17, 0.31, 0.28, 0.18, 0.06})
		y := fishCrabs(year, numbers, random)
		grown := make([]float64, crabBins)
		for from, number := range numbers {
			floats.AddScaled(grown, number, growth[from])
		}
		numbers = grown
		if year >= crabFirstYear {
			years = append(years, y)
		}
	}
	return years
}

// fishCrabs takes the numbers from the start of a year to its end.
func fishCrabs(year int, numbers []float64, random *rand.Rand) crabYear {
	y := crabYear{year: year, date: 0.25, retained: make([]float64, crabBins), total: make([]float64, crabBins), bycatchMortality: 0.6}
	var f, bycatchF float64
	selectivity := crabCurve(125, 0.1)
	kept := crabCurve(136, 0.4)
	if year >= 1981 {
		f = (0.25 + 0.9*math.Exp(-math.Pow(float64(year-1992)/8, 2))) * math.Exp(0.1*random.NormFloat64())
	}
	if year >= 1991 {
		bycatchF = 0.004 * math.Exp(0.7*random.NormFloat64())
	}
	if year >= 2005 {
		y.date = 0.45
		selectivity = crabCurve(133, 0.13)
	}
	floats.Scale(1/floats.Max(selectivity), selectivity)
	for bin, s := range selectivity {
		z := f*s*(kept[bin]+(1-kept[bin])*crabHandling) + bycatchF*y.bycatchMortality
		exposed := numbers[bin] * math.Exp(-crabM*y.date)
		if z > 0 {
			exposed *= -math.Expm1(-z) / z
		}
		y.total[bin] = f * s * exposed
		y.retained[bin] = f * s * kept[bin] * exposed
		y.bycatch += bycatchF * exposed * crabWeights[bin]
		y.rate += s * kept[bin] * exposed
		if crabEdge(bin) >= 115.5 {
			y.matureBiomass += numbers[bin] * math.Exp(-z-crabM*crabSpawningDate) * crabWeights[bin]
		}
		numbers[bin] *= math.Exp(-z - crabM)
	}
	return y
}

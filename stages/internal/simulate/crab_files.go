package simulate

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// kingCrab writes a simulated stock in the layout of a GMACS model's folder, with its true mature biomass.
func kingCrab(random *rand.Rand) map[string][]byte {
	years := crabHistory(random)
	files := map[string][]byte{"EAG_23_1c.dat": gmacsData(random, years)}
	files["retained_sizes.csv"], files["retained_samples.csv"] = crabSizes(random, years[1985-crabFirstYear:], 80, func(y crabYear) []float64 { return y.retained })
	files["total_sizes.csv"], files["total_samples.csv"] = crabSizes(random, years[1991-crabFirstYear:], 150, func(y crabYear) []float64 { return y.total })

	matrix := []byte("from,to,share,simulated\n")
	for from, shares := range crabGrowth() {
		for to, share := range shares {
			if share > 0 {
				matrix = fmt.Appendf(matrix, "%g,%g,%.4f,true\n", crabEdge(from), crabEdge(to), share)
			}
		}
	}
	truth := []byte("year,mature_biomass,simulated\n")
	for _, y := range years {
		truth = fmt.Appendf(truth, "%d,%.0f,true\n", y.year, y.matureBiomass)
	}
	files["matrix.csv"], files["truth.csv"] = matrix, truth
	return files
}

// gmacsData has each table on the lines that it has in the data file of model 23.1c.
func gmacsData(random *rand.Rand, years []crabYear) []byte {
	text := []byte("# SIMULATED: no real crab or fishery. Each table is on the lines that examples/king-crab reads.\n")
	// table pads the text up to a line, and writes a header and a row for each year from first.
	table := func(line int, header string, first int, row func(y crabYear) string) {
		for bytes.Count(text, []byte("\n")) < line-1 {
			text = append(text, '\n')
		}
		text = append(text, header...)
		for _, y := range years[first-crabFirstYear:] {
			text = append(text, row(y)...)
		}
	}
	observe := func(truth, cv float64) float64 {
		return truth * math.Exp(math.Sqrt(math.Log1p(cv*cv))*random.NormFloat64())
	}
	const catchHeader = "#year seas fleet sex obs cv type units mult effort %s simulated\n"
	table(33, "#Ins N simulated\n", crabFirstYear, func(y crabYear) string { return fmt.Sprintf("0 %g true\n", y.date) })
	table(116, fmt.Sprintf(catchHeader, "discard_mortality"), 1981, func(y crabYear) string {
		const byWeight, byNumber = 1, 2
		amount := floats.Dot(y.retained, crabWeights)
		units := byWeight
		if y.year < 1985 {
			amount = 1000 * floats.Sum(y.retained)
			units = byNumber
		}
		return fmt.Sprintf("%d 3 1 1 %.1f 0.03 1 %d 1 0 %g true\n", y.year, observe(amount, 0.015), units, crabHandling)
	})
	table(162, fmt.Sprintf(catchHeader, "discard_mortality"), 1991, func(y crabYear) string {
		return fmt.Sprintf("%d 3 1 1 %.1f 0.1 0 1 1 0 %g true\n", y.year, observe(floats.Dot(y.total, crabWeights), 0.07), crabHandling)
	})
	table(199, fmt.Sprintf(catchHeader, "discard_motality"), 1991, func(y crabYear) string {
		return fmt.Sprintf("%d 3 2 1 %.1f 0.5 2 1 1 0 %g true\n", y.year, observe(y.bycatch, 0.5), y.bycatchMortality)
	})
	header := "#index year season fleet sex maturity index cv unit timing simulated\n"
	for series, span := range [][2]int{{1995, 2004}, {2005, 2023}, {1985, 1998}} {
		table(255, header, span[0], func(y crabYear) string {
			if y.year > span[1] {
				return ""
			}
			return fmt.Sprintf("%d %d 3 1 1 0 %.3f 0.05 2 0.5 true\n", series+1, y.year, observe(y.rate/2, math.Hypot(0.05, 0.15)))
		})
		header = ""
	}
	return append(text, "\n\n\n# End.\n"...)
}

// crabSizes draws a sample of lengths from each year's catch.
func crabSizes(random *rand.Rand, years []crabYear, measured int, of func(crabYear) []float64) (sizes, samples []byte) {
	sizes = []byte("year,lower,upper,number,simulated\n")
	samples = []byte("year,sample_size,simulated\n")
	for _, y := range years {
		counts := make([]int, crabBins)
		bins := distuv.NewCategorical(of(y), random)
		for range measured {
			counts[int(bins.Rand())]++
		}
		for bin, count := range counts {
			upper := ""
			if bin+1 < crabBins {
				upper = fmt.Sprint(crabEdge(bin + 1))
			}
			sizes = fmt.Appendf(sizes, "%d,%g,%s,%d,true\n", y.year, crabEdge(bin), upper, count)
		}
		samples = fmt.Appendf(samples, "%d,%d,true\n", y.year, measured)
	}
	return sizes, samples
}

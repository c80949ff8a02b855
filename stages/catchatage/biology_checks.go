package catchatage

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// reviewBiology warns of values that are allowed, but that are probably mistakes or
// codes for a missing value. given has each trait by name, year and age.
func (r *reader) reviewBiology(given map[string][][]float64) {
	isCaught := map[[2]int]bool{}
	for _, o := range r.Fleets[0].Observations {
		isCaught[[2]int{o.Year, o.Age}] = true
	}
	caught := func(y, a int) bool { return isCaught[[2]int{y, a}] }
	landedFraction := given["landed_fraction"]
	if landedFraction == nil {
		landedFraction = r.filled(1)
	}
	maturity := given["maturity"]
	// Real data have zeros where a value has no effect, such as the weight of an age that was not caught.
	mustBePositive := map[string]func(y, a int) bool{
		"natural_mortality": func(int, int) bool { return true },
		"stock_weight":      func(y, a int) bool { return maturity[y][a] > 0 },
		"maturity":          func(y, a int) bool { return slices.Max(maturity[y][:a+1]) >= 0.5 },
		"catch_weight":      caught,
		"landed_weight":     func(y, a int) bool { return caught(y, a) && landedFraction[y][a] > 0 },
		"discard_weight":    func(y, a int) bool { return caught(y, a) && landedFraction[y][a] >= 0 && landedFraction[y][a] < 1 },
	}
	for _, t := range traits {
		if applies := mustBePositive[t.name]; applies != nil {
			r.warnOfZeros(t, given[t.name], applies)
		}
		if t.name == "stock_weight" || t.name == "catch_weight" {
			r.warnOfOddWeights(t, given[t.name])
		}
	}
}

// highestM is the highest natural mortality after the first age, at which fish may well die faster.
func (m *model) highestM() (highest float64) {
	for _, b := range m.Biology {
		highest = max(highest, slices.Max(b.M[1:]))
	}
	return highest
}

// warnOfZeros warns of each year in which a trait is zero or unknown at an age that needs it.
func (r *reader) warnOfZeros(t trait, values [][]float64, mustBePositive func(y, a int) bool) {
	for y, row := range values {
		var ages []int
		for a, x := range row {
			if x <= 0 && mustBePositive(y, a) {
				ages = append(ages, r.FirstAge+a)
			}
		}
		if ages == nil {
			continue
		}
		fault := "zero"
		if t.ofCatch {
			fault = "zero or missing, although there is a catch,"
		}
		year := r.FirstYear + y
		zeroBiology.About(fmt.Sprint(t.name, " ", year)).Warnf(&r.remarks, "%s (%s) is %s at age %s in %d.\n"+
			"Give the value, or the mean of that age in nearby years.", t.name, t.file, fault, words.List(ages, 10), year)
	}
}

// warnOfOddWeights warns of each year with a weight that is far from the median of its age, as one in g would be.
func (r *reader) warnOfOddWeights(t trait, weights [][]float64) {
	medians := make([]float64, r.ages())
	for a := range medians {
		var known []float64
		for _, row := range weights {
			if row[a] > 0 {
				known = append(known, row[a])
			}
		}
		if known != nil {
			medians[a] = stats.Quantiles(known, 0.5)[0]
		}
	}
	for y, row := range weights {
		for a := 1; a < len(row); a++ { // the weights of the youngest fish vary widely
			if row[a] <= 0 || max(row[a]/medians[a], medians[a]/row[a]) < oddWeight {
				continue
			}
			year := r.FirstYear + y
			codes.Outlier.About(fmt.Sprint(t.name, " ", year)).Warnf(&r.remarks, "%s (%s) is %s kg at age %d in %d, but the median of that age is %s kg.\n"+
				"Check its unit and its decimal point.", t.name, t.file, words.Number(row[a]), r.FirstAge+a, year, words.Number(medians[a]))
			break
		}
	}
}

// oddWeight is the factor from the median at which a weight is suspect. A misplaced decimal point gives about 10.
const oddWeight = 7

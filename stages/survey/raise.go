package survey

import (
	"errors"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

const factorColumn = "raising_factor"

func (a *Args) raisesToTotals() bool { return a.Raise == "" || a.Raise == "totals" }

func hasFactor(c Catch) bool { return c.RaisingFactor != nil }

func badFactor(place pipeline.Place) error {
	return finding.BadCell.Invalidf("", "%v needs a %s of 1 or more.\nGive the whole catch divided by the sub-sample, and 1 where all was measured.", place, factorColumn)
}

// raise turns sub-samples into whole catches.
func (s *survey) raise(env *pipeline.Env) error {
	inTows := s.Tows.Column(factorColumn) != nil
	inCatches := slices.ContainsFunc(s.Catches, hasFactor)
	switch {
	case s.Raise == "none":
		return nil
	case s.Raise == "factor" && inTows && inCatches:
		return finding.ConflictingArguments.Invalidf("raise", "Both tows and catches have a column %s.\nLeave one of them out with select.", factorColumn)
	case s.Raise == "factor" && !inTows && !inCatches:
		return finding.MissingColumn.Invalidf("raise", "raise = \"factor\" needs a column %s.\nAdd it to tows or to catches.", factorColumn)
	case s.Raise == "factor":
		return s.raiseByFactor(env)
	case s.Raise == "" && (inTows || inCatches):
		finding.UnusedColumn.About(factorColumn).Warnf(env, "The column %s is not used.\nSet raise = \"factor\", or raise = \"none\" if the catches are already raised.", factorColumn)
	}
	if s.Bins == nil && s.Catches == nil {
		return nil
	}
	numbers, numberErr := s.amounts("number", "")
	weights, weightErr := s.amounts("kg", "kg")
	err := errors.Join(numberErr, weightErr)
	switch {
	case err != nil && s.Raise == "" && !anyLacksSizes(s.tows):
		finding.UnusedColumn.About("number and kg").Warnf(env, "The tows' number and kg are not used, because a cell is negative, is not a number or is in another unit.\nCorrect them, or set raise = \"none\".")
		return nil
	case err != nil:
		return err
	case s.Bins == nil:
		s.compareTotals(env, numbers, weights)
		return nil
	case s.Raise == "totals" && numbers == nil && (weights == nil || !s.hasWeightRelation()):
		return finding.MissingColumn.Invalidf("raise", "raise = \"totals\" needs the whole catch of each tow.\nGive the tows a column number, or a column kg and the argument weight.")
	}
	raised, err := s.raiseToTotals(env, numbers, weights)
	if err == nil && weights != nil {
		s.useRecordedWeights(env, weights, raised)
	}
	return err
}

func anyLacksSizes(tows []*tow) bool {
	return slices.ContainsFunc(tows, func(t *tow) bool { return t.lacksSizes })
}

// differ reports whether a total and the sum of its parts differ by more than rounding.
func differ(total, parts float64) bool { return math.Abs(total-parts) > max(0.5, 0.005*total) }

// raiseToTotals multiplies a tow's sizes by its number over the number measured
// or, if it was only weighed, by its kg over their weight.
func (s *survey) raiseToTotals(env *pipeline.Env, numbers, weights []float64) (raised bool, err error) {
	totals := s.wholeNumbers(env, numbers, weights)
	var over, under []*tow // whose total is above, or below, the number measured
	for _, t := range s.tows {
		total, ok := totals[t]
		if !ok {
			continue
		}
		measured := t.measured()
		switch {
		case total > measured && (s.Raise != "" || differ(total, measured)):
			over = append(over, t)
		case t.stratum != nil && differ(total, measured) && differ(total, t.catch[number]):
			under = append(under, t)
		}
	}
	if len(under) > 0 {
		t := under[0]
		// A column that is often below the sum of the sizes is probably not their total.
		doubted := 4*len(under) > len(over)
		if s.Raise != "" || (doubted && anyLacksSizes(s.used)) {
			return false, finding.InconsistentRows.Invalidf("", "%v: the whole catch has %g animals, but the sizes add up to %g.\nCorrect one of them.", s.place(t), totals[t], t.measured())
		}
		totalDiffers.About("number").Warnf(env, "The column number is below the sum of the sizes in %s, such as tow %s. The sizes are used there.\n"+
			"Correct the column, or set raise = \"none\".", words.Count(len(under), "tow"), t.name())
		if doubted && len(over) > 0 {
			notRaised.Flagf(env, "The column number is above the sum of the sizes in %s, but no tow is raised, because it is below that sum in others.\n"+
				"If catches were sub-sampled, correct the column and set raise = \"totals\".", words.Count(len(over), "tow"))
			return false, nil
		}
	}
	raised, counted := s.applyTotals(env, over, totals)
	return raised, s.lendSizes(env, slices.Concat(counted, s.onlyWeighed(totals, weights)), totals, weights)
}

// wholeNumbers returns the number in the whole catch of each tow for which it is
// known: from the column number or, with raise = "totals", from kg and the relation.
func (s *survey) wholeNumbers(env *pipeline.Env, numbers, weights []float64) map[*tow]float64 {
	totals := map[*tow]float64{}
	var weightFactors []float64
	raisesByWeight := weights != nil && s.Raise != "" && s.hasWeightRelation()
	for _, t := range s.tows {
		measured := t.measured()
		switch {
		case numbers != nil && !math.IsNaN(numbers[t.row]):
			totals[t] = numbers[t.row]
		case t.stratum == nil || !raisesByWeight || math.IsNaN(weights[t.row]):
			continue
		case measured > 0:
			factor := weights[t.row] / t.predictedKg()
			weightFactors = append(weightFactors, factor)
			totals[t] = measured * max(factor, 1)
		}
	}
	warnOfOtherWeights(env, weightFactors)
	return totals
}

// applyTotals raises the tows to their totals, and reports whether any in the strata
// estimated had to be raised. It returns those of them that have no sizes to raise.
func (s *survey) applyTotals(env *pipeline.Env, tows []*tow, totals map[*tow]float64) (raised bool, unmeasured []*tow) {
	var count int
	var largestFactor float64
	for _, t := range tows {
		switch measured := t.measured(); {
		case measured > 0:
			factor := totals[t] / measured
			t.scale(factor)
			if t.stratum != nil {
				count++
				largestFactor = max(largestFactor, factor)
			}
		case t.stratum != nil:
			unmeasured = append(unmeasured, t)
		default:
			t.catch[number] = totals[t]
		}
	}
	if count > 0 && s.Raise == "" {
		raisedByDefault.Warnf(env, "The column number is above the sum of the sizes in %s, so those sizes are raised to it, by up to %.3g times.\n"+
			"Set raise = \"totals\" to confirm this, or \"none\" if number includes other animals.", words.Count(count, "tow"), largestFactor)
	} else if count > 0 {
		env.Notef("Raised to their totals, by up to %.3g times: %s.", largestFactor, words.Count(count, "tow"))
	}
	return count+len(unmeasured) > 0, unmeasured
}

// compareTotals warns of totals in the tows that a table of catches without sizes does not add up to.
func (s *survey) compareTotals(env *pipeline.Env, numbers, weights []float64) {
	for j, totals := range [][]float64{number: numbers, kg: weights} {
		if totals == nil {
			continue
		}
		if i := slices.IndexFunc(s.used, func(t *tow) bool { return differ(totals[t.row], t.catch[j]) }); i >= 0 {
			name := [...]string{number: "number", kg: "kg"}[j]
			totalDiffers.About(name).Warnf(env, "The tows' column %s is not used, and differs from the sum of the catches, as in tow %s.\n"+
				"Give the catches in one table, or set raise = \"none\".", name, s.used[i].name())
		}
	}
}

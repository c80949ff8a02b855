package survey

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

const factorColumn = "raising_factor"

func (a *Args) raisesToTotals() bool { return a.Raise == "" || a.Raise == "totals" }

func hasFactor(c Catch) bool { return c.RaisingFactor != nil }

func badFactor(place pipeline.Place) error {
	return pipeline.Invalidf("", "Bad raising factor", "%v needs a %s of 1 or more: the whole catch over the sub-sample, and 1 where all was measured.", place, factorColumn)
}

// raise turns sub-samples into whole catches.
func (s *survey) raise(env *pipeline.Env) error {
	inTows := s.Tows.Column(factorColumn) != nil
	inCatches := slices.ContainsFunc(s.Catches, hasFactor)
	switch {
	case s.Raise == "none":
		return nil
	case s.Raise == "factor" && inTows == inCatches:
		return pipeline.Invalidf("raise", "Raising factors are unclear", "Give a column %s in tows or in catches, and not in both.", factorColumn)
	case s.Raise == "factor":
		return s.raiseByFactor(env)
	case s.Raise == "" && (inTows || inCatches):
		env.Warnf("The column %s is not used. Set raise = \"factor\", or raise = \"none\" if the catches are already raised.", factorColumn)
	}
	if s.Bins == nil && s.Catches == nil {
		return nil
	}
	numbers, numberErr := s.amounts("number", "")
	weights, weightErr := s.amounts("kg", "kg")
	err := errors.Join(numberErr, weightErr)
	switch {
	case err != nil && s.Raise == "" && !anyLacksSizes(s.tows):
		env.Warnf("The tows' number and kg are not used, as some cells are not amounts. Correct them, or set raise = \"none\".")
		return nil
	case err != nil:
		return err
	case s.Bins == nil:
		s.compareTotals(env, numbers, weights)
		return nil
	case s.Raise == "totals" && numbers == nil && (weights == nil || !s.hasWeightRelation()):
		return pipeline.Invalidf("raise", "No totals", "The tows need a column number or, with a height-weight relation, kg.")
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
	totals, err := s.wholeNumbers(env, numbers, weights)
	if err != nil {
		return false, err
	}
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
			return false, pipeline.Invalidf("", "More measured than caught", "%v: the number is %g, but the sizes add up to %g. Correct one of them.", s.place(t), totals[t], t.measured())
		}
		env.Warnf("The column number is below the sum of the sizes in %s, such as %s, where the sizes are used. Correct it, or set raise = \"none\".", words.Count(len(under), "tow"), t.name())
		if doubted && len(over) > 0 {
			env.Flagf("The column number is above the sum of the sizes in %s, but no tow is raised to it, since it is below in others. If they were sub-sampled, the estimates are too low.", words.Count(len(over), "tow"))
			return false, nil
		}
	}
	return s.applyTotals(env, over, totals)
}

// wholeNumbers returns the number in the whole catch of each tow for which it is
// known: from the column number or, with raise = "totals", from kg and the relation.
func (s *survey) wholeNumbers(env *pipeline.Env, numbers, weights []float64) (map[*tow]float64, error) {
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
		case measured == 0 && weights[t.row] > 0:
			return nil, pipeline.Invalidf("", "Catch has no sizes", "%v: the tow has a weight, but no number and no sizes. Give its number.", s.place(t))
		case measured > 0:
			factor := weights[t.row] / t.predictedKg()
			weightFactors = append(weightFactors, factor)
			totals[t] = measured * max(factor, 1)
		}
	}
	warnOfOtherWeights(env, weightFactors)
	return totals, nil
}

// applyTotals raises the tows to their totals, and reports whether any in the strata estimated was raised.
func (s *survey) applyTotals(env *pipeline.Env, tows []*tow, totals map[*tow]float64) (raised bool, err error) {
	var unmeasured []*tow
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
		env.Warnf("The column number is above the sum of the sizes in %s, whose sizes are raised to it as sub-samples, by up to %.3g times. Set raise = \"totals\" to confirm this, or \"none\" if number holds other animals.", words.Count(count, "tow"), largestFactor)
	} else if count > 0 {
		env.Notef("Raised to their totals, by up to %.3g times: %s.", largestFactor, words.Count(count, "tow"))
	}
	return count+len(unmeasured) > 0, s.lendSizes(env, unmeasured, totals)
}

// lendSizes gives tows that were counted and not measured the sizes of their stratum that year, or else of the year.
func (s *survey) lendSizes(env *pipeline.Env, tows []*tow, totals map[*tow]float64) error {
	if len(tows) == 0 {
		return nil
	}
	lenders := map[int][]*tow{}
	for _, t := range s.used {
		if t.measured() > 0 {
			lenders[t.year] = append(lenders[t.year], t)
		}
	}
	for _, t := range tows {
		from := slices.DeleteFunc(slices.Clone(lenders[t.year]), func(o *tow) bool { return o.stratum != t.stratum })
		if len(from) == 0 {
			from = lenders[t.year]
		}
		if len(from) == 0 || (s.hasWeights && !s.hasWeightRelation()) {
			return pipeline.Invalidf("", "Catch has no sizes", "%v: the tow caught %g, but has no sizes, and none of %d to take. Add its sizes, or estimate without bins.", s.place(t), totals[t], t.year)
		}
		for _, o := range from {
			floats.Add(t.catch, o.catch)
			t.excluded = append(t.excluded, o.excluded...)
		}
		t.scale(totals[t] / t.measured())
	}
	env.Warnf("There is a number but no sizes for %s, such as %s. Each takes the sizes of its stratum's other tows that year, or else of the year's.", words.Count(len(tows), "tow"), tows[0].name())
	return nil
}

// compareTotals warns of totals in the tows that a table of catches without sizes does not add up to.
func (s *survey) compareTotals(env *pipeline.Env, numbers, weights []float64) {
	for j, totals := range [][]float64{number: numbers, kg: weights} {
		if totals == nil {
			continue
		}
		if i := slices.IndexFunc(s.used, func(t *tow) bool { return differ(totals[t.row], t.catch[j]) }); i >= 0 {
			env.Warnf("The tows' column %s is not used, and differs from the sum of the catches, as in tow %s. Give the catches in one table, or set raise = \"none\".", [...]string{"number", "kg"}[j], s.used[i].name())
		}
	}
}

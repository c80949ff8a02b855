package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// onlyWeighed returns the tows that have a weight but neither a number nor sizes, and so
// are to be raised by their kg. That needs raise = "totals". Without it, a tow with
// empty size columns is still returned, because it must not count as empty.
func (s *survey) onlyWeighed(totals map[*tow]float64, weights []float64) []*tow {
	if weights == nil || s.hasRowWeights() {
		return nil
	}
	var tows []*tow
	for _, t := range s.used {
		_, isCounted := totals[t]
		if weights[t.row] > 0 && !isCounted && t.measured() == 0 && (s.Raise == "totals" || t.lacksSizes) {
			tows = append(tows, t)
		}
	}
	return tows
}

// hasRowWeights reports whether the weights come from the column kg of catches.
// It must be called before the tows' own kg is read.
func (s *survey) hasRowWeights() bool { return s.hasWeights && !s.hasWeightRelation() }

// lendSizes gives unmeasured tows the sizes of other tows. Each is raised to
// its number in totals or, if it has none, to its kg in weights.
func (s *survey) lendSizes(env *pipeline.Env, tows []*tow, totals map[*tow]float64, weights []float64) error {
	if len(tows) == 0 {
		return nil
	}
	measured := slices.DeleteFunc(slices.Clone(s.used), func(t *tow) bool { return t.measured() == 0 })
	for _, t := range tows {
		var err error
		if total, isCounted := totals[t]; isCounted {
			err = s.fillToNumber(t, measured, total)
		} else {
			err = s.fillToWeight(t, measured, weights)
		}
		if err != nil {
			return err
		}
	}
	for _, group := range splitByYear(tows) {
		borrowedSizes.InYear(group[0].year).Warnf(env, "In %d there is a number or a weight, but no sizes, for %s.\n"+
			"Such a tow takes the sizes of the other tows in its stratum, or else in its year. Add its own sizes if they were measured.", group[0].year, describeTows(group))
	}
	return nil
}

// fillToNumber gives a tow the sizes of some of the measured tows, raised to its number.
func (s *survey) fillToNumber(t *tow, measured []*tow, total float64) error {
	if s.hasRowWeights() {
		return unmeasuredCatch.Invalidf("", "%v: the tow caught %g animals, but has no rows in catches to give their weight.\nAdd its sizes, or give weight.", s.place(t), total)
	}
	lenders := t.takeSizes(measured)
	if len(lenders) == 0 {
		return s.noSizesToTake(t)
	}
	t.scale(total / t.measured())
	return nil
}

// fillToWeight gives a tow the sizes of some of the measured tows, raised to its kg. The
// weight of those sizes comes from the relation or, without one, from the kg of their tows.
func (s *survey) fillToWeight(t *tow, measured []*tow, weights []float64) error {
	if s.Raise != "totals" {
		return unmeasuredCatch.Invalidf("", "%v: the tow has a weight, but no number and no sizes.\nSet raise = \"totals\" to give it the sizes of other tows, raised to its kg.", s.place(t))
	}
	var lentKg float64
	if s.hasWeightRelation() {
		t.takeSizes(measured)
		lentKg = t.predictedKg()
	} else {
		weighed := slices.DeleteFunc(slices.Clone(measured), func(o *tow) bool { return math.IsNaN(weights[o.row]) })
		for _, lender := range t.takeSizes(weighed) {
			lentKg += weights[lender.row]
		}
	}
	if lentKg == 0 {
		return s.noSizesToTake(t)
	}
	t.scale(weights[t.row] / lentKg)
	return nil
}

// takeSizes adds to the tow the catches of the candidates in its year and
// stratum or, if there are none, in its year. It returns those that it used.
func (t *tow) takeSizes(candidates []*tow) []*tow {
	var inYear, inStratum []*tow
	for _, o := range candidates {
		if o.year != t.year {
			continue
		}
		inYear = append(inYear, o)
		if o.stratum == t.stratum {
			inStratum = append(inStratum, o)
		}
	}
	lenders := inStratum
	if len(lenders) == 0 {
		lenders = inYear
	}
	for _, o := range lenders {
		floats.Add(t.catch, o.catch)
		t.excluded = append(t.excluded, o.excluded...)
	}
	return lenders
}

func (s *survey) noSizesToTake(t *tow) error {
	return unmeasuredCatch.Invalidf("", "%v: the tow has a catch but no sizes, and no other tow of %d can supply them.\nAdd its sizes, or estimate without bins.", s.place(t), t.year)
}

// warnOfSizeless warns of tows that have a weight, but count as empty.
func (s *survey) warnOfSizeless(env *pipeline.Env, weights []float64) {
	var sizeless []string
	for _, t := range s.used {
		if weights[t.row] > 0 && t.measured() == 0 {
			sizeless = append(sizeless, t.name())
		}
	}
	if sizeless != nil {
		weightWithoutAnimals.Warnf(env, "There is a weight but no animal for tow %s, which counts as empty.\n"+
			"If the catch was only weighed, leave its number empty, give weight, and set raise = \"totals\".", words.List(sizeless, 5))
	}
}

package survey

import (
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// readLong reads the table of catches, which has a row for each tow and size.
func (s *survey) readLong(env *pipeline.Env) error {
	tows := make(map[towKey]*tow, len(s.tows))
	for _, t := range s.tows {
		tows[towKey{t.year, t.label}] = t
	}
	type record struct {
		tow            *tow
		height, factor float64
	}
	seen := make(map[record]int, len(s.Catches)) // the row in which each record appears
	caught := map[*tow]bool{}
	largest := map[int]float64{} // the largest height of each year, in the strata estimated
	weighed := slices.ContainsFunc(s.Catches, func(c Catch) bool { return c.Kg != nil })
	counted := slices.ContainsFunc(s.Catches, func(c Catch) bool { return !math.IsNaN(c.Number) })
	s.hasWeights = weighed && (s.Bins == nil || s.canUseRowWeights(env))
	useFactors := s.Raise == "factor" && slices.ContainsFunc(s.Catches, hasFactor)
	exact := s.heightsAreMeasured(env)
	for i, c := range s.Catches {
		r := record{tow: tows[towKey{c.Year, c.Tow}], factor: 1}
		if r.tow == nil {
			return finding.MissingRow.Invalidf("", "%v: tow %s of %d is not in tows.\nCorrect it, or filter both tables alike.", c.Place, c.Tow, c.Year)
		}
		if c.Height != nil {
			r.height = *c.Height
		}
		caughtSome := c.Number > 0 || (c.Kg != nil && *c.Kg > 0)
		if useFactors && caughtSome {
			if c.RaisingFactor == nil || *c.RaisingFactor < 1 {
				return badFactor(c.Place)
			}
			r.factor = *c.RaisingFactor
		}
		if j, ok := seen[r]; ok {
			return repeatedCatch(s.Catches[j], c)
		}
		seen[r] = i
		caught[r.tow] = true
		if err := s.addCatch(r.tow, c, r.factor, exact); err != nil {
			return err
		}
		if r.tow.stratum != nil {
			present := min(math.Ceil(c.Number), 1) // 0 for a row without animals, and otherwise 1
			largest[c.Year] = max(largest[c.Year], r.height*present)
		}
	}
	if weighed && !counted {
		for _, t := range s.tows {
			t.catch[number] = math.NaN()
		}
	}
	if len(caught) < len(s.tows) {
		env.Notef("Absent from the catches, and counted as zero unless raised to a total: %s of %d.", words.Count(len(s.tows)-len(caught), "tow"), len(s.tows))
	}
	s.reviewHeights(env, largest)
	return s.checkYearsRecorded(largest)
}

// repeatedCatch is the error for two rows with the same tow, size and raising factor.
func repeatedCatch(first, second Catch) error {
	if first.species() != second.species() {
		return finding.RepeatedRow.Invalidf("", "%v and %v have the same tow and size, but are of different species.\nSelect one species with where.", first.Place, second.Place)
	}
	return finding.RepeatedRow.Invalidf("", "%v repeats the tow and size of %v.\nRemove one. If both are real, add them with sum_by.", second.Place, first.Place)
}

// checkYearsRecorded refuses a year whose tows have no row in the catches. That is
// far more often a table that stops short than a survey that caught nothing.
func (s *survey) checkYearsRecorded(recorded map[int]float64) error {
	missing := map[int]bool{}
	for _, t := range s.used {
		if _, ok := recorded[t.year]; !ok {
			missing[t.year] = true
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return finding.MissingRow.Invalidf("", "There are tows in %s, but no row of catches for those in the strata estimated, so the estimate would be zero.\n"+
		"Add the catches, or filter both tables alike. If nothing was caught, add a row with the number 0.",
		words.Years(slices.Sorted(maps.Keys(missing))))
}

// addCatch adds one row of the catches, raised by factor, to its tow. If exact,
// the size limits are compared with the row's height; otherwise its bin is prorated.
func (s *survey) addCatch(t *tow, c Catch, factor float64, exact bool) error {
	weight := 0.0
	switch {
	case math.IsNaN(c.Number) && (s.Bins != nil || c.Kg == nil):
		return finding.BadCell.Invalidf("", "%v has no value in a column \"number\".\nGive the number. Without bins, a value in \"kg\" is enough. With bins, put the kg of an unmeasured catch in tows.", c.Place)
	case c.Kg != nil && s.hasWeights:
		weight = *c.Kg * factor
	case s.hasWeights && c.Number > 0:
		weight = math.NaN()
	}
	if s.Bins == nil {
		t.catch[kg] += weight
		if !math.IsNaN(c.Number) || weight > 0 {
			t.catch[number] += c.Number * factor
		}
		return nil
	}
	if c.Height == nil {
		return finding.BadCell.Invalidf("", "%v has no value in a column \"height\".\nGive the size. Put the total of an unmeasured catch in the column number of tows.", c.Place)
	}
	bin := population.BinOf(*s.Bins, *c.Height)
	outsideLimits := *c.Height < s.MinSize || (s.MaxSize != nil && *c.Height >= *s.MaxSize)
	if (bin < 0 || bin >= s.Bins.Len()) && !outsideLimits {
		return codes.WrongBins.Invalidf("", "%v: no bin contains %g mm.\nWiden the bins, or leave such sizes out with min_size or max_size.", c.Place, *c.Height)
	}
	n := c.Number * factor
	share := 0.0 // of the row that is within the size limits
	k := bin - s.classes[0].bin
	hasClass := k >= 0 && k < len(s.classes)
	if hasClass && n > 0 && (!exact || !outsideLimits) {
		share = s.classes[k].share
		if exact {
			share = 1
		}
		if s.hasWeights {
			if t.grams == nil {
				t.grams = make([]float64, len(s.classes))
			}
			// The class's mean weight is updated to include this row.
			before := t.catch[firstClass+k]
			t.grams[k] = (t.grams[k]*before + 1000*weight*share) / (before + n*share)
		}
		t.catch[firstClass+k] += n * share
	}
	if share < 1 && n > 0 {
		t.excluded = append(t.excluded, sizeCount{*c.Height, n * (1 - share)})
	}
	return nil
}

// canUseRowWeights reports whether the kg of rows with sizes can give the biomass, and says why if not.
func (s *survey) canUseRowWeights(env *pipeline.Env) bool {
	switch {
	case s.hasWeightRelation():
		env.Notef("The weights come from the height-weight relation, and not from the column kg of catches.")
	case slices.ContainsFunc(s.Catches, func(c Catch) bool { return c.Kg == nil && c.Number > 0 }):
		codes.NoEstimate.About("biomass").Warnf(env, "Some rows of catches have no kg, so there is no biomass.\nFill them in, or give weight.")
	case s.repeatsTotals():
		codes.NoEstimate.About("biomass").Warnf(env, "The column kg of catches has one value in all the rows of a tow, like a total, so there is no biomass.\nPut each tow's kg in tows, or give weight.")
	default:
		return true
	}
	return false
}

// repeatsTotals reports whether kg looks like a tow's total, repeated in each of its rows:
// most rows have the same kg as their tow's first row, although their number differs.
func (s *survey) repeatsTotals() bool {
	firsts := map[towKey]Catch{}
	var same, others int
	for _, c := range s.Catches {
		switch first, ok := firsts[towKey{c.Year, c.Tow}]; {
		case c.Kg == nil || c.Number == 0:
		case !ok:
			firsts[towKey{c.Year, c.Tow}] = c
		case c.Number == first.Number:
		case *c.Kg == *first.Kg:
			same++
		default:
			others++
		}
	}
	return same > others
}

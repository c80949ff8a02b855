package survey

import (
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// readLong reads the table of catches.
func (s *survey) readLong(env *pipeline.Env) error {
	tows := make(map[towKey]*tow, len(s.tows))
	for _, t := range s.tows {
		tows[towKey{t.year, t.label}] = t
	}
	type record struct {
		tow            *tow
		height, factor float64
	}
	seen, caught := make(map[record]int, len(s.Catches)), map[*tow]bool{}
	largest := map[int]float64{} // by year, in the strata estimated
	weighed := slices.ContainsFunc(s.Catches, func(c Catch) bool { return c.Kg != nil })
	counted := slices.ContainsFunc(s.Catches, func(c Catch) bool { return !math.IsNaN(c.Number) })
	s.weighing = weighed && (s.Bins == nil || s.rowWeightsServe(env))
	factors, exact := s.Raise == "factor" && slices.ContainsFunc(s.Catches, hasFactor), s.heightsAreMeasured(env)
	for i, c := range s.Catches {
		r := record{tow: tows[towKey{c.Year, c.Tow}], factor: 1}
		if r.tow == nil {
			return pipeline.Invalidf("", "Catch has no tow", "%v: tow %s of %d is not in tows. Correct it, or filter both tables alike.", c.Place, c.Tow, c.Year)
		}
		if c.Height != nil {
			r.height = *c.Height
		}
		if factors && (c.Number > 0 || c.Kg != nil && *c.Kg > 0) {
			if c.RaisingFactor == nil || *c.RaisingFactor < 1 {
				return badFactor(c.Place)
			}
			r.factor = *c.RaisingFactor
		}
		if j, ok := seen[r]; ok && c.species() != s.Catches[j].species() {
			return pipeline.Invalidf("", "Catches of several species", "%v and %v are of different species. Take one with where.", s.Catches[j].Place, c.Place)
		} else if ok {
			return pipeline.Invalidf("", "Catch is listed twice", "%v repeats the tow and size of %v. If both are real, add them with sum_by.", c.Place, s.Catches[j].Place)
		}
		seen[r], caught[r.tow] = i, true
		if err := s.addCatch(r.tow, c, r.factor, exact); err != nil {
			return err
		}
		if r.tow.stratum != nil {
			largest[c.Year] = max(largest[c.Year], r.height*min(math.Ceil(c.Number), 1))
		}
	}
	for _, t := range s.tows {
		if weighed && !counted {
			t.catch[number] = math.NaN()
		}
	}
	if len(caught) < len(s.tows) {
		env.Notef("Absent from the catches, and counted as zero: %s of %d.", words.Count(len(s.tows)-len(caught), "tow"), len(s.tows))
	}
	s.reviewHeights(env, largest)
	return s.checkYearsRecorded(largest)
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
	return pipeline.Invalidf("", "Year has no catches",
		"There are tows in %s, but no row of catches for those in the strata estimated, so the estimate would be zero. Add the catches, or filter both tables alike. If nothing was caught, add a row with the number 0.",
		words.List(slices.Sorted(maps.Keys(missing)), 10))
}

func (s *survey) addCatch(t *tow, c Catch, factor float64, exact bool) error {
	weight := 0.0
	switch {
	case math.IsNaN(c.Number) && (s.Bins != nil || c.Kg == nil):
		return pipeline.Invalidf("", "Catch has no number", "%v needs a value in a column \"number\". Without bins, one in \"kg\" will do.", c.Place)
	case c.Kg != nil && s.weighing:
		weight = *c.Kg * factor
	case s.weighing && c.Number > 0:
		weight = math.NaN()
	}
	if s.Bins == nil {
		if t.catch[kg] += weight; !math.IsNaN(c.Number) || weight > 0 {
			t.catch[number] += c.Number * factor
		}
		return nil
	}
	if c.Height == nil {
		return pipeline.Invalidf("", "Catch has no size", "%v needs a value in a column \"height\".", c.Place)
	}
	bin := population.BinOf(*s.Bins, *c.Height)
	unwanted := *c.Height < s.MinSize || s.MaxSize != nil && *c.Height >= *s.MaxSize
	if (bin < 0 || bin >= s.Bins.Len()) && !unwanted {
		return pipeline.Invalidf("", "Size is outside the bins", "%v: no bin holds %g mm. Widen the bins, or leave such sizes out with min_size or max_size.", c.Place, *c.Height)
	}
	n, share := c.Number*factor, 0.0
	if k := bin - s.classes[0].bin; k >= 0 && k < len(s.classes) && n > 0 && (!exact || !unwanted) {
		if share = 1; !exact {
			share = s.classes[k].share
		}
		if s.weighing {
			if t.grams == nil {
				t.grams = make([]float64, len(s.classes))
			}
			t.grams[k] = (t.grams[k]*t.catch[firstClass+k] + 1000*weight*share) / (t.catch[firstClass+k] + n*share)
		}
		t.catch[firstClass+k] += n * share
	}
	if share < 1 && n > 0 {
		t.uncounted = append(t.uncounted, lot{*c.Height, n * (1 - share)})
	}
	return nil
}

// rowWeightsServe reports whether the kg of rows with sizes can give the biomass.
func (s *survey) rowWeightsServe(env *pipeline.Env) bool {
	switch {
	case s.weighed():
		env.Notef("The weights come from the height-weight relation, and not from the column kg of catches.")
	case slices.ContainsFunc(s.Catches, func(c Catch) bool { return c.Kg == nil && c.Number > 0 }):
		env.Warnf("Some rows of catches have no kg, so there is no biomass. Fill them in, or give weight.")
	case s.repeatsTotals():
		env.Warnf("The column kg of catches has one value in all the rows of a tow, like a total, so there is no biomass. Put each tow's kg in tows, or give weight.")
	default:
		return true
	}
	return false
}

// repeatsTotals reports whether most rows repeat the kg of their tow's first, which has another number.
func (s *survey) repeatsTotals() bool {
	firsts, same, others := map[towKey]Catch{}, 0, 0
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

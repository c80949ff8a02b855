package sizeatage

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// defaultGroup is the group of samples that have none.
const defaultGroup = "all"

// set is one measure of one group.
type set struct {
	group, measure string
	animals        []animal // in order of age
	ages           []ageClass
	leftOut        int // rows without an age or this measure
}

// animal is one row of the samples: an animal, or the mean of a number of them.
type animal struct {
	age, size, number float64
	station           string
	place             pipeline.Place
}

// ageClass contains the animals of one age, and all that the fit needs of them.
type ageClass struct {
	age, number   float64
	mean, squares float64 // on the scale of the errors; squares is about the mean
	animals       []animal
}

func (s *set) youngest() float64 { return s.ages[0].age }
func (s *set) oldest() float64   { return s.ages[len(s.ages)-1].age }

// String names the set in a message.
func (s *set) String() string { return s.measure + " at age" + s.inGroup() }

// inGroup names the group in a message. It is empty if the samples have no groups.
func (s *set) inGroup() string {
	if s.group == defaultGroup {
		return ""
	}
	return " in group " + s.group
}

// subject names the set as the subject of a warning.
func (s *set) subject() string {
	if s.group == defaultGroup {
		return s.measure
	}
	return s.measure + " " + s.group
}

// split sorts the samples by measure and group, and counts those that it leaves out.
func (a *Args) split(env *pipeline.Env) ([]*set, error) {
	if err := a.checkOptionalColumns(); err != nil {
		return nil, err
	}
	heights := a.setsOf(env, "height", func(s Sample) *float64 { return s.Height })
	weights := a.setsOf(env, "weight", func(s Sample) *float64 { return s.Weight })
	switch {
	case heights == nil && weights == nil:
		return nil, finding.NoRows.Invalidf("samples", "No row has an age with a height or a weight.\nName the columns age, and height or weight.")
	case a.HeightWeight != nil && weights != nil:
		return nil, finding.ConflictingArguments.Invalidf("height_weight", "height_weight is given, but the samples have weights of their own.\n"+
			"Remove the column weight, or height_weight.")
	case a.HeightWeight == nil && weights == nil:
		warnOfUnusedAge(env, "recruit_age", a.RecruitAge)
		warnOfUnusedAge(env, "last_age", a.LastAge)
	}
	if weights == nil && a.Exponent != schema.Defaults[Args]().Exponent {
		finding.UnusedArgument.About("exponent").Warnf(env, "exponent has no effect, because the samples have no weights.\nGive a column weight, or set b in height_weight.")
	}
	return slices.Concat(heights, weights), nil
}

// warnOfUnusedAge warns of an age that was given for a line that cannot be drawn.
func warnOfUnusedAge(env *pipeline.Env, argument string, age *float64) {
	if age != nil {
		finding.UnusedArgument.About(argument).Warnf(env, "%s has no effect, because ρ and α need weights.\nGive a column weight, or set height_weight.", argument)
	}
}

// checkOptionalColumns requires each of group, station and number in every row or in none.
func (a *Args) checkOptionalColumns() error {
	for _, s := range a.Samples {
		first := a.Samples[0]
		var column string
		switch {
		case (s.Group == nil) != (first.Group == nil):
			column = "group"
		case (s.Station == nil) != (first.Station == nil):
			column = "station"
		case (s.Number == nil) != (first.Number == nil):
			column = "number"
		default:
			continue
		}
		return finding.BadCell.Invalidf("samples", "Only one of %v and %v has a %s.\nGive one in every row, or remove the column.", first.Place, s.Place, column)
	}
	return nil
}

// setsOf returns a set for each group that has the measure, which size reads from a sample.
func (a *Args) setsOf(env *pipeline.Env, measure string, size func(Sample) *float64) (sets []*set) {
	groups := map[string]*set{}
	leftOut := 0
	for _, s := range a.Samples {
		name := *cmp.Or(s.Group, new(defaultGroup))
		if groups[name] == nil {
			groups[name] = &set{group: name, measure: measure}
		}
		g := groups[name]
		if s.Age == nil || size(s) == nil {
			g.leftOut++
			leftOut++
			continue
		}
		g.animals = append(g.animals, animal{
			age:     *s.Age,
			size:    *size(s),
			number:  *cmp.Or(s.Number, new(1.0)),
			station: *cmp.Or(s.Station, new("")),
			place:   s.Place,
		})
	}
	names := slices.SortedFunc(maps.Keys(groups), func(x, y string) int {
		return cmp.Or(words.Compare(x, y), cmp.Compare(x, y))
	})
	if leftOut == len(a.Samples) { // the samples do not have this measure
		return nil
	}
	for _, name := range names {
		g := groups[name]
		if g.animals == nil {
			codes.NoEstimate.About(g.subject()).Warnf(env, "No row has both an age and a %s in group %s, so it has no curve.\n"+
				"Add such rows, or join the group with another.", measure, name)
			continue
		}
		g.groupByAge(a.Errors == "lognormal")
		sets = append(sets, g)
	}
	if leftOut > 0 {
		env.Notef("Left out %s of %d without an age or a %s.", words.Count(leftOut, "row"), len(a.Samples), measure)
	}
	return sets
}

// onErrorScale is the log of a size for lognormal errors, and otherwise the size itself.
func onErrorScale(size float64, lognormal bool) float64 {
	if lognormal {
		return math.Log(size)
	}
	return size
}

// groupByAge sorts the animals into age classes.
func (s *set) groupByAge(lognormal bool) {
	slices.SortStableFunc(s.animals, func(x, y animal) int { return cmp.Compare(x.age, y.age) })
	for from := 0; from < len(s.animals); {
		to := from + 1
		for to < len(s.animals) && s.animals[to].age == s.animals[from].age {
			to++
		}
		s.ages = append(s.ages, newAgeClass(s.animals[from:to], lognormal))
		from = to
	}
}

// newAgeClass finds the weighted mean and sum of squares by Welford's method.
func newAgeClass(animals []animal, lognormal bool) ageClass {
	c := ageClass{age: animals[0].age, animals: animals}
	for _, x := range animals {
		size := onErrorScale(x.size, lognormal)
		deviation := size - c.mean
		c.number += x.number
		c.mean += deviation * x.number / c.number
		c.squares += x.number * deviation * (size - c.mean)
	}
	return c
}

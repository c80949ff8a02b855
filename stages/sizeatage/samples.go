package sizeatage

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// everyone is the group of samples that have none.
const everyone = "all"

// set is one measure of one group.
type set struct {
	group, measure string
	animals        []animal // in order of age
	ages           []ageClass
	leftOut        int
}

type animal struct {
	age, size, number float64
	station           string
	place             pipeline.Place
}

// ageClass holds the animals of one age, and all that the fit needs of them.
type ageClass struct {
	age, number   float64
	mean, squares float64 // on the scale of the errors; squares is about the mean
	animals       []animal
}

func (s *set) String() string {
	if s.group == everyone {
		return s.measure + " at age"
	}
	return fmt.Sprintf("%s at age in group %s", s.measure, s.group)
}

// split sorts the samples by measure and group, and counts those that it leaves out.
func (a *Args) split(env *pipeline.Env) ([]*set, error) {
	for _, s := range a.Samples {
		first := a.Samples[0]
		for _, column := range []struct {
			name    string
			differs bool
		}{{"group", (s.Group == nil) != (first.Group == nil)}, {"station", (s.Station == nil) != (first.Station == nil)}, {"number", (s.Number == nil) != (first.Number == nil)}} {
			if column.differs {
				return nil, pipeline.Invalidf("samples", "Missing "+column.name, "Only one of %v and %v has a %s. Give one in every row, or drop the column.", first.Place, s.Place, column.name)
			}
		}
	}
	heights := a.measured(env, "height", func(s Sample) *float64 { return s.Height })
	weights := a.measured(env, "weight", func(s Sample) *float64 { return s.Weight })
	switch {
	case heights == nil && weights == nil:
		return nil, pipeline.Invalidf("samples", "Nothing to fit", "No row has an age with a height or a weight. The columns must be named age, and height or weight.")
	case a.HeightWeight != nil && weights != nil:
		return nil, pipeline.Invalidf("height_weight", "Weights are given twice", "The samples have weights of their own. Leave out that column, or height_weight.")
	case a.HeightWeight == nil && weights == nil && (a.RecruitAge != nil || a.LastAge != nil):
		env.Warnf("recruit_age and last_age have no effect, because ρ and α need weights. Give a column weight, or height_weight.")
	}
	return slices.Concat(heights, weights), nil
}

func (a *Args) measured(env *pipeline.Env, measure string, size func(Sample) *float64) (sets []*set) {
	groups, leftOut := map[string]*set{}, 0
	for _, s := range a.Samples {
		name := *cmp.Or(s.Group, new(everyone))
		if groups[name] == nil {
			groups[name] = &set{group: name, measure: measure}
		}
		if g := groups[name]; s.Age == nil || size(s) == nil {
			g.leftOut++
			leftOut++
		} else {
			g.animals = append(g.animals, animal{*s.Age, *size(s), *cmp.Or(s.Number, new(1.0)), *cmp.Or(s.Station, new("")), s.Place})
		}
	}
	var empty []string
	for _, name := range slices.SortedFunc(maps.Keys(groups), func(x, y string) int { return cmp.Or(words.Compare(x, y), cmp.Compare(x, y)) }) {
		if g := groups[name]; g.animals == nil {
			empty = append(empty, name)
		} else {
			g.classify(a.Errors == "lognormal")
			sets = append(sets, g)
		}
	}
	if sets != nil && leftOut > 0 {
		env.Notef("Left out %s of %d without an age or a %s.", words.Count(leftOut, "row"), len(a.Samples), measure)
	}
	if sets != nil && empty != nil {
		env.Warnf("No row has both an age and a %s in group %s, so there is no curve for it.", measure, words.List(empty, 8))
	}
	return sets
}

// scaled is a size on the scale of the errors.
func scaled(size float64, lognormal bool) float64 {
	if lognormal {
		return math.Log(size)
	}
	return size
}

func (s *set) classify(lognormal bool) {
	slices.SortStableFunc(s.animals, func(x, y animal) int { return cmp.Compare(x.age, y.age) })
	for from, to := 0, 0; from < len(s.animals); from = to {
		c := ageClass{age: s.animals[from].age}
		for ; to < len(s.animals) && s.animals[to].age == c.age; to++ {
			x := s.animals[to]
			c.number += x.number
			miss := scaled(x.size, lognormal) - c.mean
			c.mean += miss * x.number / c.number
			c.squares += x.number * miss * (scaled(x.size, lognormal) - c.mean)
		}
		c.animals = s.animals[from:to]
		s.ages = append(s.ages, c)
	}
}

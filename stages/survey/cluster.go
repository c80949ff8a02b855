package survey

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// clusters groups the tows used by year, stratum and a column. A tow with an empty cell stands alone.
func (s *survey) clusters(c *pipeline.Column) [][]*tow {
	type key struct {
		towKey
		stratum *stratum
	}
	var groups [][]*tow
	index := map[key]int{}
	for _, t := range s.used {
		k := key{towKey{t.year, c.Text(t.row)}, t.stratum}
		if i, ok := index[k]; ok && !c.IsNull(t.row) {
			groups[i] = append(groups[i], t)
		} else {
			index[k] = len(groups)
			groups = append(groups, []*tow{t})
		}
	}
	return groups
}

// mergeClusters makes each station's replicate tows one sampling unit: their mean.
func (s *survey) mergeClusters(env *pipeline.Env) error {
	if s.Cluster == "" {
		s.warnOfClusters(env)
		return nil
	}
	if _, err := schema.NullableLabels(s.Tows, s.Cluster); err != nil {
		return pipeline.At("cluster", err)
	}
	column := s.Tows.Column(s.Cluster)
	groups := s.clusters(column)
	env.Notef("The %d tows make %d sampling units by %q, which the results count as tows, but for coverage.", len(s.used), len(groups), s.Cluster)
	s.used = nil
	for _, group := range groups {
		unit, err := s.meanTow(group)
		if err != nil {
			return err
		}
		if !column.IsNull(unit.row) {
			unit.label = column.Text(unit.row)
		}
		s.used = append(s.used, unit)
	}
	return nil
}

// meanTow returns a tow with the group's mean catch and its total swept area.
// The weight of an animal in each size class is the mean over all those caught.
func (s *survey) meanTow(group []*tow) (*tow, error) {
	slices.SortFunc(group, func(a, b *tow) int { return words.Compare(a.label, b.label) })
	unit := *group[0]
	unit.catch = make(catch, len(unit.catch))
	unit.grams = make([]float64, len(s.classes))
	unit.swept = 0
	for _, t := range group {
		if !slices.Equal(t.adjustments, unit.adjustments) {
			return nil, finding.InconsistentRows.Invalidf("cluster", "%v and %v are in one cluster, but have different adjustments.\nKeep the tows of one gear.", s.place(&unit), s.place(t))
		}
		floats.AddScaled(unit.catch, 1/float64(len(group)), t.catch)
		unit.swept += t.swept
		for k, g := range t.grams {
			unit.grams[k] += g * t.catch[firstClass+k] / float64(len(group))
		}
	}
	for k, n := range unit.catch[firstClass:] {
		if n > 0 {
			unit.grams[k] /= n
		}
	}
	return &unit, nil
}

// warnOfClusters warns if a column that usually names a sampling unit would
// reduce the number of units by more than a tenth.
func (s *survey) warnOfClusters(env *pipeline.Env) {
	for _, name := range []string{"station", "station_id", "site", "transect", "cluster"} {
		if c := ifPresent(s.Tows, name); c != nil && varies(c) {
			if units := len(s.clusters(c)); 10*units < 9*len(s.used) {
				codes.NotIndependent.About(name).Warnf(env, "The %d tows have only %d values of %q, but are taken as independent, so the CVs may be too small.\n"+
					"Set cluster = %[3]q. If the tows are independent, leave the column out with select.", len(s.used), units, name)
				return
			}
		}
	}
}

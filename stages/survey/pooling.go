package survey

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// warnOfPooling warns if the tows seem to come from several surveys or species. One
// survey that runs into the next quarter has both quarters in only a few strata,
// whereas two surveys have both in most.
func (s *survey) warnOfPooling(env *pipeline.Env) {
	const advice = "Select one with where. If you mean to pool them, leave the column out with select."
	species := map[string]bool{}
	for _, c := range s.Catches {
		species[c.species()] = true
	}
	delete(species, "")
	if len(species) > 1 {
		mixedSamples.About("catches species").Warnf(env, "The catches are of more than one species, and the estimates pool them.\n%s", advice)
	}
	for _, name := range []string{"survey", "season", "quarter", "species"} {
		column := ifPresent(s.Tows, name)
		if column == nil {
			continue
		}
		var mixed, all int // cells with several values of the column, and with several tows
		for _, y := range s.years {
			for _, c := range y.cells {
				if len(c.own) > 1 {
					all++
				}
				if slices.ContainsFunc(c.own, func(t *tow) bool { return column.Text(t.row) != column.Text(c.own[0].row) }) {
					mixed++
				}
			}
		}
		if 2*mixed > all {
			mixedSamples.About("tows "+name).Warnf(env, "Most strata have tows of more than one %s in a year, and the estimates pool them.\n%s", name, advice)
		}
	}
}

func (c Catch) species() string {
	if c.Species == nil {
		return ""
	}
	return *c.Species
}

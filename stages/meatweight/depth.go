package meatweight

import (
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

type site struct {
	Area  string   `col:"area,optional" doc:"Subarea."`
	Depth *float64 `col:"depth,optional" unit:"m" doc:"Depth."`
	Place pipeline.Place
}

// deepest finds the greatest depth of each area, and under "" that of all.
func deepest(shells *pipeline.Table) (map[string]float64, error) {
	sites, err := schema.Rows[site](shells)
	depths := map[string]float64{}
	for _, s := range sites {
		if s.Depth != nil {
			depths[""] = max(depths[""], *s.Depth)
			depths[s.Area] = max(depths[s.Area], *s.Depth)
		}
	}
	return depths, err
}

// HasDepths reports whether the model was fitted to shells of known depth.
func (m Model) HasDepths() bool { return m.deepest[""] > 0 }

// TooDeep reports for each row whether its depth is beyond that of every shell
// fitted in its area. If either table has no column area, all shells count; if
// either has no depth, no row is too deep.
func (m Model) TooDeep(t *pipeline.Table) ([]bool, error) {
	sites, err := schema.Rows[site](t)
	if err != nil {
		return nil, err
	}
	beyond := make([]bool, len(sites))
	for i, s := range sites {
		if s.Depth == nil || !m.HasDepths() {
			continue
		}
		if len(m.deepest) == 1 { // the shells had no areas
			s.Area = ""
		}
		limit, ok := m.deepest[s.Area]
		if !ok {
			areas := slices.Sorted(maps.Keys(m.deepest))[1:] // without ""
			return nil, finding.NoMatch.Invalidf("", "%v is in the area %q, but the weights were fitted in %s.%s\n"+
				"Correct the label, remove the row, or remove the column area.", s.Place, s.Area, words.List(areas, 20), words.Suggest(s.Area, areas))
		}
		beyond[i] = *s.Depth > limit
	}
	return beyond, nil
}

// checkDepthUnit refuses fathoms, since every relation takes depth in metres.
func checkDepthUnit(t *pipeline.Table) error {
	c := t.Column("depth")
	if c == nil {
		return nil
	}
	schema.NeedUnit(t, "depth", "m")
	if c.Unit != "" && c.Unit != "m" {
		return finding.WrongUnit.Invalidf("", "Column \"depth\" is in %s, but m is needed.\nConvert it with convert.", c.Unit)
	}
	return nil
}

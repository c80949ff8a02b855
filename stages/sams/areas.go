package sams

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// wholeStock is the name, and the scope, of the sum of all areas.
const wholeStock = "total"

// The scopes of the other units.
const (
	areaScope   = "area"
	regionScope = "region"
)

// unit is what results are reported for: an area, a region or the whole stock.
type unit struct {
	scope, name string
	areas       []int
	tracked     []quantity // those whose value in every run is kept, for percentiles
}

// units lists the areas in order, then the regions, then the whole stock.
func (a *Args) units() []unit {
	var areas, regions []unit
	whole := unit{scope: wholeStock, name: wholeStock}
	for i, area := range a.Areas {
		areas = append(areas, unit{scope: areaScope, name: area.Name, areas: []int{i}})
		r := slices.IndexFunc(regions, func(u unit) bool { return u.name == area.Region })
		if r < 0 {
			r = len(regions)
			regions = append(regions, unit{scope: regionScope, name: area.Region})
		}
		regions[r].areas = append(regions[r].areas, i)
		whole.areas = append(whole.areas, i)
	}
	return slices.Concat(areas, regions, []unit{whole})
}

// biology is the label of the area's biology block.
func (a Area) biology() string { return cmp.Or(a.Biology, a.Region) }

func (a *Args) areaNames() []string {
	names := make([]string, len(a.Areas))
	for i, area := range a.Areas {
		names[i] = area.Name
	}
	return names
}

// areasOf lists the areas that use a biology block.
func (a *Args) areasOf(biology string) []int {
	var areas []int
	for i, area := range a.Areas {
		if area.biology() == biology {
			areas = append(areas, i)
		}
	}
	return areas
}

// findArea is the position of an area that a row of some table names.
func findArea(names []string, name string, place pipeline.Place) (int, error) {
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	return 0, finding.NoMatch.Invalidf("", "%v names the area %q.%s\nUse one of %s.",
		place, name, words.Suggest(name, names), words.List(names, 20))
}

// biologyArgument is the path of an argument in a biology block.
func biologyArgument(name, argument string) string {
	return fmt.Sprintf("biology[%q].%s", name, argument)
}

func (a *Args) checkAreas() error {
	if len(a.Areas) == 0 {
		return finding.NoRows.Invalidf("areas", "The table areas has no rows.\nGive a row for each area.")
	}
	var errs []error
	var labels []string
	for _, b := range a.Biologies {
		labels = append(labels, b.Name)
		if a.areasOf(b.Name) == nil {
			errs = append(errs, finding.NoMatch.Invalidf(fmt.Sprintf("biology[%q]", b.Name),
				"No area has the biology %q, so its stock would be left out.\nName it in the column biology of areas, or remove the block.", b.Name))
		}
	}
	names := a.areaNames()
	for i, area := range a.Areas {
		if first := slices.Index(names, area.Name); first < i {
			errs = append(errs, finding.RepeatedRow.Invalidf("areas",
				"%v and %v both have the area %q.\nRemove or rename one of them.", a.Areas[first].Place, area.Place, area.Name))
		}
		if !slices.Contains(labels, area.biology()) {
			errs = append(errs, finding.NoMatch.Invalidf("areas", "%s (%v) needs a block biology %q.%s\nAdd that block, or name another in the column biology.",
				area.Name, area.Place, area.biology(), words.Suggest(area.biology(), labels)))
		}
	}
	units := a.units()
	for i, u := range units {
		for _, v := range units[:i] {
			if v.name == u.name && v.scope != u.scope && !slices.Equal(u.areas, v.areas) {
				errs = append(errs, finding.RepeatedName.Invalidf("areas",
					"%q names both the %s and the %s, which cover different ground.\nRename one of them.", u.name, v.scope, u.scope))
			}
		}
	}
	return errors.Join(errs...)
}

func (a *Args) checkThresholds() error {
	var names []string
	for _, u := range a.units() {
		if !slices.Contains(names, u.name) {
			names = append(names, u.name)
		}
	}
	var errs []error
	for _, t := range a.Thresholds {
		argument := fmt.Sprintf("threshold[%q]", t.Name)
		switch {
		case !slices.Contains(names, t.Name):
			errs = append(errs, finding.NoMatch.Invalidf(argument, "The threshold %q is not for an area, a region or %q.%s\nUse one of %s.",
				t.Name, wholeStock, words.Suggest(t.Name, names), words.List(names, 20)))
		case t.Biomass == nil && t.F == nil:
			errs = append(errs, finding.MissingArgument.Invalidf(argument, "The threshold %q has no limit.\nSet biomass, f or both.", t.Name))
		}
	}
	return errors.Join(errs...)
}

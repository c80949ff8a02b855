package sams

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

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
	return 0, pipeline.Invalidf("", "Unknown area", "%v names the area %q.%s It must be one of %s.",
		place, name, words.Suggest(name, names), words.List(names, 20))
}

// biologyArgument is the path of an argument in a biology block.
func biologyArgument(name, argument string) string {
	return fmt.Sprintf("biology[%q].%s", name, argument)
}

func (a *Args) checkAreas() error {
	if len(a.Areas) == 0 {
		return pipeline.Invalidf("areas", "No areas", "The table of areas has no rows.")
	}
	var errs []error
	var labels []string
	for _, b := range a.Biologies {
		labels = append(labels, b.Name)
		if a.areasOf(b.Name) == nil {
			errs = append(errs, pipeline.Invalidf(fmt.Sprintf("biology[%q]", b.Name), "Biology is not used",
				"No area has the biology %q, so its stock would be left out. Name it in the areas' column biology, or remove the block.", b.Name))
		}
	}
	names := a.areaNames()
	for i, area := range a.Areas {
		if first := slices.Index(names, area.Name); first < i {
			errs = append(errs, pipeline.Invalidf("areas", "Area is listed twice", "%q stands at %v and at %v.", area.Name, a.Areas[first].Place, area.Place))
		}
		if !slices.Contains(labels, area.biology()) {
			errs = append(errs, pipeline.Invalidf("areas", "Area has no biology", "%s (%v) needs a block biology %q.%s",
				area.Name, area.Place, area.biology(), words.Suggest(area.biology(), labels)))
		}
	}
	units := a.units()
	for i, u := range units {
		for _, v := range units[:i] {
			if v.name == u.name && v.scope != u.scope && !slices.Equal(u.areas, v.areas) {
				errs = append(errs, pipeline.Invalidf("areas", "Name is ambiguous",
					"%q names both the %s and the %s, which cover different ground. Rename one.", u.name, v.scope, u.scope))
			}
		}
	}
	return errors.Join(errs...)
}

func (a *Args) checkThresholds() error {
	var names []string
	for _, u := range a.units() {
		names = append(names, u.name)
	}
	var errs []error
	for _, t := range a.Thresholds {
		argument := fmt.Sprintf("threshold[%q]", t.Name)
		switch {
		case !slices.Contains(names, t.Name):
			errs = append(errs, pipeline.Invalidf(argument, "Unknown area", "%q is not an area, a region or %q.%s", t.Name, wholeStock, words.Suggest(t.Name, names)))
		case t.Biomass == nil && t.F == nil:
			errs = append(errs, pipeline.Invalidf(argument, "Threshold is empty", "Set biomass, f or both."))
		}
	}
	return errors.Join(errs...)
}

package expand

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// regions gives the regions in the order of their names. A plain area is one
// region, under whatever name the means have.
func (a *Args) regions() ([]*region, error) {
	if len(a.Means) == 0 {
		return nil, finding.NoRows.Invalidf("means", "The table of means has no rows.\nCheck its filter.")
	}
	rows := a.Regions
	if a.Area != nil {
		rows = []Region{{Region: a.Means[0].Region, Area: *a.Area}}
	}
	var regions []*region
	for _, row := range rows {
		if row.Region == total && a.Area == nil {
			return nil, finding.RepeatedName.Invalidf("regions", "%v: the name %q is reserved for the sum of the regions.\nRemove or rename that region.", row.Place, total)
		}
		if slices.Contains(names(regions), row.Region) {
			return nil, finding.RepeatedRow.Invalidf("regions", "%v repeats the region %q.\nKeep one row.", row.Place, row.Region)
		}
		efficiency := cmp.Or(row.Efficiency, a.Efficiency)
		if efficiency == nil {
			return nil, finding.MissingArgument.Invalidf("efficiency", "The capture efficiency is not given.\nGive efficiency, or one for every row of regions. Write 1 for no correction.")
		}
		regions = append(regions, &region{
			name:       row.Region,
			habitat:    row.Area * cmp.Or(row.Habitat, 1),
			efficiency: *efficiency,
			outside:    *cmp.Or(row.OutsideAllowance, &a.OutsideAllowance),
		})
	}
	slices.SortFunc(regions, func(a, b *region) int { return cmp.Compare(a.name, b.name) })
	return regions, nil
}

func names(regions []*region) []string {
	var all []string
	for _, r := range regions {
		all = append(all, r.name)
	}
	return all
}

// sum is a set of regions that has a row in the results.
type sum struct {
	name    string
	regions []string
}

// of returns the samples that belong to the sum.
func (s sum) of(samples []sample) []sample {
	return slices.DeleteFunc(slices.Clone(samples), func(x sample) bool { return !slices.Contains(s.regions, x.region.name) })
}

// sums lists each region, each group and the total.
func (a *Args) sums(regions []*region) ([]sum, error) {
	var sums []sum
	all := names(regions)
	if a.Area == nil {
		for _, name := range all {
			sums = append(sums, sum{name, []string{name}})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.Groups)) {
		if name == total || slices.Contains(all, name) {
			return nil, finding.RepeatedName.Invalidf("groups", "Group %q has the name of a region, or of the sum of all regions.\nRename the group.", name)
		}
		if len(a.Groups[name]) == 0 {
			return nil, finding.OutOfRange.Invalidf("groups", "Group %q has no regions.\nList some, or remove the group.", name)
		}
		for _, member := range a.Groups[name] {
			if !slices.Contains(all, member) {
				return nil, finding.NoMatch.Invalidf("groups", "Group %q has %q, which is not among the regions.%s\nChoose among %s.", name, member, words.Suggest(member, all), words.List(all, 10))
			}
		}
		sums = append(sums, sum{name, a.Groups[name]})
	}
	return append(sums, sum{total, all}), nil
}

type key struct {
	year   int
	region string
}

// register records in seen the row of the means or landings that has a year and region.
func (a *Args) register(seen map[key]int, known []string, k key, row int, place pipeline.Place) error {
	// With a plain area there is one region, which either table may leave unnamed.
	if a.Area != nil && (k.region == "" || known[0] == "") {
		k.region = known[0]
	}
	if !slices.Contains(known, k.region) {
		return finding.MissingRow.Invalidf("", "%v has region %q, but an area is given only for %s.%s\nFilter the table with where, or list the region in regions.",
			place, k.region, words.List(known, 10), words.Suggest(k.region, known))
	}
	if _, ok := seen[k]; ok {
		return finding.RepeatedRow.Invalidf("", "%v repeats %d for its region.\nKeep one row.", place, k.year)
	}
	seen[k] = row
	return nil
}

// samples gives, for each year in order, a sample of every region.
func (a *Args) samples(regions []*region) ([][]sample, error) {
	known := names(regions)
	means, landings := map[key]int{}, map[key]int{} // the row of each year and region
	var years []int
	for i, m := range a.Means {
		if err := cmp.Or(m.check(), a.register(means, known, key{m.Year, m.Region}, i, m.Place)); err != nil {
			return nil, pipeline.At("means", err)
		}
		if a.Landings != nil && m.KgPerTow == nil {
			return nil, finding.BadCell.Invalidf("landings", "F needs the biomass, but %v has no kg_per_tow.\nFill it in, or remove landings.", m.Place)
		}
		years = append(years, m.Year)
	}
	for i, l := range a.Landings {
		if err := a.register(landings, known, key{l.Year, l.Region}, i, l.Place); err != nil {
			return nil, pipeline.At("landings", err)
		}
	}
	slices.Sort(years)

	var all [][]sample
	for _, year := range slices.Compact(years) {
		var samples []sample
		for _, r := range regions {
			i, ok := means[key{year, r.name}]
			if !ok {
				return nil, finding.MissingRow.Invalidf("means", "%s has no row for %d, so that year's total would be too low.\nAdd the row, or leave the year out.", r.name, year)
			}
			s := sample{region: r, mean: a.Means[i]}
			if j, ok := landings[key{year, r.name}]; ok {
				s.landings = a.Landings[j].Landings
			} else if a.Landings != nil {
				return nil, finding.MissingRow.Invalidf("landings", "The means at %v have no landings for %d.\nAdd a row, with 0 if nothing was landed.", s.mean.Place, year)
			}
			samples = append(samples, s)
		}
		all = append(all, samples)
	}
	return all, nil
}

func (m Mean) check() error {
	switch {
	case m.NPerTow == nil && m.KgPerTow == nil:
		return finding.BadCell.Invalidf("", "%v has neither n_per_tow nor kg_per_tow.\nRename the columns, or leave the row out.", m.Place)
	case m.NPerTow != nil && m.NCV == nil:
		return finding.BadCell.Invalidf("", "%v has n_per_tow but no n_cv.\nGive the CV of each mean.", m.Place)
	case m.KgPerTow != nil && m.KgCV == nil:
		return finding.BadCell.Invalidf("", "%v has kg_per_tow but no kg_cv.\nGive the CV of each mean.", m.Place)
	}
	return nil
}

// noteUnused reports what was given but has no part in the results.
func (a *Args) noteUnused(env *pipeline.Env) {
	if a.Landings == nil && a.Incidental > 0 {
		finding.UnusedArgument.About("incidental").Warnf(env, "incidental is not used, because there are no landings.\nGive landings, or remove the argument.")
	}
	if a.Landings == nil && a.CatchCV > 0 {
		finding.UnusedArgument.About("catch_cv").Warnf(env, "catch_cv is not used, because there are no landings.\nGive landings, or remove the argument.")
	}
	if a.Efficiency != nil && a.Regions != nil && !slices.ContainsFunc(a.Regions, func(r Region) bool { return r.Efficiency == nil }) {
		finding.UnusedArgument.About("efficiency").Warnf(env, "efficiency is not used, because every region has its own.\nRemove the argument, or that column of regions.")
	}
	if a.OutsideAllowance > 0 && a.Regions != nil && !slices.ContainsFunc(a.Regions, func(r Region) bool { return r.OutsideAllowance == nil }) {
		finding.UnusedArgument.About("outside_allowance").Warnf(env, "outside_allowance is not used, because every region has its own.\nRemove the argument, or that column of regions.")
	}
}

// reviewMeans warns of years in which only some regions have a quantity, or a mean has a CV of 0.
func reviewMeans(env *pipeline.Env, years [][]sample) {
	for _, samples := range years {
		first := samples[0].mean
		if slices.ContainsFunc(samples, func(s sample) bool {
			return (s.mean.NPerTow == nil) != (first.NPerTow == nil) || (s.mean.KgPerTow == nil) != (first.KgPerTow == nil)
		}) {
			codes.NoEstimate.About(fmt.Sprint("total ", first.Year)).Warnf(env, "Only some regions have n_per_tow or kg_per_tow in %d, so that total is empty.\n"+
				"If you need the total, give the mean of every region.", first.Year)
		}
		if slices.ContainsFunc(samples, func(s sample) bool {
			return hasZeroCV(s.mean.NPerTow, s.mean.NCV) || hasZeroCV(s.mean.KgPerTow, s.mean.KgCV)
		}) {
			zeroCV.InYear(first.Year).Warnf(env, "A mean of %d has a CV of 0, and is taken as exact.\nIf its CV is unknown, give a typical one.", first.Year)
		}
	}
}

func hasZeroCV(mean, cv *float64) bool { return mean != nil && *mean > 0 && *cv == 0 }

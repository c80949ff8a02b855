package status

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// review looks for estimates and reference points that are of different stocks, or in different units.
func (l limits) review(env *pipeline.Env, region string, estimates []Estimate, years []Year) {
	if l.point.Region != nil {
		region = *l.point.Region
	}
	const sameRegion = "\nGive tables of the same region, or change region."
	other := slices.IndexFunc(estimates, func(e Estimate) bool { return e.Region != "" && e.Region != region })
	if region != "" && other >= 0 {
		codes.NotComparable.About("region of years").Warnf(env,
			"The years are for the region %q, but the reference points are for %q."+sameRegion, estimates[other].Region, region)
	}
	if other := l.distribution[0].Region; region != "" && other != nil && *other != region {
		codes.NotComparable.About("region of distribution").Warnf(env,
			"The distribution is for the region %q, but the reference points are for %q."+sameRegion, *other, region)
	}
	always := func(isTrue func(Year) bool) bool { return all(years, isTrue) }
	last := years[len(years)-1]
	farAbove := always(func(y Year) bool { return y.BRatio > 50 })
	farBelow := always(func(y Year) bool { return y.BRatio < 0.005 })
	if farAbove || farBelow {
		codes.SuspectUnit.About("biomass").Flagf(env, "Biomass is %.3g times B_MSY in %d, and is not near it in any year.\nCheck that both are in t.", last.BRatio, last.Year)
	}
	if last.FMSY > refpoint.HighestF || always(func(y Year) bool { return y.F > refpoint.HighestF }) {
		refpoint.HighF.About("f").Flagf(env, "F is %g in %d, and F_MSY is %g.\n"+
			"Check that both are instantaneous rates per year, such as 0.2, and not percentages.", last.F, last.Year, last.FMSY)
	}
	hasTinySE := func(y Year) bool { return y.BiomassSE != nil && *y.BiomassSE > 0 && *y.BiomassSE < 1e-3*y.Biomass }
	if always(hasTinySE) {
		codes.SuspectUnit.About("biomass_se").Warnf(env, "biomass_se is below 0.1%% of the biomass in every year, so the probabilities take the biomass as almost exact.\n"+
			"Check that it is a standard error in t, and not a CV.")
	}
	allAbove := all(l.distribution, func(r Reference) bool { return r.BMSY > 3*l.point.BMSY })
	allBelow := all(l.distribution, func(r Reference) bool { return r.BMSY < l.point.BMSY/3 })
	if allAbove || allBelow {
		codes.SuspectUnit.About("b_msy").Warnf(env, "Every b_msy of distribution differs from that of points by a factor of more than 3.\n"+
			"Check that both tables are for the same stock, and in t.")
	}
}

// warnIfRegionIsUnused warns if the argument region neither selects nor checks any row.
func warnIfRegionIsUnused(env *pipeline.Env, a Args) {
	inYears := slices.ContainsFunc(a.Years, func(e Estimate) bool { return e.Region != "" })
	inPoints := slices.ContainsFunc(slices.Concat(a.Points, a.Distribution), func(r Reference) bool { return r.Region != nil })
	if a.Region != "" && !inYears && !inPoints {
		finding.UnusedArgument.About("region").Warnf(env, "region = %q has no effect, because no table has a column named region.\n"+
			"Check that years and points are for that region, and remove the argument.", a.Region)
	}
}

// all reports whether a condition is true of every row.
func all[T any](rows []T, isTrue func(T) bool) bool {
	return !slices.ContainsFunc(rows, func(row T) bool { return !isTrue(row) })
}
